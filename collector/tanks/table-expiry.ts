import { DAY } from '../time/duration.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { tableAt } from './tables-in-force.ts';
import type { DatedTable } from './tank.ts';

/** Time enough to have a tank drained, cleaned and calibrated. */
const NOTICE = 60 * DAY;

export interface TableNotice {
  table: DatedTable;
  /** Whether it is so already, or only will be. */
  isDue: boolean;
  what: Phrase;
}

/** Says if a tank is without a valid table at `time`, or soon will be. Its tables are in order. */
export function tableNotice(tables: readonly DatedTable[], time: number): TableNotice | undefined {
  const inForce = tableAt(tables, time);
  if (!inForce) return undefined;
  if (time < (inForce.validFrom ?? time))
    return { table: inForce, isDue: true, what: phrase('table_not_yet_valid', inForce.name, inForce.firstDay ?? '') };
  for (let index = tables.indexOf(inForce); index < tables.length; index++) {
    const table = tables[index] as DatedTable;
    const { name, fault, validFrom = time, validUntil = Number.POSITIVE_INFINITY, lastDay = '' } = table;
    if (fault && validFrom <= time + NOTICE) return { table, isDue: table === inForce, what: fault };
    const isRelieved = (tables[index + 1]?.validFrom ?? Number.POSITIVE_INFINITY) <= validUntil;
    if (isRelieved || validUntil > time + NOTICE) continue;
    const isDue = validUntil <= time;
    return { table, isDue, what: phrase(isDue ? 'table_expired' : 'table_expires', name, lastDay) };
  }
  return undefined;
}

/** Which of a tank's tables holds at a time. */
import { DAY, MINUTE } from '../time/duration.ts';
import { phrase } from '../words/phrase.ts';
import type { DatedTable, Tank } from './tank.ts';

/** Before the first table is valid, that one is the best there is. */
export const tableAt = <Table extends { validFrom?: number }>(tables: readonly Table[], time: number) =>
  tables.findLast(({ validFrom = time }) => validFrom <= time) ?? tables[0];

/** The tank with the table of that time. It is the same object if it has that one already. */
export function tankAt(tank: Tank, time: number): Tank {
  const table = tank.datedTables && tableAt(tank.datedTables, time);
  if (!table) return tank;
  const isEarly = time < (table.validFrom ?? time);
  if (table === tank.tableInForce && isEarly === Boolean(tank.tableDoubt)) return tank;
  return withTable(tank, table, isEarly);
}

/** For a part that keeps a tank of its own, to keep up with the table that the figures rest on. */
export const withTableOf = ({ tableInForce: table, tableDoubt }: Tank, tank: Tank): Tank =>
  table && table !== tank.tableInForce ? withTable(tank, table, Boolean(tableDoubt)) : tank;

function withTable(tank: Tank, table: DatedTable, isEarly: boolean): Tank {
  const { curve, fault: tableFault, roof, name, firstDay = '' } = table;
  const tableDoubt = isEarly ? phrase('table_not_yet_valid', name, firstDay) : undefined;
  return { ...tank, tableInForce: table, curve, tableFault, tableDoubt, roof };
}

/** A smaller step moves the change of table by no more than that. */
const LEAST_STEP = MINUTE;
const BELIEVED_AFTER = 10 * MINUTE;
/** A computer that shows a time before about 2010 has lost its clock. */
const EARLIEST = 40 * 365 * DAY;

/** The time that tables go by. It is the wall clock's, but follows a step in that only once the step has lasted. */
export class TableClock {
  /** The wall clock less the monotonic one, as last believed. */
  private offset?: number;
  private steppedAt?: number;

  /** `last` is the time that an earlier run had reached. */
  constructor(public last?: number) {}

  /** `now` is monotonic. */
  read(wall: number, now: number): number {
    this.offset ??= Math.max(wall, this.last ?? wall) - now;
    const expected = now + this.offset;
    const isSteady = Math.abs(wall - expected) < LEAST_STEP || expected < EARLIEST;
    this.steppedAt = isSteady ? undefined : (this.steppedAt ?? now);
    if (this.steppedAt === undefined || (now - this.steppedAt >= BELIEVED_AFTER && wall >= EARLIEST)) {
      this.offset = wall - now;
      this.steppedAt = undefined;
    }
    this.last = now + this.offset;
    return this.last;
  }
}

import { basename, resolve } from 'node:path';
import { readTable } from '../tables/read-table.ts';
import { hasDatedTables, type TableConfig, type TankConfig, tablesOf } from '../tanks/settings.ts';
import { tankAt } from '../tanks/tables-in-force.ts';
import type { DatedTable, Tank } from '../tanks/tank.ts';
import type { Curve } from '../tanks/volume-curve.ts';
import { DAY } from '../time/duration.ts';
import { formatLocalTime, type LocalTime, toInstant } from '../time/local-time.ts';
import { causeOf, messageOf, UsageError } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import type { Config } from './schema.ts';

/** What came of reading one table. */
type Outcome = { curve?: Curve; fault?: Phrase };

/** With the tables of `now`. Throws a `UsageError` that names every table that cannot be used. */
export function loadTanks({ tanks, site }: Pick<Config, 'tanks' | 'site'>, now = Date.now()): Tank[] {
  const problems: string[] = [];
  const loaded = tanks.map((tank) => {
    const read = (table: TableConfig): Outcome => {
      try {
        return { curve: curveOf(table) };
      } catch (error) {
        problems.push(tableProblem(tank, messageOf(error)));
        return {};
      }
    };
    return assembleTank(tank, tablesOf(tank).map(read), site.timezone, now);
  });
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
  return loaded;
}

/** Makes the paths absolute. */
export function withTablePaths<Given extends TankConfig>(tank: Given, folder: string): Given {
  const placed = (table: TableConfig) => ({ ...table, file: resolve(folder, table.file) });
  return { ...tank, table: tank.table && placed(tank.table), ...(tank.tables && { tables: tank.tables.map(placed) }) };
}

/** `outcomes` go with `tablesOf(tank)`. */
export function assembleTank(tank: TankConfig, outcomes: Outcome[], zone: string, now = Date.now()): Tank {
  if (tank.geometry) {
    const { shape, ...sizes } = tank.geometry;
    // An unusable tank's geometry may be a stand-in.
    return { ...tank, curve: tank.unusable ? undefined : ({ kind: shape, ...sizes } as Curve) };
  }
  const tables = tablesOf(tank);
  // The variable that is not set may be a date, so no table is known to be in force.
  const unset = tables.find(({ unusable }) => unusable)?.unusable;
  const datedTables = unset ? undefined : datedTablesOf(tank, zone, outcomes);
  if (datedTables) return tankAt({ ...tank, datedTables }, now);
  const { curve, fault = unset } = outcomes[0] ?? {};
  const roof = tables[0]?.roof;
  return fault ? { ...tank, tableFault: fault } : { ...tank, curve, ...(roof && { roof }) };
}

/** In order of time. Undefined if none has a date. */
export function datedTablesOf(tank: TankConfig, zone: string, outcomes: Outcome[] = []): DatedTable[] | undefined {
  if (!hasDatedTables(tank)) return undefined;
  const told = (time: LocalTime, back = 0) =>
    time % DAY === 0 ? formatLocalTime(time - back).slice(0, 10) : formatLocalTime(time).slice(0, 16);
  return tablesOf(tank)
    .map(
      ({ file, validFrom: from, validUntil: until, roof = tank.roof }, index): DatedTable => ({
        name: basename(file),
        ...(from !== undefined && { validFrom: toInstant(from, zone), firstDay: told(from) }),
        ...(until !== undefined && { validUntil: toInstant(until, zone), lastDay: told(until, DAY) }),
        roof,
        curve: outcomes[index]?.curve,
        fault: outcomes[index]?.fault,
      }),
    )
    .sort((one, other) => (one.validFrom ?? -Infinity) - (other.validFrom ?? -Infinity));
}

export const tableProblem = ({ id }: TankConfig, problem: string) => `the table of tank ${id}: ${problem}`;

/** What it throws names the file and not the tank, so that tanks with one table have one cause. */
export function curveOf(table: TableConfig): Curve {
  try {
    const { rows } = readTable(table.file, table);
    return { kind: 'table', levels: rows.map(({ level }) => level), volumes: rows.map(({ volume }) => volume) };
  } catch (error) {
    if (causeOf(error).code.startsWith('user_file_')) throw error;
    throw new UsageError(phrase('site_table_refused', table.file, messageOf(error)));
  }
}

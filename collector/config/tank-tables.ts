import { readTable } from '../tables/read-table.ts';
import type { TankConfig } from '../tanks/settings.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Curve } from '../tanks/volume-curve.ts';
import { causeOf, messageOf, UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { Config } from './schema.ts';

/** Throws a `UsageError` that names every table that cannot be used. */
export function loadTanks({ tanks }: Pick<Config, 'tanks'>): Tank[] {
  const problems: string[] = [];
  const loaded = tanks.map((tank): Tank => {
    try {
      return { ...tank, curve: curveOf(tank) };
    } catch (error) {
      problems.push(tableProblem(tank, messageOf(error)));
      return tank;
    }
  });
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
  return loaded;
}

export const tableProblem = ({ id }: TankConfig, problem: string) => `the table of tank ${id}: ${problem}`;

/** What it throws names the file and not the tank, so that tanks with one table have one cause. */
export function curveOf({ table, geometry }: TankConfig): Curve | undefined {
  if (geometry) {
    const { shape, ...sizes } = geometry;
    return { kind: shape, ...sizes } as Curve;
  }
  if (!table) return undefined;
  try {
    const { rows } = readTable(table.file, table);
    return { kind: 'table', levels: rows.map(({ level }) => level), volumes: rows.map(({ volume }) => volume) };
  } catch (error) {
    if (causeOf(error).code.startsWith('user_file_')) throw error;
    throw new UsageError(phrase('site_table_refused', table.file, messageOf(error)));
  }
}

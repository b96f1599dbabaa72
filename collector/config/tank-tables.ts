import { readTable } from '../tables/read-table.ts';
import type { TankConfig } from '../tanks/settings.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Curve } from '../tanks/volume-curve.ts';
import { messageOf, UsageError } from '../words/errors.ts';
import type { Config } from './schema.ts';

/** Throws a `UsageError` that names every table that cannot be used. */
export function loadTanks({ tanks }: Pick<Config, 'tanks'>): Tank[] {
  const problems: string[] = [];
  const loaded = tanks.map((tank): Tank => {
    try {
      return { ...tank, curve: curveOf(tank) };
    } catch (error) {
      problems.push(`the table of tank ${tank.id}: ${messageOf(error)}`);
      return tank;
    }
  });
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
  return loaded;
}

function curveOf({ table, geometry }: TankConfig): Curve | undefined {
  if (geometry) {
    const { shape, ...sizes } = geometry;
    return { kind: shape, ...sizes } as Curve;
  }
  if (!table) return undefined;
  const { rows } = readTable(table.file, table);
  return { kind: 'table', levels: rows.map(({ level }) => level), volumes: rows.map(({ volume }) => volume) };
}

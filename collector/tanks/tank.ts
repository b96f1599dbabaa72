import type { Config } from '../config/schema.ts';
import type { TankConfig } from '../config/tank-schema.ts';
import { causeOf, UsageError } from '../errors.ts';
import { readTable } from './tables/read-table.ts';
import type { Curve } from './volume-curve.ts';

/** A tank's configuration, with its table read. */
export interface Tank extends TankConfig {
  curve?: Curve;
}

/** Throws a `UsageError` that names every table that cannot be used. */
export function loadTanks({ tanks }: Pick<Config, 'tanks'>): Tank[] {
  const problems: string[] = [];
  const loaded = tanks.map((tank): Tank => {
    try {
      return { ...tank, curve: curveOf(tank) };
    } catch (error) {
      problems.push(`the table of tank ${tank.id}: ${causeOf(error)}`);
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

/**
 * A copy of the table of series, beside the history. On a small site that table and its index are the file's second and
 * third pages, and without their names no sample could be salvaged.
 */
import { fstatSync, readFileSync, writeFileSync } from 'node:fs';
import { pack, unpack } from '../../journal/entry.ts';
import type { Database } from '../../sqlite.ts';
import type { StoredSeries } from '../series.ts';
import type { SeriesKey } from '../series-numbers.ts';
import type { Descriptors } from './page-file.ts';

export const SERIES_COPY = '-series';

interface Copy {
  /** Another file numbers its series in another way. */
  inode: string;
  series: [id: number, key: SeriesKey][];
}

const statsOf = ({ database }: Descriptors) =>
  database === undefined ? undefined : fstatSync(database, { bigint: true });

/** Returns whether it could be written. The history works without it. */
export function writeSeriesCopy(database: Database, descriptors: Descriptors): boolean {
  const series = database
    .all<StoredSeries>('SELECT * FROM series')
    .map(({ id, kind, bus, owner, channel, quantity, unit, basis, product }): Copy['series'][number] => [
      id,
      [kind, bus, owner, channel, quantity, unit, basis, product],
    ]);
  try {
    writeFileSync(
      database.file + SERIES_COPY,
      pack({ inode: String(statsOf(descriptors)?.ino), series } satisfies Copy),
    );
    return true;
  } catch {
    return false;
  }
}

/** Empty unless it is whole, and was made from this database, or from one of which only the log is left. */
export function readSeriesCopy(file: string, descriptors: Descriptors): Copy['series'] {
  try {
    const [copy, stats] = [unpack<Copy>(readFileSync(file + SERIES_COPY)), statsOf(descriptors)];
    return copy && (!stats?.size || copy.inode === String(stats.ino)) ? copy.series : [];
  } catch {
    return [];
  }
}

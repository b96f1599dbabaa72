/** The work that keeps the history running unattended. Each call does a little, so that the hub is never held up. */

import { HOUR, MINUTE } from '../../time/duration.ts';
import type { HistoryConfig } from '../settings.ts';
import type { Database } from '../sqlite.ts';
import type { Rollup, StoredSeries } from './series.ts';

export type LabelledRollup = Rollup & Omit<StoredSeries, 'id'> & { step: number };

const ROWS_AT_ONCE = 5000;
/** Time for the last samples of a step to come in. Later ones only make its roll-up go out again. */
const SETTLING = 5000;

/** Hands over roll-ups that are new or have changed, once their step is over. Returns whether there may be more. */
export function publishRollups(database: Database, now: number, publish: (rollups: LabelledRollup[]) => void): boolean {
  const rollups = [MINUTE, HOUR].flatMap((step) =>
    database.all<LabelledRollup>(
      `SELECT step, time, series, min, sum, max, last, count, uncertain, kind, bus, owner, channel, quantity, unit, basis, product
       FROM rollup INDEXED BY rollup_unpublished CROSS JOIN series ON series.id = rollup.series
       WHERE unpublished AND step = ? AND time <= ? LIMIT ${ROWS_AT_ONCE / 2}`,
      step,
      now - step - SETTLING,
    ),
  );
  if (rollups.length === 0) return false;
  // If this process dies in between, they only go out twice.
  publish(rollups.filter(({ kind }) => kind !== 'health'));
  database.transaction(() => {
    for (const { step, time, series } of rollups)
      database.run('UPDATE rollup SET unpublished = 0 WHERE (step, time, series) = (?, ?, ?)', step, time, series);
  });
  return rollups.length >= ROWS_AT_ONCE / 2;
}

const TIERS = [
  { name: 'raw', rows: 'sample WHERE true', spared: HOUR },
  { name: 'minute', rows: `rollup WHERE step = ${MINUTE}`, spared: 24 * HOUR },
  { name: 'hour', rows: `rollup WHERE step = ${HOUR}`, spared: 24 * HOUR },
] as const;

/**
 * Removes some of what is past its tier's retention or, over the size cap, some of the oldest of the finest tier that
 * has any to spare. Returns which it was, or undefined if there was nothing to do. Freed pages are used again.
 */
export function prune(database: Database, limits: HistoryConfig, now: number): 'expired' | 'over the cap' | undefined {
  const removeBefore = (rows: string, limit: number) => {
    if ((database.value(`SELECT min(time) FROM ${rows}`) ?? limit) >= limit) return false;
    const batchEnd = database.value(`SELECT time FROM ${rows} ORDER BY time LIMIT 1 OFFSET ${ROWS_AT_ONCE}`) ?? limit;
    return database.run(`DELETE FROM ${rows} AND time < ?`, Math.min(limit, batchEnd + 1)) > 0;
  };
  if (TIERS.some(({ name, rows }) => removeBefore(rows, Math.max(0, now - limits[name])))) return 'expired';
  const isOverCap = database.usedBytes > limits.maxSize;
  return isOverCap && TIERS.some(({ rows, spared }) => removeBefore(rows, now - spared)) ? 'over the cap' : undefined;
}

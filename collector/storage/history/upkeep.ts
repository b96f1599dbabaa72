/** The work that keeps the history running unattended. Each call does a little, so that the hub is never held up. */

import { EARLIEST_TIME } from '../../time/clock-monitor.ts';
import { HOUR, MINUTE } from '../../time/duration.ts';
import type { HistoryConfig } from '../settings.ts';
import type { Database } from '../sqlite.ts';
import type { Period, Rollup, StoredSeries } from './series.ts';

export type LabelledRollup = Rollup & Omit<StoredSeries, 'id'> & { step: number };

const ROWS_AT_ONCE = 5000;
/** Of each step. */
export const ROLLUPS_AT_ONCE = 2500;
/** Time for the last samples of a step to come in. Later ones only make its roll-up go out again. */
const SETTLING = 5000;

/** Some of the roll-ups that are new or have changed, and whose step lies within the period. */
export function unpublishedRollups(database: Database, { from, to }: Period): LabelledRollup[] {
  return [MINUTE, HOUR].flatMap((step) =>
    database.all<LabelledRollup>(
      `SELECT step, time, series, min, sum, max, last, count, uncertain, kind, bus, owner, channel, quantity, unit, basis, product
       FROM rollup INDEXED BY rollup_unpublished CROSS JOIN series ON series.id = rollup.series
       WHERE unpublished AND step = ? AND time BETWEEN ? AND ? LIMIT ${ROLLUPS_AT_ONCE}`,
      step,
      from,
      to - step - SETTLING,
    ),
  );
}

/** One that has changed since it was read stays unpublished. */
export function markPublished(database: Database, rollups: LabelledRollup[]): void {
  const sql = 'UPDATE rollup SET unpublished = 0 WHERE (step, time, series, count, sum) = (?, ?, ?, ?, ?)';
  database.transaction(() => {
    for (const { step, time, series, count, sum } of rollups) database.run(sql, step, time, series, count, sum);
  });
}

const TIERS = [
  { name: 'raw', rows: 'sample WHERE true', spared: HOUR },
  { name: 'minute', rows: `rollup WHERE step = ${MINUTE}`, spared: 24 * HOUR },
  { name: 'hour', rows: `rollup WHERE step = ${HOUR}`, spared: 24 * HOUR },
] as const;
const SPARED_PARTS = 24;

/**
 * Removes some of what is past its tier's retention or, over the size cap, some of the oldest of the finest tier that
 * has any to spare. Returns which it was, or undefined if there was nothing to do. Freed pages are used again.
 */
export function prune(
  database: Database,
  limits: HistoryConfig,
  now: number,
  retentionTime = now,
): 'expired' | 'over the cap' | undefined {
  const removeBefore = (rows: string, limit: number) => {
    if ((database.value(`SELECT min(time) FROM ${rows}`) ?? limit) >= limit) return false;
    const batchEnd = database.value(`SELECT time FROM ${rows} ORDER BY time LIMIT 1 OFFSET ${ROWS_AT_ONCE}`) ?? limit;
    return database.run(`DELETE FROM ${rows} AND time < ?`, Math.min(limit, batchEnd + 1)) > 0;
  };
  // What a clock without a date has stamped is of unknown age.
  const expire = ({ name, rows }: Tier) =>
    removeBefore(`${rows} AND time >= ${EARLIEST_TIME}`, Math.max(0, retentionTime - limits[name]));
  if (TIERS.some(expire)) return 'expired';
  const shed = (tier: Tier) => removeBefore(tier.rows, sparedFrom(database, tier, now));
  return database.usedBytes > limits.maxSize && TIERS.some(shed) ? 'over the cap' : undefined;
}

type Tier = (typeof TIERS)[number];

/** Counts back only through time that has data, so a span that the clock jumped over makes nothing old. */
function sparedFrom(database: Database, { rows, spared }: Tier, now: number): number {
  let from = now;
  for (let part = 0; part < SPARED_PARTS; part++)
    from = database.value(`SELECT max(time) FROM ${rows} AND time <= ?`, from - spared / SPARED_PARTS) ?? 0;
  return from;
}

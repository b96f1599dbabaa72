import type { Period } from '../storage/history/series.ts';
import { HOUR, MINUTE } from '../time/duration.ts';
import type { StockHistory } from './stock-history.ts';

/** An hour with nearly as many levels as the fullest has no gap worth looking for. */
const NEARLY_FULL = 0.97;

/** The stretches in which a tank had no usable level, to the minute while minutes are kept, and then to the hour. */
export function gapsIn(book: StockHistory, tank: string, { from, to }: Period): Period[] {
  const rollups = (step: number, period: Period) => book.rollups(step, tank, ['level'], period);
  const hours = rollups(HOUR, { from: from - (from % HOUR), to });
  const fullest = hours.length > 2 ? Math.max(...hours.map(({ count }) => count)) : Number.POSITIVE_INFINITY;
  const covered = hours.flatMap(({ time, count }): Period[] => {
    const hour = { from: time, to: time + HOUR };
    const minutes = count >= NEARLY_FULL * fullest ? [] : rollups(MINUTE, hour);
    return minutes.length > 0 ? minutes.map((minute) => ({ from: minute.time, to: minute.time + MINUTE })) : [hour];
  });
  const gaps: Period[] = [];
  let seenUntil = from;
  for (const part of [...covered.sort((one, other) => one.from - other.from), { from: to, to }]) {
    const gap = { from: seenUntil, to: Math.min(part.from, to) };
    if (gap.to - gap.from >= book.listings.patience(tank, gap.from)) gaps.push(gap);
    seenUntil = Math.max(seenUntil, part.to);
  }
  return gaps;
}

import type { TankMovement } from '../records/tank-records.ts';
import type { LastValue } from '../storage/history/reader.ts';
import { type Rollup, startOf } from '../storage/history/series.ts';
import { DAY, HOUR, MINUTE } from '../time/duration.ts';
import type { StockHistory } from './stock-history.ts';

/** A movement is noticed some polls after it begins. Until then the tank stood, so to look back too far costs nothing. */
const NOTICED_WITHIN = 10 * MINUTE;
const LONGEST = 64 * DAY;

/** The movement that a tank's last `moving` figure shows, unless it has been booked since. */
export function openMovement(
  book: StockHistory,
  tank: string,
  { time, value: sign }: LastValue,
): Pick<TankMovement, 'kind' | 'start'> | undefined {
  if (sign === 0) return undefined;
  const kind = sign > 0 ? 'receipt' : 'dispatch';
  const bookedSince = (from: number) => book.history.movements({ from, to: time + 1 }, tank);
  if (bookedSince(time).some((movement) => movement.kind === kind)) return undefined;

  const rollups = (step: number, from: number, to: number) =>
    book.rollups(step, tank, ['moving'], { from: startOf(from, step), to });
  const isOther = ({ min, max, lastTime }: Rollup) => lastTime <= time && (min !== sign || max !== sign);
  const lastOther = (step: number, span: number, to: number) => rollups(step, to - span, to + 1).findLast(isOther);
  const other = lastOther(MINUTE, 2 * HOUR, time) ?? lastOther(HOUR, 2 * DAY, time) ?? lastOther(HOUR, LONGEST, time);
  const noticed = (other && (lastOther(MINUTE, HOUR, other.lastTime) ?? other).time) ?? time - LONGEST;
  const earliest = noticed - Math.max(NOTICED_WITHIN, 2 * book.listings.patience(tank, time));
  // An earlier movement the same way had ended by the time that it was last shown.
  const earlier = rollups(MINUTE, earliest, noticed).findLast(({ min, max }) => min === sign || max === sign);
  const booked = bookedSince(earliest);
  const { product } = book.at(time, [tank])(tank);
  const isThisOne = (movement: TankMovement) =>
    movement.kind === kind && (movement.product ?? '') === product && movement.end > (earlier?.lastTime ?? 0);
  if (booked.some(isThisOne)) return undefined;
  return { kind, start: Math.max(earliest, ...booked.map(({ end }) => end)) };
}

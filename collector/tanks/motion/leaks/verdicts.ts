import type { LeakFinding } from '../../../records/leak-tests.ts';
import type { Window } from './leak-pool.ts';

/** Standard deviations that rule a rate out. */
const EXCLUSION = 2.5;
/** Standard deviations that prove a loss as a rule, and from the latest days alone, which are one of many tries. */
const [PROOF, RECENT_PROOF] = [2.8, 3.8];
const NIGHT_HOURS = 11;
/** A verdict of tight rests on at least this many hours of quiet, if there have been so many. */
const TIGHT_HOURS = 20;

export interface Proof {
  state: LeakFinding['state'];
  window: Window;
}

/** L/h. A gain proves nothing more than no loss does: it may be an error of measurement. */
export const ruledOutBy = ({ rate, doubt }: Window) => Math.max(rate, 0) + EXCLUSION * doubt;

/**
 * Standard deviations that prove a loss over the whole pool. The test is repeated after every spell, and each try may
 * raise a false alarm. As in any sequential test, that risk is saved up for when an answer is due: after a day at rest,
 * or a week of nights. It is never spent while the doubt is large beside the rate to catch.
 */
function proofNeeded({ hours, days, doubt }: Window, target: number): number {
  const byDoubt = between(doubt / target, [0.3, 0.5], [0.85, RECENT_PROOF]);
  if (days === 0) return Math.max(byDoubt, between(hours, [16, 3], [22, 2.2]));
  const isQuietByNightOnly = hours < NIGHT_HOURS * (days + 1);
  return Math.max(byDoubt, isQuietByNightOnly ? between(days, [3, PROOF], [6, 1.55]) : PROOF);
}

/** The value at `x` on the line between two points, which is level beyond them. */
const between = (x: number, [x0, y0]: [number, number], [x1, y1]: [number, number]) =>
  y0 + (y1 - y0) * Math.min(Math.max((x - x0) / (x1 - x0), 0), 1);

/**
 * What the windows, longest first, prove. `target` is the rate to catch, and `limit` the rate to rule out. The line is
 * drawn at half the rate, so that a leak of that size is as far from it as a tight tank.
 */
export function proofIn(windows: Window[], target: number, limit: number): Proof | undefined {
  const clearest = (state: Proof['state'], sign: number): Proof | undefined => {
    const [window] = windows
      .filter((one, index) => sign * one.rate > one.doubt * (index > 0 ? RECENT_PROOF : proofNeeded(one, target)))
      .filter(({ rate }) => sign * rate > target / 2)
      .sort((a, b) => sign * (b.rate / b.doubt - a.rate / a.doubt));
    return window && { state, window };
  };
  const change = clearest('leaking', 1) ?? clearest('gaining', -1);
  // The shortest that will do, since weeks of tightness would water down a leak that began yesterday.
  const tight = windows.findLast(
    (one, index) =>
      (index === 0 || one.hours >= TIGHT_HOURS) && Math.abs(one.rate) < limit / 2 && ruledOutBy(one) < limit,
  );
  if (!tight || (change && change.window.first >= tight.first)) return change;
  const isDoubtedSince = windows.some(({ first, rate, doubt }) => first > tight.first && rate - doubt > limit / 2);
  return isDoubtedSince ? change : { state: 'tight', window: tight };
}

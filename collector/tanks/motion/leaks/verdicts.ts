import type { LeakFinding } from '../../../records/leak-tests.ts';
import type { Window } from './leak-pool.ts';

/** Standard deviations that rule a rate out. */
const EXCLUSION = 2.5;
/** Standard deviations that prove a loss as a rule, and from the latest days alone, which are one of many tries. */
const [PROOF, RECENT_PROOF] = [3, 4.2];
/** And those that a single day must have with no allowance for a layer. */
const PLAIN_PROOF = 2.4;
const NIGHT_HOURS = 13;
/** A verdict of tight rests on at least this many hours of quiet, if there have been so many. */
const TIGHT_HOURS = 20;

export interface Aim {
  /** L/h: the rate to catch, and the rate to rule out. */
  target: number;
  limit: number;
  /** Some of its sales may pass for a loss, which the doubt does not allow for. */
  hasSmallSales: boolean;
}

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
function proofNeeded({ hours, days, doubt }: Window, { target, hasSmallSales }: Aim): number {
  const byDoubt = between(doubt / target, [0.5, 1.5], [0.7, RECENT_PROOF]);
  if (days === 0) return Math.max(byDoubt, between(hours, [21, 3.5], [23, 1.9]));
  const isQuietByNightOnly = hours < NIGHT_HOURS * (days + 1);
  return Math.max(byDoubt, isQuietByNightOnly && !hasSmallSales ? between(days, [5, PROOF], [6, 1.55]) : PROOF);
}

/** The value at `x` on the line between two points, which is level beyond them. */
const between = (x: number, [x0, y0]: [number, number], [x1, y1]: [number, number]) =>
  y0 + (y1 - y0) * Math.min(Math.max((x - x0) / (x1 - x0), 0), 1);

/**
 * What the windows, longest first, prove. The line is drawn at half the rate to catch, so that a leak of that size is as
 * far from it as a tight tank. A loss must also show without the allowance for a layer, unless there is a sign of one.
 */
export function proofIn(windows: Window[], aim: Aim): Proof | undefined {
  const { target, limit } = aim;
  const clearest = (state: Proof['state'], sign: number): Proof | undefined => {
    const [window] = windows
      .filter((one, index) => sign * one.rate > one.doubt * (index > 0 ? RECENT_PROOF : proofNeeded(one, aim)))
      .filter(({ rate, plain }) => Math.min(sign * rate, sign * plain.rate) > target / 2)
      .filter(({ days, plain }) => days > 0 || sign * plain.rate > PLAIN_PROOF * plain.doubt)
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

import { type Average, extendAverage, loosen, type Sign, type Step } from './step.ts';
import type { Amounts, Restate } from './stock.ts';

/** Where a movement began. */
export interface Departure {
  sign: Sign;
  opening: Amounts;
  start: number;
  spansGap: boolean;
}

/**
 * One side of a cumulative-sum test. The limit follows the stock outwards no faster than the tank can breathe, so any
 * faster flow passes it in the end, and `opening` is still the stock from before that flow began.
 */
interface Fence extends Departure {
  limit: number;
}

export interface Rest {
  phase: 'rest';
  /** When the level last moved, or was first seen. An earlier release did not save it. */
  since?: number;
  average: Average;
  fences: Fence[];
}

const fenceAt = (sign: Sign, opening: Amounts, start: number): Fence => ({
  sign,
  opening,
  start,
  spansGap: false,
  limit: opening.volume,
});

export const startRest = (average: Average, at: number, since = at): Rest => ({
  phase: 'rest',
  since,
  average,
  fences: [fenceAt(1, average.amounts, at), fenceAt(-1, average.amounts, at)],
});

/** Takes in a step, and says if the stock has left its rest. */
export function followRest(rest: Rest, step: Step): Departure | undefined {
  const { sample, least } = step;
  rest.average = extendAverage(rest.average, step);
  for (const fence of rest.fences) {
    const { sign } = fence;
    fence.limit = loosen(fence.limit, sign, step);
    fence.spansGap ||= step.afterGap;
    const excess = sign * (sample.volume - fence.limit);
    if (excess > least) return { sign, opening: fence.opening, start: fence.start, spansGap: fence.spansGap };
    if (sign * (rest.average.amounts.volume - fence.limit) <= 0)
      Object.assign(fence, fenceAt(sign, rest.average.amounts, sample.at));
    else if (excess < least / 4) Object.assign(fence, { start: sample.at, spansGap: false });
  }
  return undefined;
}

export function rebaseRest(rest: Rest, restate: Restate): void {
  rest.average.amounts = restate(rest.average.amounts);
  for (const fence of rest.fences) {
    fence.opening = restate(fence.opening);
    fence.limit = restate({ volume: fence.limit }).volume;
  }
}

import { MINUTE } from '../../time/duration.ts';
import type { Drift } from './breathing.ts';
import { type Amounts, amountsOf, blend, type Sample } from './stock.ts';

/** mm, unless the tank has its own. */
export const LEAST_MOVEMENT = 5;

/** +1 is filling. */
export type Sign = 1 | -1;

/** One filtered sample, with what is needed to judge it. Volumes are m³. */
export interface Step {
  sample: Sample;
  /** The time of the sample before. */
  previousAt: number;
  afterGap: boolean;
  drift: Drift;
  /** The level's standard deviation. */
  noise: number;
  /** The smallest change that counts as a movement. */
  least: number;
}

/** The stock of a tank whose level stands still, with the noise averaged out. */
export interface Average {
  amounts: Amounts;
  count: number;
}

const AVERAGE_TIME = MINUTE;
const AVERAGE_SAMPLES = 5;

export const startAverage = (amounts: Amounts): Average => ({ amounts: amountsOf(amounts), count: 1 });

/** A plain mean at first, so that the first sample weighs no more than the rest; then one that forgets. */
export function extendAverage({ amounts, count }: Average, { sample, previousAt, afterGap }: Step): Average {
  if (afterGap) return startAverage(sample);
  const forgetting = Math.min((sample.at - previousAt) / AVERAGE_TIME, 1 / AVERAGE_SAMPLES);
  return { amounts: blend(amounts, sample, Math.max(1 / (count + 1), forgetting)), count: count + 1 };
}

/** Moves a limit on the volume outwards, as far as temperature may have taken the stock in this step. */
export const loosen = (limit: number, sign: Sign, { drift }: Step) => limit + drift.expected + sign * drift.doubt;

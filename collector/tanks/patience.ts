import type { TankConfig } from './settings.ts';
import { type Equipment, gaugeOf } from './tank-inputs.ts';

/** How often the alarms that time alone can raise are judged. */
export const REVIEW_EVERY = 500;
/** The pace of a tank whose level is entered, and so has no poll. */
export const DIPPED_EVERY = 60_000;

/** How long a device may give nothing: three polls or ten seconds, whichever is longer, counting the review's own lag. */
export function patienceFor(every: number): number {
  return Math.max(10_000, 3 * every) - REVIEW_EVERY;
}

export const periodOf = (config: Equipment, tank: TankConfig) => gaugeOf(config, tank)?.every ?? DIPPED_EVERY;

/** The longest that a tank goes without a figure while all is well. */
export const patienceOf = (config: Equipment, tank: TankConfig) => patienceFor(periodOf(config, tank));

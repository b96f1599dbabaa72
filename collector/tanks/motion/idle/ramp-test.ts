import { DAY, HOUR, MINUTE, SECOND } from '../../../time/duration.ts';
import type { Finding, Height } from './finding.ts';

const WINDOW = 6 * MINUTE;
/** Bounds the work however fast the polls are. */
const CLOSEST = 4 * SECOND;
const [FEWEST_POINTS, FEWEST_ON_RAMP] = [5, 3];
/** mm/h. Anything slower might be temperature, and is left to the slower tests. */
const LEAST_RATE = 35;
/** Standard deviations by which a ramp must fit better than a level that stands, and than one step. */
const [OVER_STANDING, OVER_STEP] = [5.5, 4.7];
/** mm. Under this noise, a step of a few millimetres cannot be taken for a ramp. */
const QUIET = 0.5;
/** mm. A gauge that reads in whole millimetres has this much noise, even while it shows none. */
const LEAST_NOISE = 0.25;
const NOISE_SAMPLES = 200;
/** mm. More than one step of a coarse gauge. */
const LEAST_SLIP = 1.5;
/** mm. A ramp that has gone further than this is not easily taken for a step. */
const CLEAR_SLIP = 3.2;
const SLIP_MEMORY = 7 * DAY;

/** What has been learnt of a gauge while its tank was idle. */
export interface GaugeHabits {
  /** The level's variance, mm², and how many polls that rests on. */
  variance: number;
  count: number;
  /** When it last moved in a step, as a float does that clings to its guide. */
  slippedAt?: number;
}

/** The variance is a guess that the first polls replace. */
export const unknownHabits = (): GaugeHabits => ({ variance: 1, count: 1 });

/** A noisy gauge may slip unnoticed. */
export const maySlip = (habits: GaugeHabits, at: number) =>
  noiseOf(habits) > QUIET || at - (habits.slippedAt ?? Number.NEGATIVE_INFINITY) < SLIP_MEMORY;

export const noiseOf = ({ variance }: GaugeHabits) => Math.max(LEAST_NOISE, Math.sqrt(variance));

/**
 * Finds a fast movement within its first few millimetres. Those are no more than a float may slip at once, so it asks
 * which fits the last minutes best: a level that stands, one step, or a ramp that begins at some poll.
 */
export class RampTest {
  private readonly points: Height[] = [];

  constructor(private readonly habits: GaugeHabits) {}

  /** `least` is the smallest rise that counts, mm. */
  take(point: Height, least: number): Finding | undefined {
    const { points, habits } = this;
    if (point.at - (points.at(-1)?.at ?? Number.NEGATIVE_INFINITY) < CLOSEST) return undefined;
    points.push(point);
    while (point.at - (points[0] ?? point).at > WINDOW) points.shift();
    if (points.length < FEWEST_POINTS) return undefined;

    const { total, step, stepHeight, afterStep, ramp, rise, took } = fitShapes(points, point);
    const unexplained = Math.max(0, total - Math.max(step, ramp)) / (points.length - 3);
    const noise = Math.max(noiseOf(habits), Math.sqrt(unexplained) / 1.5);
    habits.count = Math.min(habits.count + 1, NOISE_SAMPLES);
    habits.variance += (Math.min(unexplained, 9 * noiseOf(habits) ** 2) - habits.variance) / habits.count;
    const proof = (OVER_STEP * noise) ** 2;
    const isBetweenRests = afterStep >= FEWEST_POINTS && points.length - afterStep >= FEWEST_ON_RAMP;
    if (isBetweenRests && Math.abs(stepHeight) > LEAST_SLIP && step - ramp > proof) habits.slippedAt = point.at;

    // A quiet gauge that has never slipped gets the benefit of the doubt, where there can be any.
    const benefit = Math.abs(stepHeight) < CLEAR_SLIP ? 0.6 * proof : 0;
    const margin = maySlip(habits, point.at) || noise > QUIET ? proof : -benefit;
    const isRamp = ramp > (OVER_STANDING * noise) ** 2 && ramp - step > margin;
    return isRamp && Math.abs(rise) > Math.max(least, (LEAST_RATE * took) / HOUR) ? { rise, took } : undefined;
  }
}

/** Of the points' `total` sum of squares about their mean, how much the best step and the best ramp explain. */
function fitShapes(points: Height[], last: Height) {
  const { length } = points;
  let mean = 0;
  for (const { level } of points) mean += level / length;
  const best = { total: 0, step: 0, stepHeight: 0, afterStep: 0, ramp: 0, rise: 0, took: 0 };
  let closest = 0;
  // Sums over the points after the one in hand: of their ages, the ages' squares, their levels, and age times level.
  let [ages, squares, levels, products] = [0, 0, 0, 0];
  for (let after = 0; after < length; after++) {
    const { at, level } = points[length - 1 - after] ?? last;
    const age = last.at - at;
    if (after > 0) {
      const stepHeight = (levels * length) / (after * (length - after));
      if (stepHeight * levels > best.step)
        [best.step, best.stepHeight, best.afterStep] = [stepHeight * levels, stepHeight, after];
    }
    if (after >= FEWEST_ON_RAMP - 1) {
      const covariance = age * levels - products;
      const slope = covariance / (after * age ** 2 - 2 * age * ages + squares - (after * age - ages) ** 2 / length);
      // A shorter ramp proves nothing, but tells the rate better if the flow has only just begun.
      if (slope * covariance > closest) [closest, best.rise, best.took] = [slope * covariance, slope * age, age];
      if (after >= FEWEST_ON_RAMP) best.ramp = Math.max(best.ramp, slope * covariance);
    }
    const deviation = level - mean;
    ages += age;
    squares += age ** 2;
    levels += deviation;
    products += age * deviation;
    best.total += deviation ** 2;
  }
  return best;
}

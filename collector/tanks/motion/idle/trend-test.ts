import { HOUR, MINUTE } from '../../../time/duration.ts';
import { dot, RunningFit, takeOut } from '../line-fit.ts';
import type { Finding, Height } from './finding.ts';

const WINDOW = 2 * HOUR;
/** How long ago the flow may have begun. */
const ONSETS = [20, 25, 30, 35, 40, 45, 50, 55].map((minutes) => minutes * MINUTE);
const FEWEST_BEFORE = 8;
/** mm/h. Sunshine or a shower may change the pace at once, but by less than this. */
const LEAST_KINK = 6;
/** Standard deviations that prove a kink, and that the level is moving. */
const PROOF = 6;
/** The hours in which the course may turn from one bend to the other. */
const TURNING_HOURS = 2;
/** The most that one point's error is taken to share with the next. */
const CLOSEST_TIE = 0.9;

/** Its `level` is the sum of the unexplained steps, and `seen` is the gauge's. */
type Point = Height & { seen: number };

/** What is known of the errors, as of the latest point. */
export interface Leeway {
  /** mm/h²: how fast the course may bend. */
  turn: number;
  /** mm: the gauge's standard deviation, and the smallest departure that counts. */
  noise: number;
  least: number;
  isCorrected: boolean;
}

/**
 * Finds a kink in the course of the last hours. Warming bends that course smoothly, and a flow begins at once, so this
 * sees a flow that is itself no faster than the tank may breathe, as in a tall tank with no thermometer.
 */
export class TrendTest {
  private readonly points: Point[] = [];

  /** `step` is the unexplained change since the last call, and `seen` the gauge's level now. */
  take(step: Finding, seen: number, leeway: Leeway): Finding | undefined {
    const { points } = this;
    const { at = 0, level = 0 } = points.at(-1) ?? {};
    const latest = { at: at + step.took, level: level + step.rise, seen };
    points.push(latest);
    while (latest.at - (points[0] ?? latest).at > WINDOW) points.shift();
    const kink = likeliestKink(points, latest, leeway);
    if (!kink) return undefined;

    const { rise, took, error } = kink;
    if (Math.abs(rise) < Math.max(leeway.least, (LEAST_KINK * took) / HOUR, PROOF * error)) return undefined;
    // What a thermometer has missed may simply cease, so a corrected level must itself have moved.
    const onset = points.find((point) => latest.at - point.at <= took) ?? latest;
    if (leeway.isCorrected && Math.sign(rise) * (latest.level - onset.level) < leeway.least) return undefined;
    // A float that sticks makes a kink too.
    const course = new RunningFit();
    for (const point of points)
      if (latest.at - point.at < 0.75 * took) course.add((point.at - latest.at) / HOUR, point.seen - seen);
    const isMoving = Math.abs(course.slope) * Math.sqrt(course.spread) > (PROOF * leeway.noise) / 2;
    return isMoving ? { rise, took } : undefined;
  }
}

/** Fits a cubic with one kink. `error` is the standard deviation of the rise. */
function likeliestKink(points: Point[], latest: Point, { turn, noise }: Leeway) {
  const oldest = points[FEWEST_BEFORE]?.at ?? latest.at;
  const onsets = ONSETS.filter((took) => latest.at - took >= oldest);
  if (onsets.length === 0) return undefined;
  const hours = points.map(({ at }) => (at - latest.at) / HOUR);
  const middle = (hours[0] ?? 0) / 2;
  // Two further rows hold the bend and its change to a likely size (ridge regression).
  const column = (valueAt: (hour: number, index: number) => number, bend = 0, change = 0) => {
    const values = hours.map(valueAt);
    values.push(bend, change);
    return values;
  };
  const stiffness = noise / Math.max(turn, 0.01);
  const terms = [
    column(() => 1),
    column((hour) => hour),
    column((hour) => (hour - middle) ** 2 / 2, stiffness),
    column((hour) => (hour - middle) ** 3 / 6, 0, stiffness * TURNING_HOURS),
  ];
  const kinks = onsets.map((took) => column((hour) => Math.max(0, 1 + (hour * HOUR) / took)));
  const levels = column((_, index) => (points[index] ?? latest).level - latest.level);
  takeOut([...terms, ...kinks, levels], 0, terms.length);

  const scores = kinks.map((kink) => dot(kink, levels) ** 2 / dot(kink, kink));
  const best = scores.indexOf(Math.max(...scores));
  const [kink = [], took = 0] = [kinks[best], onsets[best]];
  const rise = dot(kink, levels) / dot(kink, kink);
  const residuals = levels.map((level, index) => level - rise * (kink[index] ?? 0));
  const squares = dot(residuals, residuals);
  // Errors that last, as from a float that clings or a thermometer that wanders, do not average out.
  const tie = Math.min(Math.max(dot(residuals, residuals.slice(1)) / squares || 0, 0), CLOSEST_TIE);
  const scatter = Math.sqrt(((squares / (points.length - 4)) * (1 + tie)) / (1 - tie));
  return { rise, took, error: Math.max(scatter, noise / 5) / Math.sqrt(dot(kink, kink)) };
}

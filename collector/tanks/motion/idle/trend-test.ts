import { HOUR, MINUTE } from '../../../time/duration.ts';
import { RunningFit } from '../line-fit.ts';
import type { Finding, Height } from './finding.ts';

const BASELINE = HOUR;
const HORIZONS = [30 * MINUTE, 45 * MINUTE, 55 * MINUTE];
const FEWEST_POINTS = 10;
/** Standard errors of the course. The points' errors are not independent, so it takes more than usual. */
const PROOF = 4;

/**
 * Finds a level that leaves the course of the hour before. Warming changes its pace slowly, so this sees a flow begin
 * that is itself no faster than the tank may breathe, as in a tall tank with no thermometer.
 */
export class TrendTest {
  /** The level is the sum of the unexplained steps. */
  private readonly points: Height[] = [];

  /** `turn` is how fast the course may bend, mm/h², and `least` the departure that counts beyond that, mm. */
  take(step: Finding, turn: number, least: number, isCorrected: boolean): Finding | undefined {
    const { points } = this;
    const { at = 0, level = 0 } = points.at(-1) ?? {};
    const latest = { at: at + step.took, level: level + step.rise };
    points.push(latest);
    while (latest.at - (points[0] ?? latest).at > 2 * BASELINE) points.shift();
    for (const took of HORIZONS) {
      const course = new RunningFit();
      for (const point of points) {
        const age = latest.at - point.at;
        if (age >= took && age <= took + BASELINE) course.add(-age / HOUR, point.level - latest.level);
      }
      if (course.count < FEWEST_POINTS) continue;
      const [departure, change] = [-course.valueAt(0), -course.valueAt(-took / HOUR)];
      // What a thermometer has missed may simply cease, so a corrected level must itself have moved.
      if (isCorrected && Math.sign(departure) * change < least) continue;
      const bend = (turn * took * (took + BASELINE)) / 2 / HOUR ** 2;
      const error = (course.scatter * (took + BASELINE / 2)) / HOUR / Math.sqrt(course.spread);
      if (Math.abs(departure) > least + bend + PROOF * error) return { rise: departure, took };
    }
    return undefined;
  }
}

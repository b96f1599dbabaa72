import { HOUR, SECOND } from '../../time/duration.ts';
import { slope } from './line-fit.ts';
import type { Restate, Sample } from './stock.ts';

const WINDOW = 24 * SECOND;
const FEWEST_POINTS = 3;
/** mm. One step of a gauge that reads in whole millimetres tilts the line by up to 1.5. */
const LEAST_RISE = 2;

/** Measures the flow over the last few polls. */
export class FlowMeter {
  private points: Sample[] = [];

  interrupt(): void {
    this.points = [];
  }

  rebase(restate: Restate): void {
    this.points = this.points.map(restate);
  }

  add(sample: Sample): void {
    // One point a second bounds the work however fast the polls are.
    const last = this.points.at(-1);
    if (last && sample.at - last.at < SECOND) return;
    this.points.push(sample);
    this.points = this.points.filter(
      ({ at }, index, { length }) => sample.at - at <= WINDOW || index >= length - FEWEST_POINTS,
    );
  }

  /** m³/h, or 0 if it is too slow to tell from `noise` mm in so short a time. */
  read(noise: number): number | undefined {
    const [first, last] = [this.points[0], this.points.at(-1)];
    if (!first || !last || this.points.length < FEWEST_POINTS) return undefined;
    const flow = slope(
      this.points.map(({ at }) => at / HOUR),
      this.points.map(({ volume }) => volume),
    );
    const rise = (Math.abs(flow) * (last.at - first.at)) / HOUR / last.perMm;
    return rise > Math.max(LEAST_RISE, 7 * noise) ? flow : 0;
  }
}

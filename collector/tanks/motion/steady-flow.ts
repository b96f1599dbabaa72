import { HOUR } from '../../time/duration.ts';
import { RunningFit } from './line-fit.ts';
import { Ripple } from './ripple.ts';
import type { Restate, Sample } from './stock.ts';

/** In mm, and in roughnesses: the departure that shows a change of flow, and the rise that gives one to a tenth. */
const CHANGE = { least: 2, roughnesses: 4 };
const PROOF = { least: 10, roughnesses: 10 };
const FEWEST_POINTS = 3;

/** A straight stretch of the stock's course. */
class Stretch {
  private readonly fit = new RunningFit();

  constructor(public origin: Sample) {
    this.add(origin);
  }

  /** m³/h. */
  get flow(): number | undefined {
    return this.fit.count < FEWEST_POINTS ? undefined : this.fit.slope;
  }

  add({ at, volume }: Sample): void {
    this.fit.add((at - this.origin.at) / HOUR, volume - this.origin.volume);
  }

  /** mm. */
  departureOf({ at, volume, perMm }: Sample): number {
    return (volume - this.origin.volume - this.fit.valueAt((at - this.origin.at) / HOUR)) / perMm;
  }
}

/**
 * Measures a movement's flow over all the time since it last changed, so that ripple averages out, and begins again as
 * soon as the level leaves that course by more than the ripple can explain.
 */
export class SteadyFlow {
  /** m³/h. Undefined until the level has gone far enough to give it well. */
  flow?: number;
  readonly ripple = new Ripple();

  private stretch: Stretch;
  /** From the last sample that was on course: the stretch to go on with, if the flow turns out to have changed. */
  private next: Stretch;
  private side = 0;
  private isProved = false;

  /** `flow` is the one from before a gap, which stands until it is proved or refuted. */
  constructor(first: Sample, flow?: number) {
    this.stretch = new Stretch(first);
    this.next = new Stretch(first);
    this.flow = flow;
  }

  /** Says whether the flow was measured just now, and is not only held. */
  add(sample: Sample): boolean {
    const departure = this.stretch.flow === undefined ? 0 : this.stretch.departureOf(sample);
    // A short stretch may be only the flank of a wave, so it takes more to end it.
    const tolerance = this.mm(this.isProved ? CHANGE : PROOF);
    if (this.stretch.flow !== undefined) this.ripple.add(departure);
    this.stretch.add(sample);
    const side = Math.abs(departure) > tolerance / 4 ? Math.sign(departure) : 0;
    const isStraying = side !== 0 && side === this.side;
    this.side = side;
    if (isStraying) this.next.add(sample);
    else this.next = new Stretch(sample);
    if (isStraying && Math.abs(departure) > tolerance) {
      [this.stretch, this.next] = [this.next, new Stretch(sample)];
      this.ripple.interrupt();
    }
    this.isProved = this.measure(sample);
    return this.isProved;
  }

  rebase(restate: Restate): void {
    for (const stretch of [this.stretch, this.next]) stretch.origin = restate(stretch.origin);
  }

  private measure({ at, perMm }: Sample): boolean {
    const { flow, origin } = this.stretch;
    if (flow === undefined) return false;
    const least = (this.mm(PROOF) * perMm * HOUR) / (at - origin.at);
    const isProved = Math.abs(flow) >= least;
    if (isProved) this.flow = flow;
    else if (Math.abs(this.flow ?? 0) >= 1.5 * least) this.flow = undefined;
    return isProved;
  }

  private mm({ least, roughnesses }: typeof CHANGE): number {
    return Math.max(least, roughnesses * this.ripple.roughness);
  }
}

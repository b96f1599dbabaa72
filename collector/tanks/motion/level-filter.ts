import type { Restate, Sample } from './stock.ts';

const NOISE_SAMPLES = 60;
/** Standard deviations. */
const WILD = 5;
/** For white noise, the standard deviation over the mean distance of a sample from the line between its neighbours. */
const DEVIATION_PER_DISTANCE = 1.02;

/** Takes single spikes out of the samples, at the cost of one poll's delay, and measures the noise that remains. */
export class LevelFilter {
  private recent: Sample[] = [];
  private lastPassed?: Sample;
  private lastStep = 0;

  /** `noise` is the level's standard deviation in mm. The default is a guess that the first minutes replace. */
  constructor(public noise = 0.5) {}

  /** Forgets the neighbours, which say nothing about a sample on the other side of a gap. */
  interrupt(): void {
    this.recent = [];
    this.lastPassed = undefined;
    this.lastStep = 0;
  }

  /** Gives the sample before this one, now that it has a neighbour on each side. */
  pass(after: Sample): Sample | undefined {
    const [before, middle] = this.recent;
    this.recent = [...this.recent.slice(-1), after];
    if (!before || !middle) return undefined;
    this.measureNoise(before, middle, after);

    const [, median = middle] = [before, middle, after].sort((a, b) => a.volume - b.volume);
    // The peak where a receipt turns into a dispatch stands out too, but by no more than the level was moving.
    const isSpike = Math.abs(middle.volume - median.volume) > 1.5 * this.lastStep;
    const passed = isSpike ? { ...median, at: middle.at } : middle;
    this.lastStep = Math.abs(passed.volume - (this.lastPassed ?? passed).volume);
    this.lastPassed = passed;
    return passed;
  }

  /** The sample that was just passed, as it was read unless it was a wild one. Medians make a long average noisier. */
  asRead(passed: Sample): Sample {
    const [read] = this.recent;
    const isTame = read?.at === passed.at && Math.abs(read.volume - passed.volume) < WILD * this.noise * passed.perMm;
    return isTame ? read : passed;
  }

  /** Gives the last sample as it is, for when it will get no other neighbour. */
  release(): Sample | undefined {
    const last = this.recent.at(-1);
    this.interrupt();
    return last;
  }

  rebase(restate: Restate): void {
    this.recent = this.recent.map(restate);
    this.lastPassed &&= restate(this.lastPassed);
  }

  private measureNoise(before: Sample, middle: Sample, after: Sample): void {
    const between = before.volume + ((after.volume - before.volume) * (middle.at - before.at)) / (after.at - before.at);
    const deviation = (DEVIATION_PER_DISTANCE * Math.abs(middle.volume - between)) / middle.perMm;
    // Capped, because a spike or the start of a movement is not noise.
    this.noise += (Math.min(deviation, 4 * this.noise + 1) - this.noise) / NOISE_SAMPLES;
  }
}

/**
 * Guesses each number from those before it, so that only the error is stored. It is part of the stored format, and
 * uses only arithmetic that IEEE 754 defines to the last bit.
 */

/** How much of each error goes into the level and into the trend (Holt's smoothing). The first is plain differences. */
export const GAINS = [
  [1, 0],
  [1, 1],
  [1, 1 / 8],
  [1 / 2, 1 / 16],
  [1 / 4, 1 / 64],
  [1 / 8, 1 / 256],
  [1 / 4, 0],
  [1 / 16, 0],
] as const;

/** An error this many times the usual is a step, such as a missed poll, and is followed at once. */
const STEP = 6;

export class Forecast {
  private level = 0;
  private usualError = 0;
  private readonly levelGain: number;
  private readonly trendGain: number;

  constructor(
    gains: number,
    private trend: number,
  ) {
    const pair = GAINS[gains] ?? GAINS[0];
    this.levelGain = pair[0];
    this.trendGain = pair[1];
  }

  get next(): number {
    return Math.floor(this.level + this.trend + 0.5);
  }

  learn(actual: number): void {
    const error = actual - (this.level + this.trend);
    const most = STEP * this.usualError + 2;
    const isStep = Math.abs(error) > most;
    this.level = isStep ? actual : this.level + this.trend + this.levelGain * error;
    if (!isStep) this.trend += this.trendGain * error;
    this.usualError += ((isStep ? most : Math.abs(error)) - this.usualError) / 8;
  }
}

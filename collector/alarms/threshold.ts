import type { AlarmConfig } from '../config/schema.ts';
import type { Measurement } from '../readings.ts';

type Limits = Pick<AlarmConfig, 'above' | 'below' | 'deadband' | 'delay'>;

/** Follows one value against its limits. */
export class Threshold {
  private beyondSince?: number;

  constructor(private readonly limits: Limits) {}

  /**
   * Says what a reading proves, if anything. An uncertain one can raise the alarm, but only a good one clears it or
   * restarts the delay. `now` is monotonic.
   */
  judge(
    { value, quality }: Pick<Measurement, 'value' | 'quality'>,
    now: number,
  ): 'above' | 'below' | 'normal' | undefined {
    const { above = Number.POSITIVE_INFINITY, below = Number.NEGATIVE_INFINITY, deadband, delay } = this.limits;
    if (value === null) return undefined;
    if (value > above || value < below) {
      this.beyondSince ??= now;
      if (now - this.beyondSince < delay) return undefined;
      return value > above ? 'above' : 'below';
    }
    if (quality !== 'good') return undefined;
    this.beyondSince = undefined;
    return value <= above - deadband && value >= below + deadband ? 'normal' : undefined;
  }
}

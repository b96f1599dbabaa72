import type { Measurement } from '../records/readings.ts';
import type { AlarmConfig } from './settings.ts';

type Limits = Pick<AlarmConfig, 'above' | 'below' | 'deadband' | 'delay' | 'offDelay'>;
export type Finding = 'above' | 'below' | 'normal';

/** Follows one value against its limits. */
export class Threshold {
  private beyondSince?: number;
  private normalSince?: number;

  constructor(private readonly limits: Limits) {}

  /**
   * Says what a reading proves, if anything. An uncertain one can raise the alarm, but only a good one clears it or
   * restarts the delay. `now` is monotonic.
   */
  judge({ value, quality }: Pick<Measurement, 'value' | 'quality'>, now: number): Finding | undefined {
    const { above = Number.POSITIVE_INFINITY, below = Number.NEGATIVE_INFINITY, deadband, delay } = this.limits;
    if (value !== null && quality === 'good' && value <= above - deadband && value >= below + deadband)
      return this.seeNormal(now);
    this.normalSince = undefined;
    if (value === null) return undefined;
    if (value > above || value < below) {
      this.beyondSince ??= now;
      if (now - this.beyondSince < delay) return undefined;
      return value > above ? 'above' : 'below';
    }
    if (quality === 'good') this.beyondSince = undefined;
    return undefined;
  }

  /** For when the condition is known not to hold, whatever the value. */
  seeNormal(now: number): 'normal' | undefined {
    this.beyondSince = undefined;
    this.normalSince ??= now;
    return now - this.normalSince < (this.limits.offDelay ?? 0) ? undefined : 'normal';
  }
}

/** The last poll, on the wall clock and on the tank's own. */
export interface ClockState {
  time: number;
  at: number;
}

/** A tank's own clock, which neither steps with the wall clock nor starts again with the process. */
export class TankClock {
  /** From this process's monotonic clock to the tank's own. */
  private offset?: number;

  /** `every` is the poll period, ms. */
  constructor(
    private readonly every: number,
    public last?: ClockState,
  ) {}

  /** Takes a poll's wall and monotonic times. Gives nothing for one that is no later than the last. */
  advance(time: number, now: number): number | undefined {
    const { last } = this;
    // Only the wall clock knows how long a restart took, and it may have been set back meanwhile.
    this.offset ??= (last ? last.at + Math.max(time - last.time, this.every) : 0) - now;
    const at = now + this.offset;
    if (last && at <= last.at) return undefined;
    this.last = { time, at };
    return at;
  }
}

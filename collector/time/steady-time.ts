/** When a value was read. `steady` is its worker's monotonic clock, which means something only within one `run`. */
export interface Moment {
  time: number;
  steady?: number;
  run?: string;
  /** How often its series has a value, if not at every poll. */
  every?: number;
}

/** A monotonic clock for one series of readings, that carries on from one worker to the next. */
export class SteadyTime {
  private previous?: Moment;
  private now = 0;

  advance(moment: Moment): number {
    const { previous = moment } = this;
    const isSameClock = moment.run === previous.run && moment.steady !== undefined && previous.steady !== undefined;
    this.now += Math.max(1, isSameClock ? (moment.steady ?? 0) - (previous.steady ?? 0) : moment.time - previous.time);
    this.previous = moment;
    return this.now;
  }
}

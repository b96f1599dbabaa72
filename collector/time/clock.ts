/** How the system clock is set. Within one boot, any process can tell from two of these how far it was stepped between them. */
export interface ClockSetting {
  boot: string;
  /** The system clock, less the time since the machine started. */
  offset: number;
}

/** Time, passed in so that tests can run hours of line traffic in a moment. All figures are milliseconds. */
export interface Clock {
  /** Monotonic, for periods and delays: setting the system clock does not move it. */
  now(): number;
  /** Since the Unix epoch, for timestamps only. */
  wall(): number;
  setting(): ClockSetting;
  /** Calls back once, about `delay` from now. Returns a function that cancels the call. */
  after(delay: number, callback: () => void): () => void;
  /** Resolves at `moment` on the monotonic scale: never before it, and within a fraction of a millisecond after. */
  sleepUntil(moment: number): Promise<void>;
}

/** `now`, or the millisecond after `previous` if that is taken. A clock set back by `largestNudge` or more is followed. */
export function nextFreeTime(previous: number, now: number, largestNudge: number): number {
  return previous >= now && previous - now < largestNudge ? previous + 1 : now;
}

import { setImmediate as afterPendingIo, setTimeout as sleep } from 'node:timers/promises';

/** Time, passed in so that tests can run hours of line traffic in a moment. All figures are milliseconds. */
export interface Clock {
  /** Monotonic, for periods and delays: setting the system clock does not move it. */
  now(): number;
  /** Since the Unix epoch, for timestamps only. */
  wall(): number;
  /** Calls back once, about `delay` from now. Returns a function that cancels the call. */
  after(delay: number, callback: () => void): () => void;
  /** Resolves at `moment` on the monotonic scale: never before it, and within a fraction of a millisecond after. */
  sleepUntil(moment: number): Promise<void>;
}

const WAKING_TAKES = 0.2;
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

export const systemClock: Clock = {
  now: () => performance.now(),
  wall: () => Date.now(),
  after(delay, callback) {
    const timer = setTimeout(callback, delay);
    return () => clearTimeout(timer);
  },
  // Timers count whole milliseconds, which is half a frame gap. The last stretch blocks instead, using no CPU, and
  // ends a little early: waking takes time, and bytes that came meanwhile must be seen.
  async sleepUntil(moment) {
    const left = () => moment - performance.now();
    while (left() > 2.2) await sleep(left() - 1.2);
    if (left() > WAKING_TAKES) Atomics.wait(neverSignalled, 0, 0, left() - WAKING_TAKES);
    do await afterPendingIo();
    while (left() > 0);
  },
};

/** Waits for `work`, but no longer than `limit`. A rejection passes through. */
export async function waitAtMost<T>(limit: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), limit);
  });
  try {
    return await Promise.race([work, expiry]);
  } finally {
    clearTimeout(timer);
  }
}

/** Less than this is drift, or the time between reading the two clocks. */
const LEAST_STEP = 1000;

/** Returns a function that says how far the system clock has been set since it was last called. */
export function watchClockSteps(clock: Pick<Clock, 'now' | 'wall'>): () => number {
  let offset = clock.wall() - clock.now();
  return () => {
    const step = clock.wall() - clock.now() - offset;
    offset += step;
    return Math.abs(step) < LEAST_STEP ? 0 : Math.round(step);
  };
}

/** `now`, or the millisecond after `previous` if that is taken. A clock set back by `largestNudge` or more is followed. */
export function nextFreeTime(previous: number, now: number, largestNudge: number): number {
  return previous >= now && previous - now < largestNudge ? previous + 1 : now;
}

import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { uptime } from 'node:os';
import { setImmediate as afterPendingIo, setTimeout as sleep } from 'node:timers/promises';
import type { Clock, ClockSetting } from './clock.ts';

const WAKING_TAKES = 0.2;
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** Less than this is drift, or the time between reading two clocks. */
const LEAST_CHANGE = 500;
let latest: { setting: ClockSetting; ahead: number } | undefined;

/** The uptime, unlike the monotonic clock, runs on while the machine sleeps, so sleep does not look like a step. */
function setting(): ClockSetting {
  const ahead = Date.now() - performance.now();
  if (latest && Math.abs(ahead - latest.ahead) < LEAST_CHANGE) return latest.setting;
  const boot = latest?.setting.boot ?? bootId();
  latest = { ahead, setting: { boot, offset: Math.round(ahead + performance.now() - 1000 * uptime()) } };
  return latest.setting;
}

/** Only Linux names its boots. Elsewhere each start counts as another, and hands its name on to its workers. */
function bootId(): string {
  try {
    return readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
  } catch {
    return process.env.TANKWATCH_BOOT ?? randomUUID();
  }
}

export const systemClock: Clock = {
  now: () => performance.now(),
  wall: () => Date.now(),
  setting,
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

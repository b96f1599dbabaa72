import { setImmediate as settle } from 'node:timers/promises';

/** A clock that jumps from one timer to the next, so timing rules are tested exactly and at once. */
export class VirtualClock {
  #now = 0;
  #timers = [];
  /** Add to it to step the system clock. */
  wallOffset = Date.UTC(2026, 11, 20, 8);
  boot = 'first';

  now = () => this.#now;
  wall = () => Math.floor(this.#now + this.wallOffset);
  setting = () => ({ boot: this.boot, offset: this.wallOffset });

  after = (delay, callback) => this.#at(this.#now + delay, callback);
  sleepUntil = (moment) => new Promise((resolve) => this.#at(moment, resolve));
  sleep = (delay) => this.sleepUntil(this.#now + delay);

  advance(duration) {
    return this.finish(this.sleep(duration));
  }

  /** Runs timers until `work` has settled, and returns its result. */
  async finish(work) {
    let isSettled = false;
    const mark = () => {
      isSettled = true;
    };
    work.then(mark, mark);
    for (await settle(); !isSettled; await settle()) {
      const next = this.#timers.shift();
      if (!next) throw new Error('the work waits for something, but no timer is left');
      this.#now = Math.max(this.#now, next.at);
      next.callback();
    }
    return work;
  }

  #at(at, callback) {
    const timer = { at, callback };
    this.#timers.splice(this.#timers.findLastIndex((other) => other.at <= at) + 1, 0, timer);
    return () => {
      this.#timers = this.#timers.filter((other) => other !== timer);
    };
  }
}

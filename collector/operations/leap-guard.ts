import { MINUTE } from '../time/duration.ts';

/** mm that waves may add between two polls. */
const SLACK = 50;
/** mm a minute. */
const FASTEST = 300;
const LONGEST_ECHO = 2 * MINUTE;

/**
 * Holds back a level that has leapt further than any pump could move it, until it has lasted too long for a false echo.
 * The books can afford a finer sieve that waits longer; the watch on a running pump cannot.
 */
export class LeapGuard {
  private level = Number.NaN;
  private at = Number.NEGATIVE_INFINITY;

  /** `now` is monotonic. */
  admits(level: number, now: number): boolean {
    const elapsed = now - this.at;
    if (elapsed <= LONGEST_ECHO && Math.abs(level - this.level) > SLACK + (FASTEST * elapsed) / MINUTE) return false;
    this.level = level;
    this.at = now;
    return true;
  }
}

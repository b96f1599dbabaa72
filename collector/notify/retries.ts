import type { Entry } from '../storage/journal/entry.ts';
import type { Clock } from '../time/clock.ts';
import { MINUTE, SECOND } from '../time/duration.ts';
import { isAlarm } from './message.ts';
import { Declined, type Notice, noticesIn, RetryAfter } from './sender.ts';

const COSTLY_PAUSE = { shortest: 5 * SECOND, longest: 5 * MINUTE };
/** A shorter failure is taken for an outage, and changes no order. */
const SUSPECT_AFTER = 10 * SECOND;
/** How long a message is still tried, once another has been taken in its place. */
const LAST_CHANCES = MINUTE;
const MOST_OVERTAKING = 10;

/** The way past the first message of a queue. */
interface Bypass {
  /** From the first on. */
  waiting(): Promise<Entry<Notice>[]>;
  attempt(entry: Entry<Notice>): Promise<void>;
}

/**
 * Follows one message that is failing. An answer seldom says whether the server or the message is at fault, so the
 * messages behind it are tried too: only if those are taken is it ever given up.
 */
export class Retries {
  private count = 1;
  private notBefore = 0;
  private mayBeText = false;
  /** How many notices were waiting at the last try. */
  private seen = Number.POSITIVE_INFINITY;
  private overtakenAt?: number;
  /** Moves on with each that fails, so that a second bad message holds up nothing either. */
  private turn = 0;

  constructor(
    readonly since: number,
    private readonly clock: Pick<Clock, 'now'>,
  ) {}

  /** It is tried again as it was, whatever has come since. */
  pace(waiting: number, now: number): { count: number } | { wait: number } {
    const hasNews = this.mayBeText && waiting > this.seen;
    this.seen = waiting;
    return this.notBefore > now && !hasNews ? { wait: this.notBefore - now } : { count: this.count };
  }

  /** `count` is the number of notices in the message. */
  failed(count: number, error: unknown): void {
    const now = this.clock.now();
    const { mayBeText = false, isCostly = false } = error instanceof Declined ? error.traits : {};
    const pause = isCostly ? Math.min(Math.max(now - this.since, COSTLY_PAUSE.shortest), COSTLY_PAUSE.longest) : 0;
    this.notBefore = now + (error instanceof RetryAfter ? error.wait : pause);
    [this.count, this.mayBeText] = [count, mayBeText];
  }

  /** Halves a digest that is suspect, and lets others overtake a single notice. */
  async isHopeless({ waiting, attempt }: Bypass): Promise<boolean> {
    const now = this.clock.now();
    if (!this.mayBeText || now - this.since < SUSPECT_AFTER) return false;
    if (this.count > 1) {
      [this.count, this.notBefore] = [Math.ceil(this.count / 2), now];
      return false;
    }
    if (now - (this.overtakenAt ?? now) >= LAST_CHANCES) return true;
    for (let passed = 0; passed < MOST_OVERTAKING; passed += 1) {
      const [first, ...behind] = await waiting();
      const free = first ? freeToOvertake(first, behind) : [];
      const next = free[this.turn % free.length];
      if (!first || !next) break;
      try {
        await attempt(next);
      } catch {
        this.turn += 1;
        break;
      }
      // Sent after its alarm's next notice, it would mislead.
      if (alarmOf(next) === alarmOf(first)) return true;
      this.overtakenAt ??= now;
      this.seen = 1;
    }
    return false;
  }
}

const alarmOf = ({ records }: Entry<Notice>) => records[0]?.alarm;

/** The next notice of each other alarm, so that each keeps its order. Last, that of its own, unless it calls for action. */
function freeToOvertake(first: Entry<Notice>, behind: Entry<Notice>[]): Entry<Notice>[] {
  const next = behind.filter((entry) => entry === behind.find((other) => alarmOf(other) === alarmOf(entry)));
  const others = next.filter((entry) => alarmOf(entry) !== alarmOf(first));
  return noticesIn([first]).some(isAlarm) ? others : [...new Set([...others, ...next])];
}

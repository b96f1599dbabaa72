import { FLOOD } from '../records/alarm-changes.ts';
import { isAlarm } from './message.ts';
import type { Notice } from './sender.ts';

export const LONGEST_DIGEST = 200;

/** Decides what a person is sent next: each notice alone while they are few, and a digest now and then in a flood. */
export class Digester {
  private recent: { at: number; isAlarm: boolean }[] = [];
  private digestAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly every: number) {}

  /** How many of the waiting notices to send as one message, or how long to hold them. `now` is monotonic. */
  next(waiting: Notice[], now: number): { count: number } | { wait: number } {
    this.recent = this.recent.filter(({ at }) => now - at < FLOOD.within);
    if (this.recent.length + waiting.length <= FLOOD.moreThan) return { count: 1 };
    if (this.holdsFirstAlarm(waiting)) return { count: waiting.findIndex(isAlarm) + 1 };
    const wait = this.digestAt + this.every - now;
    const isUrgent = waiting.some((notice) => isAlarm(notice) && notice.priority === 'critical');
    // Behind a full digest there may be more, and a critical one among them.
    return wait > 0 && !isUrgent && waiting.length < LONGEST_DIGEST ? { wait } : { count: waiting.length };
  }

  sent(notices: Notice[], now: number): void {
    const isFirstAlarm = this.holdsFirstAlarm(notices);
    this.recent.push(...notices.map((notice) => ({ at: now, isAlarm: isAlarm(notice) })));
    if (this.recent.length > FLOOD.moreThan && !isFirstAlarm) this.digestAt = now;
  }

  private holdsFirstAlarm(notices: Notice[]): boolean {
    return notices.some(isAlarm) && !this.recent.some((sent) => sent.isAlarm);
  }
}

import type { Clock } from '../time/clock.ts';

/** On a line with no spare time, slow work still gets one part in a hundred. */
const LIVE_TIME_PER_SPARE_TIME = 99;
const LONGEST_STARVATION = 10_000;
/** Live turns follow each other closely but not instantly, and the space between them is not spare time. */
const IDLE_AFTER = 3;
/** A poll that is due may still be on its way through Redis, behind the empty turns of dead devices. */
const AWAIT_DUE_POLL = 50;

/** Lends the line to one piece of work at a time: live polls first, slow work in what is left. */
export class Arbiter {
  private readonly waiting = { live: [] as (() => void)[], spare: [] as (() => void)[] };
  private held = false;
  private spareOwedAt = 0;
  private cancelIdleWait?: () => void;

  constructor(
    private readonly clock: Clock,
    private readonly isPollDue: () => boolean,
  ) {}

  live<T>(work: () => Promise<T>): Promise<T> {
    return this.hold('live', work);
  }

  spare<T>(work: () => Promise<T>): Promise<T> {
    return this.hold('spare', async () => {
      const startedAt = this.clock.now();
      try {
        return await work();
      } finally {
        const now = this.clock.now();
        this.spareOwedAt = now + Math.min(LONGEST_STARVATION, (now - startedAt) * LIVE_TIME_PER_SPARE_TIME);
      }
    });
  }

  private async hold<T>(rank: 'live' | 'spare', work: () => Promise<T>): Promise<T> {
    await new Promise<void>((granted) => {
      this.waiting[rank].push(granted);
      this.choose();
    });
    try {
      return await work();
    } finally {
      this.held = false;
      this.choose();
    }
  }

  private choose(): void {
    const { live, spare } = this.waiting;
    if (this.held) return;
    if (spare.length > 0 && this.clock.now() >= this.spareOwedAt) this.grant(spare);
    else if (live.length > 0) this.grant(live);
    else if (spare.length > 0)
      this.cancelIdleWait ??= this.clock.after(this.isPollDue() ? AWAIT_DUE_POLL : IDLE_AFTER, () => this.grant(spare));
  }

  private grant(queue: (() => void)[]): void {
    this.cancelIdleWait?.();
    this.cancelIdleWait = undefined;
    this.held = true;
    queue.shift()?.();
  }
}

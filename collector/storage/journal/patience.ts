import type { Clock } from '../../time/clock.ts';

/** How long each kind of reader waits for an entry to be committed, before it is given it from memory. */
export const PATIENCE = { watch: 0, alarm: 250, store: 3000 };

export type ReaderKind = keyof typeof PATIENCE;

/** Calls to the disk that are not answered yet. Patience is counted from the oldest, so a stall is waited for only once. */
export class Unanswered {
  private readonly calls = new Set<{ since: number }>();

  constructor(private readonly clock: Pick<Clock, 'now'>) {}

  get longest(): number {
    const [oldest] = this.calls;
    return oldest ? this.clock.now() - oldest.since : 0;
  }

  track<Result>(answer: Promise<Result>): Promise<Result> {
    const call = { since: this.clock.now() };
    this.calls.add(call);
    return answer.finally(() => this.calls.delete(call));
  }
}

/** Those who wait for something to become true, each for a limited time. */
export class Waiting {
  private readonly waiters = new Set<() => void>();

  constructor(private readonly clock: Pick<Clock, 'after'>) {}

  async until(isDone: () => boolean, limit: number): Promise<void> {
    if (limit <= 0 || isDone()) return;
    await new Promise<void>((resolve) => {
      const finish = () => {
        cancel();
        this.waiters.delete(look);
        resolve();
      };
      const look = () => isDone() && finish();
      const cancel = this.clock.after(limit, finish);
      this.waiters.add(look);
    });
  }

  /** To be called whenever what they wait for may have come about. */
  review(): void {
    for (const look of this.waiters) look();
  }
}

/** How long a start waits for a file before it goes on without. */
export const START_PATIENCE = 2000;

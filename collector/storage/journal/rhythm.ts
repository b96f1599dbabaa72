/**
 * When a journal of samples does its work. A commit, a sync or a request costs much the same whatever it carries, both in
 * CPU and in wear of the disk, so each waits a little for company. Journals of alarms wait for nothing.
 */
import type { Clock } from '../../time/clock.ts';

/** Records become one entry for this long, and the entry then waits for its commit. Together, they are what a kill costs. */
export const GROUP_FOR = 250;
export const COMMIT_WITHIN = 500;
/** Each inspection is followed by a sync, so this is what a power cut can add. */
export const INSPECT_EVERY = 5000;
/** So many records are worth the work at once, which also keeps a backlog moving. */
export const MANY_RECORDS = 1000;
/** Until then the stores get each entry at once, and inspections are frequent, so a start soon shows what is wrong. */
export const SETTLED_AFTER = 15_000;

const BEAT = 2000;
/** Beats that are in step lie this close: many workers that woke at the very same moment would hold up an alarm. */
export const SCATTER = 150;

/** Lets a store have its entries once a beat. */
export class Beat {
  private readonly lead = Math.floor(Math.random() * SCATTER);
  private cancel?: () => void;

  /** Beats that are `inStep` fall together in every process. */
  constructor(
    private readonly clock: Clock,
    private readonly inStep: boolean,
    private readonly strike: () => void,
  ) {}

  awaitNext(): void {
    const { clock } = this;
    const time = this.inStep ? Math.abs(clock.wall()) + this.lead : clock.now();
    this.cancel ??= clock.after(BEAT - (time % BEAT), () => {
      this.cancel = undefined;
      this.strike();
    });
  }

  stop(): void {
    this.cancel?.();
  }
}

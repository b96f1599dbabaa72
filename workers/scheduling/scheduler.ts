import type { Phrase } from '../../collector/words/phrase.ts';

export interface Job {
  id: string;
  /** The period, in milliseconds. */
  every: number;
  /** Never rejects. */
  run(): Promise<void>;
}

/**
 * Runs each job at once and then once a period, one job at a time. When they cannot all be on time they run back to
 * back, in fair turns, and the turns that were missed are not made up.
 */
export interface Scheduler {
  start(): void;
  /** Starts no more jobs. One that is running is not waited for. */
  stop(): Promise<void>;
}

/** What passes between a scheduler that takes over and the one that stands behind it. */
export interface Handover {
  /** The milliseconds until a job's first turn, which has passed if they are negative. Asked once for each. */
  dueIn(job: Job): number;
  /** The scheduler has shown that it can deliver. */
  works(): void;
  failed(cause: Phrase): void;
}

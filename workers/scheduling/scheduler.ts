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

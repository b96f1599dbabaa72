import type { Clock } from '../../collector/time/clock.ts';
import type { Job, Scheduler } from './scheduler.ts';

/** Schedules by the monotonic clock, with nothing else installed. */
export class TimerScheduler implements Scheduler {
  /** Soonest first; among equals, whoever has waited longest. */
  private readonly queue: { job: Job; dueAt: number }[];
  private cancelWait?: () => void;
  private stopped = false;

  /** `firstDue` lets it carry on where another scheduler left off. */
  constructor(
    jobs: readonly Job[],
    private readonly clock: Clock,
    firstDue: (job: Job) => number = () => clock.now(),
  ) {
    this.queue = jobs.map((job) => ({ job, dueAt: firstDue(job) })).sort((one, other) => one.dueAt - other.dueAt);
  }

  start(): void {
    void this.runDueJobs();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.cancelWait?.();
  }

  private async runDueJobs(): Promise<void> {
    const { clock, queue } = this;
    for (let next = queue[0]; next && !this.stopped; next = queue[0]) {
      const now = clock.now();
      if (next.dueAt > now) {
        this.cancelWait = clock.after(Math.ceil(next.dueAt - now), () => this.start());
        return;
      }
      queue.shift();
      const dueAt = next.dueAt + next.job.every * (1 + Math.floor((now - next.dueAt) / next.job.every));
      queue.splice(queue.findLastIndex((other) => other.dueAt <= dueAt) + 1, 0, { job: next.job, dueAt });
      await next.job.run();
    }
  }
}

import type { FaultLog } from '../../collector/platform/log.ts';
import { oneAtATime } from '../../collector/platform/one-at-a-time.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../collector/records/standing.ts';
import type { Clock } from '../../collector/time/clock.ts';
import { inEnglish, type Phrase, phrase } from '../../collector/words/phrase.ts';
import type { Handover, Job, Scheduler } from './scheduler.ts';
import { TimerScheduler } from './timer-scheduler.ts';

export interface FailoverOptions {
  newPrimary(jobs: Job[], handover: Handover): Scheduler;
  clock: Clock;
  faults: FaultLog;
}

const CHECK_EVERY = 500;
/** How late the queue may be with a job, while it has nothing else to do. */
const GRACE = 500;
const REBUILD_AFTER = 1000;
/** How long a new queue has to deliver its first job. */
const BUILD_TIMEOUT = 5000;
const ALARM_PATIENCE = 5000;

/**
 * Lets the queue drive the polls for as long as it really does, and local timers otherwise. It goes by completed
 * jobs, not by the connection, because Redis can lose the schedule, or the clock can be set back under it, while
 * everything looks healthy.
 */
export class FailoverScheduler implements Scheduler {
  private primary?: Scheduler;
  private primaryChangedAt = Number.NEGATIVE_INFINITY;
  private fallback?: { timers: Scheduler; since: number; cause: Phrase };
  private readonly startedAt = new Map<string, number>();
  /** The latest start of a job that has since started again: whatever was due before then has been passed over. */
  private lapStartedAt = 0;
  private idleSince?: number;
  private readonly inTurn = oneAtATime();
  private cancelCheck?: () => void;
  private stopped = false;
  private readonly createdAt: number;

  constructor(
    private readonly jobs: readonly Job[],
    private readonly options: FailoverOptions,
  ) {
    this.createdAt = options.clock.now();
  }

  get standing(): Standing {
    if (!this.fallback) return SOUND;
    const waited = this.options.clock.now() - this.fallback.since;
    return waited < ALARM_PATIENCE ? UNKNOWN : failing(phrase('scheduler_on_timers', this.fallback.cause));
  }

  start(): void {
    this.useTimers(phrase('scheduler_no_job_yet'));
    this.check();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.cancelCheck?.();
    await Promise.all([this.fallback?.timers.stop(), this.primary?.stop()]);
  }

  private check(): void {
    const { clock } = this.options;
    const sinceChange = clock.now() - this.primaryChangedAt;
    if (!this.primary) {
      if (sinceChange >= REBUILD_AFTER) this.buildPrimary();
    } else if (this.fallback ? sinceChange >= BUILD_TIMEOUT : this.isAJobNeglected()) {
      this.dropPrimary(phrase('scheduler_jobs_not_coming'));
    }
    this.cancelCheck = clock.after(CHECK_EVERY, () => this.check());
  }

  private isAJobNeglected(): boolean {
    const now = this.options.clock.now();
    const hadTimeUntil = this.idleSince !== undefined && now - this.idleSince >= GRACE ? now : this.lapStartedAt;
    return this.jobs.some((job) => Math.max(this.dueAt(job), this.primaryChangedAt) + GRACE < hadTimeUntil);
  }

  private dueAt({ id, every }: Job): number {
    const startedAt = this.startedAt.get(id);
    return startedAt === undefined ? this.createdAt : startedAt + every;
  }

  private buildPrimary(): void {
    const { clock, newPrimary } = this.options;
    /** The turn that the queue was told of for each job. The timers may yet take it, before the queue first delivers. */
    const firstTurns = new Map<string, number>();
    const isTaken = (job: Job) => {
      const dueAt = firstTurns.get(job.id);
      return firstTurns.delete(job.id) && dueAt !== this.dueAt(job);
    };
    const primary: Scheduler = newPrimary(
      this.jobs.map((job) => ({ ...job, run: () => this.runInTurn(job, isTaken) })),
      {
        dueIn: (job) => {
          firstTurns.set(job.id, this.dueAt(job));
          return this.dueAt(job) - clock.now();
        },
        works: () => this.primary === primary && this.usePrimary(),
        failed: (cause) => this.primary === primary && this.dropPrimary(cause),
      },
    );
    this.primary = primary;
    this.primaryChangedAt = clock.now();
    primary.start();
  }

  private dropPrimary(cause: Phrase): void {
    void this.primary?.stop();
    this.primary = undefined;
    this.primaryChangedAt = this.options.clock.now();
    this.options.faults.failed('Redis', `${inEnglish(cause)}; local timers take over`);
    this.useTimers(cause);
  }

  private usePrimary(): void {
    if (!this.fallback) return;
    void this.fallback.timers.stop();
    this.fallback = undefined;
    this.primaryChangedAt = this.options.clock.now();
    this.options.faults.recovered('Redis');
  }

  private useTimers(cause: Phrase): void {
    const { clock } = this.options;
    if (this.fallback) {
      this.fallback.cause = cause;
      return;
    }
    const jobs = this.jobs.map((job) => ({ ...job, run: () => this.runInTurn(job) }));
    this.fallback = { timers: new TimerScheduler(jobs, clock, (job) => this.dueAt(job)), since: clock.now(), cause };
    this.fallback.timers.start();
  }

  /** At a handover both schedulers can have a job in hand. */
  private runInTurn(job: Job, isTaken?: (job: Job) => boolean): Promise<void> {
    const { clock } = this.options;
    return this.inTurn(async () => {
      if (this.stopped || isTaken?.(job)) return;
      this.lapStartedAt = Math.max(this.lapStartedAt, this.startedAt.get(job.id) ?? 0);
      this.startedAt.set(job.id, clock.now());
      this.idleSince = undefined;
      await job.run();
      this.idleSince = clock.now();
    });
  }
}

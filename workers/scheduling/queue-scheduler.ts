import { setTimeout as sleep } from 'node:timers/promises';
import { type Job as Delivered, Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { RedisConfig } from '../../collector/config/schema.ts';
import { oneAtATime } from '../../collector/platform/one-at-a-time.ts';
import { safeName } from '../../collector/storage/data-folder.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';
import { causeOf, Fault } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { CLOSE_TIMEOUT, FEW_EVENTS, openRedis } from '../links/redis.ts';
import type { Handover, Job, Scheduler } from './scheduler.ts';

const SLOW_JOB = 20;
const REPORT_AFTER = 6;
const NOT_KEPT = { removeOnComplete: true, removeOnFail: true };

/**
 * Schedules through BullMQ: one queue a bus, one job scheduler a device. It lives for one connection and mends nothing;
 * `FailoverScheduler` replaces it when it fails.
 */
export class QueueScheduler implements Scheduler {
  private readonly connection: Redis;
  private readonly opened: { close(force?: boolean): Promise<void> }[] = [];
  private readonly inTurn = oneAtATime();
  /** When the latest turn that each job has had was due, by the wall clock, as BullMQ's schedule is. */
  private readonly servedThrough = new Map<Job, number>();
  private stopped = false;

  constructor(
    private readonly jobs: readonly Job[],
    private readonly options: Handover & { redis: RedisConfig; site?: string; bus: string },
  ) {
    this.connection = openRedis(options.redis);
    this.connection.on('error', this.fail).on('end', () => this.fail(new Fault(phrase('scheduler_connection_closed'))));
  }

  start(): void {
    this.build().catch(this.fail);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await waitAtMost(CLOSE_TIMEOUT, Promise.allSettled(this.opened.map((part) => part.close(true))));
    this.connection.disconnect();
  }

  private readonly fail = (error: unknown) => {
    if (!this.stopped) this.options.failed(causeOf(error));
  };

  private async build(): Promise<void> {
    const { connection, options } = this;
    await connection.connect();
    if (this.stopped) return;
    // Sites that share a Redis may well have buses of one name.
    const name = `tankwatch-${safeName(options.bus)}${options.site ? `@${safeName(options.site)}` : ''}`;
    const shared = { connection, prefix: options.redis.prefix };
    const queue = new Queue(name, { ...shared, streams: FEW_EVENTS }).on('error', this.fail);
    this.opened.push(queue);
    // What an earlier worker left is of no use: a job that died with it, or the schedule of another configuration.
    await queue.obliterate({ force: true });
    for (const [index, job] of this.jobs.entries()) {
      const schedule = { every: job.every, startDate: Date.now() + Math.ceil(options.dueIn(job)) };
      await queue.upsertJobScheduler(safeName(job.id), schedule, { name: job.id, data: { index }, opts: NOT_KEPT });
    }
    // The first poll may not be due for an hour.
    await queue.add('trial', {}, NOT_KEPT);
    if (this.stopped) return;
    // The second slot fetches the next job while this one runs, which keeps Redis's round trip off the line.
    const worker = new Worker(name, (delivered) => this.run(delivered), { ...shared, concurrency: 2 });
    this.opened.push(worker.on('error', this.fail));
  }

  private async run({ data, timestamp, opts }: Delivered<{ index?: number }>): Promise<void> {
    if (!this.stopped) this.options.works();
    const job = data.index === undefined ? undefined : this.jobs[data.index];
    if (!job) return;
    const takenAt = performance.now();
    await this.inTurn(async () => {
      if (!this.stopped && this.claimTurn(job, timestamp + (opts.delay ?? 0))) await job.run();
    });
    // Reporting a job takes as long as the silence between two frames, so on a slow line the next request goes first.
    if (performance.now() - takenAt > SLOW_JOB) await sleep(REPORT_AFTER);
  }

  /**
   * BullMQ schedules a job's next turn as this one is fetched, not as it ends, so turns pile up behind a long poll. A run
   * serves all that are due when it starts, and the others are passed over.
   */
  private claimTurn(job: Job, dueAt: number): boolean {
    const latest = dueAt + job.every * Math.max(0, Math.floor((Date.now() - dueAt) / job.every));
    if (latest <= (this.servedThrough.get(job) ?? 0)) return false;
    this.servedThrough.set(job, latest);
    return true;
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { RedisConfig } from '../../collector/config/schema.ts';
import { safeName } from '../../collector/storage/data-folder.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';
import { causeOf, Fault } from '../../collector/words/errors.ts';
import { type Phrase, phrase } from '../../collector/words/phrase.ts';
import { CLOSE_TIMEOUT, FEW_EVENTS, openRedis } from '../links/redis.ts';
import { type Job, oneAtATime, type Scheduler } from './scheduler.ts';

const SLOW_JOB = 20;
const REPORT_AFTER = 6;

/**
 * Schedules through BullMQ: one queue a bus, one job scheduler a device. It lives for one connection and mends nothing;
 * `FailoverScheduler` replaces it when it fails.
 */
export class QueueScheduler implements Scheduler {
  private readonly connection: Redis;
  private readonly opened: { close(force?: boolean): Promise<void> }[] = [];
  private readonly inTurn = oneAtATime();
  private stopped = false;

  constructor(
    private readonly jobs: readonly Job[],
    private readonly options: { redis: RedisConfig; bus: string; failed(cause: Phrase): void },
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
    const name = `tankwatch-${safeName(options.bus)}`;
    const shared = { connection, prefix: options.redis.prefix };
    const queue = new Queue(name, { ...shared, streams: FEW_EVENTS }).on('error', this.fail);
    this.opened.push(queue);
    // What an earlier worker left is of no use: a job that died with it, or the schedule of another configuration.
    await queue.obliterate({ force: true });
    for (const [index, { id, every }] of this.jobs.entries()) {
      const template = { name: id, data: { index }, opts: { removeOnComplete: true, removeOnFail: true } };
      await queue.upsertJobScheduler(safeName(id), { every }, template);
    }
    if (this.stopped) return;
    // The second slot fetches the next job while this one runs, which keeps Redis's round trip off the line.
    const worker = new Worker(name, ({ data }) => this.run(this.jobs[data.index]), { ...shared, concurrency: 2 });
    this.opened.push(worker.on('error', this.fail));
  }

  private async run(job: Job | undefined): Promise<void> {
    const takenAt = performance.now();
    await this.inTurn(async () => (this.stopped ? undefined : job?.run()));
    // Reporting a job takes as long as the silence between two frames, so on a slow line the next request goes first.
    if (performance.now() - takenAt > SLOW_JOB) await sleep(REPORT_AFTER);
  }
}

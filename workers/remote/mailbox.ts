import { Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { RedisConfig } from '../../collector/config/schema.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';
import { causeOf, Fault } from '../../collector/words/errors.ts';
import { type Phrase, phrase } from '../../collector/words/phrase.ts';
import { CLOSE_TIMEOUT, FEW_EVENTS, openRedis } from '../links/redis.ts';

const CHECK_EVERY = 500;
/** A network that drops everything closes no socket, so only a missing answer shows it. */
const SILENT_FOR = 5000;

export interface MailboxOptions<Incoming> {
  redis: RedisConfig;
  name: string;
  receive(message: Incoming): void;
  /** The connection has failed, and with it whatever was on its way. */
  lost(cause: Phrase): void;
}

interface Connection {
  redis: Redis;
  queues: Map<string, Queue>;
  worker?: Worker;
  heardAt: number;
  isPinging: boolean;
}

/** A BullMQ queue to receive on, and a way to post to others. It keeps itself connected, but promises no delivery. */
export class Mailbox<Incoming, Outgoing> {
  /** Resolves once the first try at connecting has had its chance. */
  readonly firstAttempt: Promise<void>;

  private connection?: Connection;
  private readonly timer: NodeJS.Timeout;

  constructor(private readonly options: MailboxOptions<Incoming>) {
    this.timer = setInterval(() => this.check(), CHECK_EVERY);
    this.firstAttempt = waitAtMost(SILENT_FOR, this.connect());
  }

  get isConnected(): boolean {
    return this.connection?.worker !== undefined;
  }

  /** Of messages with one `key`, only one waits at a time. */
  post(to: string, message: Outgoing, key?: string): void {
    const { connection } = this;
    if (!connection?.worker) return;
    this.queue(connection, to)
      .add('message', message, { jobId: key, removeOnComplete: true, removeOnFail: true })
      .catch((error) => this.drop(connection, error));
  }

  /** Removes a mailbox that nobody will read again. */
  async remove(name: string): Promise<void> {
    const { connection } = this;
    if (!connection?.worker) return;
    const queue = this.queue(connection, name);
    connection.queues.delete(name);
    await waitAtMost(
      CLOSE_TIMEOUT,
      queue.obliterate({ force: true }).then(() => queue.close()),
    ).catch(() => {});
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.remove(this.options.name);
    if (this.connection) await this.disconnect(this.connection);
  }

  private check(): void {
    const { connection } = this;
    if (!connection) void this.connect();
    else if (performance.now() - connection.heardAt > SILENT_FOR)
      this.drop(connection, new Fault(phrase('mailbox_unanswering')));
    else if (connection.worker && !connection.isPinging)
      this.ping(connection).catch((error) => this.drop(connection, error));
  }

  private async ping(connection: Connection): Promise<void> {
    connection.isPinging = true;
    await connection.redis.ping();
    connection.isPinging = false;
  }

  private connect(): Promise<void> {
    const connection: Connection = {
      redis: openRedis(this.options.redis),
      queues: new Map(),
      heardAt: performance.now(),
      isPinging: false,
    };
    const fail = (error: unknown) => this.drop(connection, error);
    connection.redis.on('error', fail).on('end', () => fail(new Fault(phrase('mailbox_closed'))));
    this.connection = connection;
    return this.listen(connection).catch(fail);
  }

  private async listen(connection: Connection): Promise<void> {
    const { name, redis, receive } = this.options;
    await connection.redis.connect();
    // On a slow link, setting up takes longer than a silence may.
    connection.redis.stream.on('data', () => {
      connection.heardAt = performance.now();
    });
    connection.heardAt = performance.now();
    // What has waited is stale, and its senders will ask again.
    await this.queue(connection, name).obliterate({ force: true });
    if (this.connection !== connection) return;
    const settings = { connection: connection.redis, prefix: redis.prefix, skipStalledCheck: true };
    connection.worker = new Worker(name, async ({ data }) => receive(data), settings);
    connection.worker.on('error', (error) => this.drop(connection, error));
  }

  private queue(connection: Connection, name: string): Queue {
    const settings = {
      connection: connection.redis,
      prefix: this.options.redis.prefix,
      streams: FEW_EVENTS,
    };
    const queue =
      connection.queues.get(name) ?? new Queue(name, settings).on('error', (error) => this.drop(connection, error));
    connection.queues.set(name, queue);
    return queue;
  }

  private drop(connection: Connection, error: unknown): void {
    if (this.connection !== connection) return;
    void this.disconnect(connection);
    this.options.lost(causeOf(error));
  }

  private async disconnect({ worker, queues, redis }: Connection): Promise<void> {
    this.connection = undefined;
    await waitAtMost(
      CLOSE_TIMEOUT,
      Promise.allSettled([worker?.close(true), ...[...queues.values()].map((queue) => queue.close())]),
    );
    redis.disconnect();
  }
}

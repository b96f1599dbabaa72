import { AbstractConnector, type Callback, Redis, type RedisOptions } from 'ioredis';
import type { RedisConfig } from '../../collector/config/schema.ts';
import { builtFile } from '../../collector/platform/manifest.ts';
import { connectTo } from '../../collector/platform/network/connect.ts';
import { Thread } from '../../collector/platform/thread.ts';
import type { SmallFiles } from '../../collector/storage/small-files-thread.ts';
import { Fault, messageOf } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';

/** Enough for TCP and TLS over a link whose round trip takes a second. */
const CONNECT_TIMEOUT = 4000;
/** With Redis away, BullMQ's `close` never returns. */
export const CLOSE_TIMEOUT = 500;
/** Nothing reads a queue's events. */
export const FEW_EVENTS = { events: { maxLen: 100 } };

/** Apart from the thread that serves the data folder, whose disk may stall alone. */
const certificates = new Thread<SmallFiles>(builtFile('collector/storage/small-files-thread.js'));

/** A connection that mends nothing: its owner replaces it. BullMQ's own recovery is slow, and hangs calls meanwhile. */
export function openRedis(config: RedisConfig): Redis {
  return new Connection(config.url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => null,
    Connector: connectorFor(config),
  });
}

class Connection extends Redis {
  constructor(
    private readonly url: string,
    private readonly given: Omit<RedisOptions, 'replyMapping'>,
  ) {
    super(url, given);
  }

  /** BullMQ's workers wait for jobs on a copy. */
  override duplicate(more?: Partial<RedisOptions>): Redis {
    return new Connection(this.url, { ...this.given, ...more });
  }

  /**
   * Redis counts INFO as dangerous, so many users are denied it. BullMQ needs only the version, which HELLO gives to
   * anyone. Told to skip its check, it would assume a Redis that times jobs in whole seconds.
   */
  override info(...values: unknown[]): Promise<string> {
    const answer = super.info().catch(async (error) => {
      if (!messageOf(error).includes('NOPERM')) throw error;
      const fields = await this.hello(this.condition?.protocol ?? 2);
      return `redis_version:${fields[fields.indexOf('version') + 1]}\r\n`;
    });
    const done = values.find((value) => typeof value === 'function') as Callback<string> | undefined;
    if (done) answer.then((text) => done(null, text), done);
    return answer;
  }
}

/** Reads its certificates as it connects, so one that has gone fails this connection, and one that is back is used. */
const connectorFor = ({ tls: files = {}, unusable }: RedisConfig) =>
  class extends AbstractConnector {
    private readonly options: RedisOptions;
    private attempt?: AbortController;

    constructor(options: unknown) {
      super(CLOSE_TIMEOUT);
      this.options = options as RedisOptions;
    }

    async connect() {
      if (unusable) throw new Fault(unusable);
      const { host = 'localhost', port = 6379, tls: isSecure } = this.options;
      this.attempt = new AbortController();
      const { signal } = this.attempt;
      const tls = isSecure && Object.fromEntries(await Promise.all(Object.entries(files).map(readCertificate)));
      this.stream = await connectTo({ host, port, tls }, { timeout: CONNECT_TIMEOUT, signal });
      return this.stream;
    }

    override disconnect(): void {
      // By these words the client knows that nothing is wrong.
      this.attempt?.abort(new Error('Connection is closed.'));
      super.disconnect();
    }
  };

async function readCertificate([key, file]: [string, string]): Promise<[string, string]> {
  const text = await certificates.call('read', file);
  if (text === undefined) throw new Fault(phrase('user_file_missing', file));
  return [key, text];
}

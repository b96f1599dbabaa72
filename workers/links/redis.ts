import { Redis } from 'ioredis';
import type { RedisConfig } from '../../collector/config/schema.ts';
import { builtFile } from '../../collector/platform/manifest.ts';
import { Thread } from '../../collector/platform/thread.ts';
import type { SmallFiles } from '../../collector/storage/small-files-thread.ts';
import { Fault } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';

const CONNECT_TIMEOUT = 2000;
/** With Redis away, BullMQ's `close` never returns. */
export const CLOSE_TIMEOUT = 500;
/** Nothing reads a queue's events. */
export const FEW_EVENTS = { events: { maxLen: 100 } };

/** Apart from the thread that serves the data folder, whose disk may stall alone. */
const certificates = new Thread<SmallFiles>(builtFile('collector/storage/small-files-thread.js'));

/** A connection that mends nothing: its owner replaces it. BullMQ's own recovery is slow, and hangs calls meanwhile. */
export function openRedis(config: RedisConfig): Redis {
  return new Connection(config);
}

/** Reads its certificates as it connects, so one that has gone fails this connection, and one that is back is used. */
class Connection extends Redis {
  private isGivenUp = false;

  constructor(private readonly settings: RedisConfig) {
    super(settings.url, {
      lazyConnect: true,
      connectTimeout: CONNECT_TIMEOUT,
      maxRetriesPerRequest: null,
      retryStrategy: () => null,
    });
  }

  override async connect(): Promise<void> {
    const { tls, unusable } = this.settings;
    if (unusable) throw new Fault(unusable);
    if (tls) this.options.tls = Object.fromEntries(await Promise.all(Object.entries(tls).map(readCertificate)));
    if (this.isGivenUp) throw new Fault(phrase('scheduler_connection_closed'));
    return super.connect();
  }

  override disconnect(reconnect?: boolean): void {
    this.isGivenUp = true;
    super.disconnect(reconnect);
  }
}

async function readCertificate([key, file]: [string, string]): Promise<[string, string]> {
  const text = await certificates.call('read', file);
  if (text === undefined) throw new Fault(phrase('user_file_missing', file));
  return [key, text];
}

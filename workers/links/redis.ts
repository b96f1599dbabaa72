import { readFileSync } from 'node:fs';
import { Redis } from 'ioredis';
import type { RedisConfig } from '../../collector/config/schema.ts';

const CONNECT_TIMEOUT = 2000;
/** With Redis away, BullMQ's `close` never returns. */
export const CLOSE_TIMEOUT = 500;
/** Nothing reads a queue's events. */
export const FEW_EVENTS = { events: { maxLen: 100 } };

/** A connection that mends nothing: its owner replaces it. BullMQ's own recovery is slow, and hangs calls meanwhile. */
export function openRedis({ url, tls }: RedisConfig): Redis {
  return new Redis(url, {
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT,
    maxRetriesPerRequest: null,
    retryStrategy: () => null,
    ...(tls && { tls: Object.fromEntries(Object.entries(tls).map(([key, file]) => [key, readIfThere(file)])) }),
  });
}

/** A certificate that has gone since the start must fail the handshake, not the process. */
function readIfThere(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch {
    return Buffer.alloc(0);
  }
}

import type { Log } from '../platform/log.ts';
import type { Standing } from '../records/standing.ts';
import type { Clock } from '../time/clock.ts';
import type { Snapshots } from './snapshots.ts';

/** Gives the site's state to other systems. It keeps trying by itself, and nothing waits for it. */
export interface Publisher {
  readonly standing: Standing;
  /** Never rejects. */
  close(): Promise<void>;
}

export interface PublisherOptions {
  snapshots: Pick<Snapshots, 'current'>;
  clock: Pick<Clock, 'now' | 'after'>;
  log: Log;
  /** It starts once this has resolved, when the publisher that it replaces has let go. */
  after?: Promise<unknown>;
}

import type { Log } from '../../collector/platform/log.ts';
import type { BusStatus } from '../../collector/polling/health.ts';
import type { Standing } from '../../collector/records/standing.ts';
import type { ClockMark } from '../../collector/time/clock-monitor.ts';
import type { Assignment, Batch } from '../links/messages.ts';

/** A `displaced` worker has lost its bus to another, and hands in what it still holds. */
export type Origin = 'local' | 'remote' | 'displaced';

/** The hub's view of one bus, wherever its worker runs. */
export interface BusHandle {
  readonly bus: string;
  readonly assignment: Assignment;
  readonly pid?: number;
  /** Of a remote worker. */
  readonly host?: string;
  readonly restarts: number;
  readonly status?: BusStatus;
  readonly standing: Standing;
  /** Whether a remote worker's clock agrees with the hub's. */
  readonly clockStanding?: Standing;
  /** What a worker on this host said, as it stopped, that no disk took. */
  readonly lostRecords?: number;
  stop(): Promise<void>;
}

export interface PoolOptions {
  /** Resolves once the batch is on disk. */
  store(bus: string, batch: Batch, origin: Origin): Promise<void>;
  clockMark(): ClockMark;
  log: Log;
}

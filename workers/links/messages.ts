/** What the hub and a bus worker say to each other. */

import type { WatchedInput } from '../../collector/alarms/watch-list.ts';
import type { Config } from '../../collector/config/schema.ts';
import type { BusStatus } from '../../collector/polling/health.ts';
import type { BusConfig } from '../../collector/polling/settings.ts';
import type { AlarmEvent } from '../../collector/records/alarm-changes.ts';
import type { Sample } from '../../collector/records/readings.ts';
import type { Entry } from '../../collector/storage/journal/entry.ts';
import type { ClockMark } from '../../collector/time/clock-monitor.ts';

export const STATUS_EVERY = 1000;

/** All that a worker needs. It travels over the IPC channel, which keeps secrets out of the process list. */
export interface Assignment extends Pick<Config, 'site' | 'redis' | 'influx' | 'journal' | 'health'> {
  bus: BusConfig;
  watches: WatchedInput[];
  folder: string;
}

export type Batch = { kind: 'samples'; entries: Entry<Sample>[] } | { kind: 'events'; entries: Entry<AlarmEvent>[] };

export type ToHub =
  | { type: 'ready' }
  | { type: 'status'; status: BusStatus }
  | { type: 'store'; id: number; batch: Batch }
  /** Its last message: how many records no disk took. */
  | { type: 'stopped'; lost: number };

export type ToWorker =
  /** `clock` is what the hub knows of this host's clock. */
  | { type: 'start'; assignment: Assignment; clock?: ClockMark }
  | { type: 'stop' }
  | { type: 'restate' }
  /** Without an error, the batch is on the hub's disk. */
  | { type: 'stored'; id: number; error?: string };

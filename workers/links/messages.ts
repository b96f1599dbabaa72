/** What the hub and a bus worker say to each other. */

import type { WatchedInput } from '../../collector/alarms/watch-list.ts';
import type { Config } from '../../collector/config/schema.ts';
import type { BusStatus } from '../../collector/polling/health.ts';
import type { BusConfig } from '../../collector/polling/settings.ts';
import type { AlarmEvent } from '../../collector/records/alarm-changes.ts';
import { isReading, type Reading, type Sample } from '../../collector/records/readings.ts';
import type { Entry, JsonEntry } from '../../collector/storage/journal/entry.ts';
import { recordsIn } from '../../collector/storage/journal/memory.ts';
import type { ClockMark } from '../../collector/time/clock-monitor.ts';

export const STATUS_EVERY = 1000;
/** Within a bus's folder, where a remote worker keeps its own files. */
export const REMOTE_WORKER_FOLDER = 'outpost';

/** All that a worker needs. It travels over the IPC channel, which keeps secrets out of the process list. */
export interface Assignment extends Pick<Config, 'site' | 'redis' | 'influx' | 'journal' | 'health'> {
  bus: BusConfig;
  watches: WatchedInput[];
  folder: string;
}

export type Batch =
  /** For the history, and a remote bus's for InfluxDB too. */
  | { kind: 'samples'; entries: Entry<Sample>[] }
  | PackedSamples
  | { kind: 'events'; entries: Entry<AlarmEvent>[] }
  /** For the watch, after the events that they raised. `sentAt` is by the clock that stamped them. */
  | { kind: 'live'; entries: Entry<Reading>[]; sentAt: number };

/** A batch of `samples` as JSON, which is how a worker sends it: only the history's thread has to parse it. */
export interface PackedSamples {
  kind: 'packed';
  json: string;
  count: number;
  isUrgent: boolean;
}

export function packSamples(entries: JsonEntry[], isUrgent: boolean): PackedSamples {
  const list = entries.map(({ json, count, ...id }) => `${JSON.stringify(id).slice(0, -1)},"records":${json}}`);
  return { kind: 'packed', json: `{"kind":"samples","entries":[${list.join()}]}`, count: recordsIn(entries), isUrgent };
}

export const isLive = (sample: Sample): sample is Reading => isReading(sample) && !sample.source;

export const liveIn = (entries: Entry<Sample>[]): Entry<Reading>[] =>
  entries.map((entry) => ({ ...entry, records: entry.records.filter(isLive) }));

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
  /** Without an error, the worker may forget the batch. */
  | { type: 'stored'; id: number; error?: string };

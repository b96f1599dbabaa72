/** What the hub and a bus worker say to each other. */
import type { AlarmEvent } from '../collector/alarms/events.ts';
import type { Watch } from '../collector/alarms/watch-list.ts';
import type { BusConfig, Config } from '../collector/config/schema.ts';
import type { BusStatus } from '../collector/polling/health.ts';
import type { Sample } from '../collector/readings.ts';
import type { Entry } from '../collector/storage/journal/entry.ts';

export const STATUS_EVERY = 1000;

/** All that a worker needs. It travels over the IPC channel, which keeps secrets out of the process list. */
export interface Assignment extends Pick<Config, 'site' | 'redis' | 'influx' | 'journal' | 'health'> {
  bus: BusConfig;
  watches: Watch[];
  folder: string;
}

export type Cargo = { kind: 'samples'; entries: Entry<Sample>[] } | { kind: 'events'; entries: Entry<AlarmEvent>[] };

export type ToHub =
  { type: 'ready' } | { type: 'status'; status: BusStatus } | { type: 'store'; id: number; cargo: Cargo };

export type ToWorker =
  | { type: 'start'; assignment: Assignment }
  | { type: 'stop' }
  | { type: 'restate' }
  /** Without an error, the cargo is on the hub's disk. */
  | { type: 'stored'; id: number; error?: string };

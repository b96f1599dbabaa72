/** What an instrument may offer beyond its live values. */

import type { Measurement } from '../records/readings.ts';
import type { LocalTime } from '../time/local-time.ts';

/** Long work, which takes the line in pieces so that polling goes on between them. */
export interface Job {
  /** Throws if the job has been cancelled; a piece that has begun is always finished. */
  hold<T>(piece: () => Promise<T>): Promise<T>;
  progress(done: number, total: number): void;
  /** Lets a long piece end early. */
  signal: AbortSignal;
}

export type Value = string | number;

export interface Setting {
  name: string;
  value: Value;
  unit?: string;
  /** It changes by itself, so it is never compared. */
  volatile?: boolean;
  /** Absent if it cannot be written. Throws a `UsageError` for a value out of range. */
  change?(text: string): Change;
}

export interface Change {
  /** What the setting should read afterwards. */
  value: Value;
  apply(): Promise<void>;
  /** Puts back the very bytes that `apply` replaces. Absent where they cannot be had back, as with a clock. */
  undo?(): Promise<void>;
  /** Replaces the comparison with `value`. `elapsed` is the milliseconds since `apply` was called. */
  isConfirmedBy?(readBack: Value, elapsed: number): boolean;
  /** Replaces the comparison with the old value. */
  isAsBefore?(readBack: Value): boolean;
  /** The device acknowledges first and writes afterwards, so what it shows at once proves nothing. */
  isSlow?: boolean;
  /** Whether the device is answering with old contents, so that even a late reading back proves nothing. */
  isFrozen?(job: Job): Promise<boolean>;
  /** The device has nothing to read back, and its acknowledgement is all the proof there is. */
  writeOnly?: boolean;
  /** The device answers at this address afterwards. */
  movesTo?: number;
  /** It keeps its old address until it has been switched off and on, which `consequences` should say. */
  movesAfterPowerCycle?: boolean;
  /** What else the change does, or what must be changed with it. Each is shown before anything is written. */
  consequences?: string[];
  /** Reads whatever else decides whether the change makes sense. Returns more consequences, or throws a `UsageError`. */
  review?(job: Job): Promise<string[]>;
}

/** Settings that are read together, in one hold of the line. Every name starts with `prefix`. */
export interface SettingGroup {
  prefix: string;
  read(): Promise<Setting[]>;
}

export type TableRow = [level: number, volume: number];

/** A table's two columns as the device keeps them. They can hold what no rows express, so it is these that are saved. */
export type TableBytes = [levels: Buffer, volumes: Buffer];

export interface TableStore {
  /** With their units, where those are known. */
  columns: [string, string];
  mostRows: number;
  /** What else a new table does. */
  consequences: string[];
  read(job: Job): Promise<TableRow[]>;
  encode(rows: TableRow[]): TableBytes;
  decode(bytes: TableBytes): TableRow[];
  /** Reads all that writing `replacement` would overwrite. */
  readBytes(replacement: TableBytes, job: Job): Promise<TableBytes>;
  writeBytes(bytes: TableBytes, job: Job): Promise<void>;
  isFrozen?: Change['isFrozen'];
}

export interface Damage {
  /** In bytes. */
  offset: number;
  problem: string;
}

/** The intact records of a store or a file, oldest first, and what was wrong with the rest. */
export interface Decoded<Item> {
  records: Item[];
  damage: Damage[];
}

export interface ArchiveRecord {
  time: LocalTime;
  measurements: Measurement[];
}

export interface Archive {
  /** Whether gaps are filled from it without being asked. */
  fillsGaps: boolean;
  /** Says what reading it writes to the device, if anything. */
  writes?: string;
  readClock(): Promise<LocalTime>;
  /** May give older records too. */
  read(since: LocalTime, job: Job): Promise<Decoded<ArchiveRecord>>;
}

export interface LogRecord {
  /** Tells this record from every other that the device has made. */
  key: string;
  time: LocalTime;
  text: string;
}

export interface EventLog {
  /** How often it is read without being asked, if at all. */
  every?: number;
  /** Reads what is new since `cursor` was returned; without one, everything. */
  read(cursor: string | undefined, job: Job): Promise<Decoded<LogRecord> & { cursor?: string }>;
}

/** What a device's driver must remember across a crash. */
export interface SavedState {
  get<T>(key: string): T | undefined;
  /** Resolves once the value is on the disk. */
  set(key: string, value: unknown): Promise<void>;
}

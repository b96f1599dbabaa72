import { gunzipSync, gzipSync } from 'node:zlib';
import type { DoubtedSetting } from '../../time/clock-monitor.ts';

/** `run` is new at each opening of a journal, and `seq` rises within it. */
export interface EntryId {
  run: string;
  seq: number;
}

/** Records that were journalled together. */
export interface Entry<Item> extends EntryId {
  records: Item[];
  /** The reader has had newer entries while this one could not be read, so it does not tell of the present. */
  late?: true;
}

/** An entry for a reader that only passes it on, and so need not parse it. */
export interface JsonEntry extends EntryId {
  count: number;
  /** The list of records. */
  json: string;
  late?: true;
}

export function parsed<Item>({ run, seq, json, late }: JsonEntry): Entry<Item> {
  const records = JSON.parse(json);
  return late ? { run, seq, records, late } : { run, seq, records };
}

/** JSON, as it is or gzipped. */
export type Body = string | Uint8Array;

/** An entry as it is kept. */
export interface PackedEntry extends EntryId {
  count: number;
  body: Body;
  doubt?: DoubtedSetting;
}

export interface Want {
  reader: string;
  newestFirst: boolean;
  /** It is given nothing while older entries may lie in a file that cannot be read. */
  waitsForBacklog?: boolean;
  /** The last entry taken may go past it. */
  maxRecords: number;
}

/** What is news in an in-order batch: not what comes a second time, up to the `last` entry taken, nor what is late. */
export function unseen<Item>(entries: Entry<Item>[], last: EntryId | undefined): Entry<Item>[] {
  const repeated = entries.findLastIndex(({ run, seq }) => run === last?.run && seq <= last.seq);
  return entries.slice(repeated + 1).filter(({ late }) => !late);
}

/** Setting up zlib's usual buffers takes longer than all the rest of committing an alarm. */
const SHORT = { under: 2000, options: { level: 1, memLevel: 1, windowBits: 9, chunkSize: 1024 } };

/** gzip is here for its checksum as much as for its size: SQLite does not notice a changed byte inside a value. */
export function zipped(body: Body): Buffer {
  if (typeof body !== 'string') return Buffer.from(body);
  return gzipSync(body, body.length < SHORT.under ? SHORT.options : { level: 1 });
}

/** Undefined if the bytes are damaged. */
export function unzipped(body: Body): string | undefined {
  try {
    return typeof body === 'string' ? body : gunzipSync(body).toString();
  } catch {
    return undefined;
  }
}

export const pack = (value: unknown) => zipped(JSON.stringify(value));

/** Undefined if the bytes are damaged. */
export function unpack<Value>(body: Body): Value | undefined {
  const json = unzipped(body);
  return json === undefined ? undefined : JSON.parse(json);
}

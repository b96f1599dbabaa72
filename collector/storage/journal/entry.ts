import { gunzipSync, gzipSync } from 'node:zlib';

/** Records that were journalled together. `run` is new at each opening of a journal, and `seq` rises within it. */
export interface Entry<Item> {
  run: string;
  seq: number;
  records: Item[];
}

/** An entry as it is kept. */
export interface PackedEntry {
  run: string;
  seq: number;
  count: number;
  body: Buffer;
}

/** gzip is here for its checksum as much as for its size: SQLite does not notice a changed byte inside a value. */
export function pack(value: unknown): Buffer {
  return gzipSync(JSON.stringify(value), { level: 1 });
}

/** Undefined if the bytes are damaged. */
export function unpack<Value>(body: Buffer): Value | undefined {
  try {
    return JSON.parse(gunzipSync(body).toString());
  } catch {
    return undefined;
  }
}

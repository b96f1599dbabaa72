import { JOURNAL_STEPS } from '../../../migrations/index.ts';
import { openMigrated } from '../migrate.ts';
import type { Database } from '../sqlite.ts';
import type { PackedEntry } from './entry.ts';

export interface Want {
  reader: string;
  newestFirst: boolean;
  /** The last entry taken may go past it. */
  maxRecords: number;
}

export type Order = { seq: number; count: number };
const MOST_ENTRIES_AT_ONCE = 500;

/** The tables of one journal, in a file or in memory. An entry stays until every one of its readers has confirmed it. */
export class JournalStore {
  private readonly database: Database;

  constructor(readonly file: string) {
    this.database = openMigrated(file, JOURNAL_STEPS);
    // A commit then survives the process, and costs no wait for the disk; the journal syncs in the background.
    this.database.exec('PRAGMA synchronous = NORMAL; PRAGMA cache_size = -512');
  }

  atomically(work: () => void): void {
    this.database.transaction(work);
  }

  insert({ seq, run, count, body }: PackedEntry, readers: readonly string[]): void {
    if (readers.length === 0) return;
    this.database.run('INSERT OR IGNORE INTO entry VALUES (?, ?, ?, ?)', seq, run, count, body);
    for (const reader of readers)
      this.database.run('INSERT OR IGNORE INTO pending VALUES (?, ?, ?)', reader, seq, count);
  }

  /** What a reader has yet to confirm, leaving out `skip`. */
  pending({ reader, newestFirst }: Want, skip: Iterable<number> = []): Order[] {
    return this.database.all(
      `SELECT seq, count FROM pending WHERE reader = ? AND seq NOT IN (SELECT value FROM json_each(?))
       ORDER BY seq ${newestFirst ? 'DESC' : 'ASC'} LIMIT ${MOST_ENTRIES_AT_ONCE}`,
      reader,
      JSON.stringify([...skip]),
    );
  }

  entry(seq: number): PackedEntry | undefined {
    return readEntry(this.database, seq);
  }

  readersOf(seq: number): string[] {
    return readReaders(this.database, seq);
  }

  confirm(reader: string, seqs: Iterable<number>): void {
    this.database.run(
      'DELETE FROM pending WHERE reader = ? AND seq IN (SELECT value FROM json_each(?))',
      reader,
      JSON.stringify([...seqs]),
    );
  }

  /** Returns the number of records removed. */
  remove(seq: number): number {
    const count = this.database.value('SELECT max(count) FROM pending WHERE seq = ?', seq) ?? 0;
    this.database.run('DELETE FROM pending WHERE seq = ?', seq);
    this.database.run('DELETE FROM entry WHERE seq = ?', seq);
    return count;
  }

  /** Forgets what was waiting for readers that no longer exist. */
  keepOnly(readers: readonly string[]): void {
    const known = this.database.all<{ reader: string }>('SELECT reader FROM backlog WHERE records > 0');
    for (const { reader } of known) {
      if (!readers.includes(reader)) this.database.run('DELETE FROM pending WHERE reader = ?', reader);
    }
  }

  backlog(reader: string): number {
    return this.database.value('SELECT records FROM backlog WHERE reader = ?', reader) ?? 0;
  }

  get oldest(): number | undefined {
    return this.database.value('SELECT min(seq) FROM entry');
  }

  get newest(): number | undefined {
    return this.database.value('SELECT max(seq) FROM entry');
  }

  get bytes(): number {
    return this.database.usedBytes;
  }

  get state(): Buffer | undefined {
    return readState(this.database);
  }

  saveState(body: Buffer): void {
    this.database.run('INSERT OR REPLACE INTO state VALUES (1, ?)', body);
  }

  /** Writes without changing anything. */
  touch(): void {
    this.database.exec(`PRAGMA user_version = ${JOURNAL_STEPS.length}`);
  }

  close(): void {
    this.database.close();
  }
}

/** Drivers return a blob as a Uint8Array or an ArrayBuffer. */
const toBuffer = (blob: Uint8Array | ArrayBuffer) => Buffer.from(new Uint8Array(blob));

export function readEntry(database: Database, seq: number): PackedEntry | undefined {
  const [row] = database.all<PackedEntry>('SELECT seq, run, count, body FROM entry WHERE seq = ?', seq);
  return row && { ...row, body: toBuffer(row.body) };
}

export function readReaders(database: Database, seq: number): string[] {
  return database.all<{ reader: string }>('SELECT reader FROM pending WHERE seq = ?', seq).map(({ reader }) => reader);
}

export function readState(database: Database): Buffer | undefined {
  const body = database.value<Buffer>('SELECT body FROM state');
  return body && toBuffer(body);
}

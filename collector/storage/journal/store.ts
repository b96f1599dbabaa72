import { JOURNAL_STEPS } from '../../../migrations/index.ts';
import { checkFormat, migrate } from '../migrate.ts';
import type { Database } from '../sqlite.ts';
import { type Body, type EntryId, type PackedEntry, unzipped, type Want, zipped } from './entry.ts';

type Row = { seq: number; number?: number | null; run: string; count: number; body: Blob; doubt?: string | null };
/** Drivers return a blob as either. */
type Blob = Uint8Array | ArrayBuffer;

const MOST_ENTRIES_AT_ONCE = 500;
/** A commit writes a whole page of each table and index, for a few bytes in most of them. */
export const PAGE_SIZE = 512;
/** Bytes of log. A checkpoint waits for the disk, and holds up the other journals of the process. */
const CHECKPOINT_AT = 2 * 2 ** 20;

/**
 * The tables of one journal file. An entry stays until every one of its readers has confirmed it. The file is upgraded
 * only by the first write, so that one of an earlier format can be read on a full disk, or when it is damaged.
 */
export class JournalStore {
  format: number;
  /** The size of the file, less its free pages, as of the last `trim`. */
  bytes = 0;
  /** Known after the first write. */
  pageSize = 0;

  /** Confirmations that are not written yet: for each reader, the number of records by the entry's place. */
  private readonly confirmed = new Map<string, Map<number, number>>();
  private isPrepared = false;

  constructor(readonly database: Database) {
    this.format = checkFormat(database, JOURNAL_STEPS);
  }

  /** Until then SQLite may make or replace the files beside the store. */
  get isSettled(): boolean {
    return this.isPrepared && !this.database.isExclusive;
  }

  /** Does `work`, and writes the confirmations, in one transaction. What waits for other `readers` is forgotten. */
  write<Result>(readers: readonly string[], work: () => Result): Result {
    if (!this.isPrepared) this.prepare(readers);
    const result = this.database.transaction(() => {
      for (const [reader, places] of this.confirmed) {
        const sql = 'DELETE FROM pending WHERE reader = ? AND seq IN (SELECT value FROM json_each(?))';
        this.database.run(sql, reader, JSON.stringify([...places.keys()]));
      }
      return work();
    });
    this.confirmed.clear();
    return result;
  }

  /** Adds an entry as the newest, unless it is there already. */
  insert({ run, seq, count, body, doubt }: PackedEntry, readers: readonly string[]): void {
    if (readers.length === 0) return;
    const values = [run, seq, count, zipped(body), doubt ? JSON.stringify(doubt) : null];
    const sql = 'INSERT OR IGNORE INTO entry (run, number, count, body, doubt) VALUES (?, ?, ?, ?, ?)';
    if (this.database.run(sql, ...values) === 0) return;
    for (const reader of readers)
      this.database.run('INSERT INTO pending VALUES (?, (SELECT max(seq) FROM entry), ?)', reader, count);
  }

  /** Removes the entries of a run that follow this one. */
  removeAfter({ run, seq }: EntryId): void {
    const following = `SELECT seq FROM entry WHERE run = ? AND ${this.number} > ?`;
    this.database.run(`DELETE FROM pending WHERE seq IN (${following})`, run, seq);
  }

  /** Drops the oldest entries until the rest fit, and returns the number of records that they held. */
  trim(maxBytes: number): number {
    let dropped = 0;
    for (this.bytes = this.database.usedBytes; this.bytes > maxBytes; this.bytes = this.database.usedBytes) {
      const [oldest = 0, newest = 0] = [this.bound('min', 'entry'), this.bound('max', 'entry')];
      if (oldest === newest) break;
      dropped += this.database.value('SELECT max(count) FROM pending WHERE seq = ?', oldest) ?? 0;
      this.database.run('DELETE FROM pending WHERE seq = ?', oldest);
      this.database.run('DELETE FROM entry WHERE seq = ?', oldest);
    }
    return dropped;
  }

  saveState(body: Body): void {
    this.database.run('INSERT OR REPLACE INTO state VALUES (1, ?)', zipped(body));
  }

  /** Writes without changing anything. */
  touch(): void {
    this.database.exec(`PRAGMA user_version = ${this.format}`);
  }

  /** Counts at once, and is written with the next `write`. */
  confirm(reader: string, { run, seq }: EntryId): void {
    if (this.format === 0) return;
    const [row] = this.database.all<Pick<Row, 'seq' | 'count'>>(
      `SELECT seq, count FROM pending
       WHERE reader = ? AND seq = (SELECT seq FROM entry WHERE run = ? AND ${this.number} = ?)`,
      this.storedAs(reader),
      run,
      seq,
    );
    if (row) this.confirmed.set(reader, (this.confirmed.get(reader) ?? new Map()).set(row.seq, row.count));
  }

  /** What a reader has yet to confirm, leaving out the entries of a run that follow `upTo`. */
  pending({ reader, newestFirst, maxRecords }: Want, upTo: EntryId): PackedEntry[] {
    if (this.format === 0) return [];
    const rows = this.database.all<Pick<Row, 'seq' | 'count'>>(
      `SELECT seq, count FROM pending WHERE reader = ? AND seq NOT IN (SELECT value FROM json_each(?))
       AND seq NOT IN (SELECT seq FROM entry WHERE run = ? AND ${this.number} > ?)
       ORDER BY seq ${newestFirst ? 'DESC' : 'ASC'} LIMIT ${MOST_ENTRIES_AT_ONCE}`,
      this.storedAs(reader),
      JSON.stringify([...(this.confirmed.get(reader)?.keys() ?? [])]),
      upTo.run,
      upTo.seq,
    );
    const entries: PackedEntry[] = [];
    let records = 0;
    for (const { seq, count } of rows) {
      if (records >= maxRecords) break;
      const entry = this.entryAt(seq);
      if (!entry) throw new Error(`entry ${seq} is corrupt`);
      entries.push(entry);
      records += count;
    }
    return entries;
  }

  /** Undefined if there is none, or its body is damaged. */
  entryAt(place: number): PackedEntry | undefined {
    const [row] = this.database.all<Row>('SELECT * FROM entry WHERE seq = ?', place);
    const body = row && unzipped(new Uint8Array(row.body));
    if (!row || body === undefined) return undefined;
    const doubt = row.doubt ? JSON.parse(row.doubt) : undefined;
    return { run: row.run, seq: row.number ?? row.seq, count: row.count, body, doubt };
  }

  /** Which of `readers` have yet to confirm the entry at this place. */
  readersAt(place: number, readers: readonly string[]): string[] {
    const rows = this.database.all<{ reader: string }>('SELECT reader FROM pending WHERE seq = ?', place);
    const isPending = (reader: string) => rows.some((row) => row.reader === this.storedAs(reader));
    return readers.filter((reader) => isPending(reader) && !this.confirmed.get(reader)?.has(place));
  }

  bound(which: 'min' | 'max', table: 'entry' | 'pending'): number | undefined {
    return this.database.value(`SELECT ${which}(seq) FROM ${table}`);
  }

  backlog(readers: readonly string[]): Record<string, number> {
    const sql = 'SELECT reader, records FROM backlog';
    const rows = this.format === 0 ? [] : this.database.all<{ reader: string; records: number }>(sql);
    const recordsFor = (reader: string) => {
      const written = rows.find((row) => row.reader === this.storedAs(reader))?.records ?? 0;
      return [...(this.confirmed.get(reader)?.values() ?? [])].reduce((left, count) => left - count, written);
    };
    return Object.fromEntries(readers.map((reader) => [reader, recordsFor(reader)]));
  }

  /** As JSON. */
  get state(): string | undefined {
    const [row] = this.format === 0 ? [] : this.database.all<{ body: Blob }>('SELECT body FROM state');
    const state = row && unzipped(new Uint8Array(row.body));
    if (row && state === undefined) throw new Error('the state is corrupt');
    return state;
  }

  /** How SQL names an entry's number within its run. */
  private get number(): string {
    return this.format < 2 ? 'seq' : 'coalesce(number, seq)';
  }

  /** In format 1 the hub read for the watch too. */
  private storedAs(reader: string): string {
    return this.format < 2 && reader === 'watch' ? 'hub' : reader;
  }

  private prepare(readers: readonly string[]): void {
    // A commit then survives the process, and costs no wait for the disk; the journal syncs in the background.
    this.database.exec(`PRAGMA page_size = ${PAGE_SIZE}; PRAGMA synchronous = NORMAL; PRAGMA cache_size = -512`);
    migrate(this.database, JOURNAL_STEPS);
    this.format = JOURNAL_STEPS.length;
    this.pageSize = this.database.value('PRAGMA page_size') ?? PAGE_SIZE;
    this.database.exec(`PRAGMA wal_autocheckpoint = ${CHECKPOINT_AT / this.pageSize}`);
    for (const { reader } of this.database.all<{ reader: string }>('SELECT reader FROM backlog WHERE records > 0')) {
      if (!readers.includes(reader)) this.database.run('DELETE FROM pending WHERE reader = ?', reader);
    }
    this.isPrepared = true;
  }
}

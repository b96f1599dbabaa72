import { type BigIntStats, closeSync, fstatSync, openSync, rmSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { orNothing } from '../../platform/or-nothing.ts';
import { Database } from '../sqlite.ts';
import {
  closeDescriptors,
  type Descriptors,
  isHeader,
  openDescriptors,
  PageFile,
  readHeader,
} from './salvage/page-file.ts';
import { writeSeriesCopy } from './salvage/series-copy.ts';
import { PARTS } from './salvage/set-aside-file.ts';
import { HistoryWriter } from './writer.ts';

/** What has been done to the files behind SQLite's back, which would go on writing to them. */
export type Interference =
  | 'deleted'
  /** The name now leads to another file. */
  | 'replaced'
  /** The same file now holds another database, or none. */
  | 'overwritten'
  | 'header-damaged'
  | 'wal-damaged'
  /** The log or its index was deleted or replaced. */
  | 'wal-deleted'
  /** Written to by something else, perhaps harmlessly. */
  | 'touched';

const statOf = (path: string) => statSync(path, { bigint: true, throwIfNoEntry: false });
const versionOf = (stats?: BigIntStats) => `${stats?.size} ${stats?.mtimeNs}`;

/** A history that is open for writing, and a watch on its files. */
export class OpenHistory {
  readonly writer: HistoryWriter;
  readonly descriptors: Descriptors;

  private inodes: Record<string, bigint | undefined>;
  private left: ReturnType<OpenHistory['look']>;
  private dataVersion?: number;
  private lastCopiedSeries?: number;

  constructor(private readonly file: string) {
    this.writer = new HistoryWriter(file);
    try {
      this.dataVersion = this.writer.database.value('PRAGMA data_version');
      this.descriptors = openDescriptors(file);
    } catch (error) {
      this.writer.close();
      throw error;
    }
    this.inodes = this.presentInodes();
    this.left = this.look();
  }

  /** The files are noted as the work leaves them, so any later change is another's. */
  use<Result>(work: (writer: HistoryWriter) => Result): Result {
    try {
      return work(this.writer);
    } finally {
      this.left = this.look();
    }
  }

  interference(): Interference | undefined {
    const inodes = this.presentInodes();
    if (inodes[''] !== this.inodes['']) return inodes[''] === undefined ? 'deleted' : 'replaced';
    const [now, left] = [this.look(), this.left];
    if (!isHeader(now.header)) return now.header.length === 0 ? 'overwritten' : 'header-damaged';
    if (PARTS.some((part) => inodes[part] !== this.inodes[part])) return 'wal-deleted';
    if (now.database === left.database && now.wal === left.wal) return undefined;
    // Another SQLite connection may write too, and then this one is told of it.
    const before = this.dataVersion;
    this.dataVersion = this.writer.database.value('PRAGMA data_version');
    if (this.dataVersion !== before) return 'touched';
    const pages = new PageFile(this.descriptors);
    if (pages.hasGaps || now.walSize < left.walSize) return 'wal-damaged';
    const isCheckpointed = pages.wal.offsets.has(1) && pages.read(1)?.subarray(0, now.header.length).equals(now.header);
    return now.header.equals(left.header) || isCheckpointed ? 'touched' : 'overwritten';
  }

  /** Does nothing unless series have been added. */
  copySeries(): void {
    const last = this.writer.database.value('SELECT max(id) FROM series') ?? 0;
    if (last !== this.lastCopiedSeries && writeSeriesCopy(this.writer.database, this.descriptors))
      this.lastCopiedSeries = last;
  }

  /** Moves the log that is still open into the database, and begins another. Throws if a reader has the old one open. */
  renewWal(): void {
    const { database } = this.writer;
    this.use(() => database.exec('PRAGMA journal_mode = DELETE; PRAGMA journal_mode = WAL'));
    this.dataVersion = database.value('PRAGMA data_version');
    const wal = openSync(`${this.file}-wal`, 'r');
    if (this.descriptors.wal !== undefined) closeSync(this.descriptors.wal);
    this.descriptors.wal = wal;
    this.inodes = { ...this.presentInodes(), '': this.inodes[''] };
    this.left = this.look();
  }

  /** Takes the name from those of its files that still have one, so that none is taken for a part of the next history. */
  unlink(): void {
    const inodes = this.presentInodes();
    for (const part of PARTS) if (inodes[part] === this.inodes[part]) rmSync(this.file + part, { force: true });
  }

  close(): void {
    this.writer.close();
    closeDescriptors(this.descriptors);
  }

  /** The last connection to close would move the log into the database, unless it is one that may not write. */
  closeUntouched(): void {
    const reader = orNothing(() => new Database(`${pathToFileURL(this.file)}?mode=ro`));
    // It takes its lock even if it finds nothing to read.
    orNothing(() => reader?.exec('PRAGMA user_version'));
    try {
      this.close();
    } finally {
      reader?.close();
    }
  }

  private presentInodes(): Record<string, bigint | undefined> {
    return Object.fromEntries(PARTS.map((part) => [part, statOf(this.file + part)?.ino]));
  }

  private look() {
    const [database, wal] = [this.descriptors.database, this.descriptors.wal].map((descriptor) =>
      descriptor === undefined ? undefined : fstatSync(descriptor, { bigint: true }),
    );
    const header = readHeader(this.descriptors.database);
    return { header, database: versionOf(database), wal: versionOf(wal), walSize: wal?.size ?? 0n };
  }
}

import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  truncateSync,
} from 'node:fs';
import { JOURNAL_STEPS } from '../../../migrations/index.ts';
import { orNothing } from '../../platform/or-nothing.ts';
import { messageOf } from '../../words/errors.ts';
import { checkFormat } from '../migrate.ts';
import { Database } from '../sqlite.ts';
import { markerOf, SUFFIXES } from './files.ts';
import { JournalStore, PAGE_SIZE } from './store.ts';

/** Short, as the other journals of the process wait meanwhile. */
export const BUSY_TIMEOUT = 50;
/** Damage inside a larger file shows when that part is next read or written. */
const CHECKED_WHOLE_UP_TO = 256 * 2 ** 10;
const STORE_HEADER = Buffer.from('SQLite format 3\0');
const LOG_HEADER = Buffer.from([0x37, 0x7f, 0x06]);

/** Closing any descriptor of a file drops all the locks that the process has on it, so these stay until it is given up. */
const descriptors = new Map<string, number>();

const statOf = (path: string) => orNothing(() => statSync(path, { bigint: true }));

/** SQLite would open a file that it may not write, and never find out that it may again. */
export function checkAccess(path: string): void {
  for (const suffix of SUFFIXES.filter((one) => existsSync(path + one)))
    accessSync(path + suffix, constants.R_OK | constants.W_OK);
}

/** A journal file that is in use, and the means to tell what others have done to it. SQLite itself would carry on. */
export class OpenFile {
  readonly store: JournalStore;

  private readonly descriptor: number;
  private readonly inodes = new Map<string, bigint | undefined>();
  private sharedBytes = 0n;

  constructor(
    readonly path: string,
    readonly generation: number,
  ) {
    checkAccess(path);
    const database = Database.open(path, BUSY_TIMEOUT);
    try {
      this.store = new JournalStore(database);
      if (this.store.format === 0 && existsSync(markerOf(path))) throw new Error('the file is corrupt: it is empty');
      this.descriptor = descriptorOf(path);
    } catch (error) {
      database.close();
      throw error;
    }
    this.noteFiles(SUFFIXES);
  }

  /** Whether it has the larger pages of an earlier release, and little enough in it to copy. */
  get isWorthRenewing(): boolean {
    return this.store.pageSize > PAGE_SIZE && this.store.bytes <= CHECKED_WHOLE_UP_TO;
  }

  /** Whether one of its files is still the one at its path. */
  isAt(suffix: string): boolean {
    return statOf(this.path + suffix)?.ino === this.inodes.get(suffix);
  }

  /** Must be asked before each use of the store. */
  isUsable(): boolean {
    const shared = statOf(`${this.path}-shm`);
    if (shared?.ino !== this.inodes.get('-shm')) return false;
    if (shared && shared.size < this.sharedBytes) {
      // SQLite has it mapped into memory, and touching the part that was cut off would kill the process.
      truncateSync(`${this.path}-shm`, Number(this.sharedBytes));
      this.inodes.delete('-shm');
      return false;
    }
    this.sharedBytes = shared?.size ?? 0n;
    return true;
  }

  isInPlace(): boolean {
    return this.isAt('') && this.isAt('-wal');
  }

  write<Result>(readers: readonly string[], work: () => Result): Result {
    const { isSettled } = this.store;
    try {
      return this.store.write(readers, work);
    } finally {
      if (!isSettled) this.noteFiles(['-wal', '-shm']);
    }
  }

  /** Throws if it is damaged, or has been upgraded by a newer Tankwatch. */
  verify(): void {
    const { database } = this.store;
    if (!startsWith(this.descriptor, STORE_HEADER, this.store.format === 0) || !this.isLogSound())
      throw new Error('a header is corrupt');
    checkFormat(database, JOURNAL_STEPS);
    if (database.usedBytes > CHECKED_WHOLE_UP_TO) return;
    try {
      // Otherwise it would be the cache that is checked.
      database.exec('PRAGMA shrink_memory');
      if (database.value<string>('PRAGMA quick_check(1)') === 'ok') return;
    } catch (error) {
      if (/locked/.test(messageOf(error))) throw error;
    }
    throw new Error('a page is corrupt');
  }

  /** Takes its log away from a file that has been put in its place, which SQLite would read as one with it. */
  withdrawLog(): void {
    for (const suffix of ['-wal', '-shm']) if (this.isAt(suffix)) rmSync(this.path + suffix, { force: true });
  }

  close(): void {
    orNothing(() => this.store.database.close());
  }

  /** Closes a file that will not be opened again. */
  giveUp(): void {
    this.close();
    if (descriptors.get(this.path) === this.descriptor && descriptors.delete(this.path)) closeSync(this.descriptor);
  }

  private noteFiles(suffixes: string[]): void {
    for (const suffix of suffixes) this.inodes.set(suffix, statOf(this.path + suffix)?.ino);
    this.sharedBytes = statOf(`${this.path}-shm`)?.size ?? 0n;
  }

  private isLogSound(): boolean {
    const log = orNothing(() => openSync(`${this.path}-wal`, 'r'));
    if (log === undefined) return true;
    try {
      return startsWith(log, LOG_HEADER, true);
    } finally {
      closeSync(log);
    }
  }
}

function descriptorOf(path: string): number {
  const known = descriptors.get(path);
  if (known !== undefined && fstatSync(known, { bigint: true }).ino === statOf(path)?.ino) return known;
  if (known !== undefined && descriptors.delete(path)) closeSync(known);
  const descriptor = openSync(path, 'r');
  descriptors.set(path, descriptor);
  return descriptor;
}

function startsWith(descriptor: number, header: Buffer, mayBeEmpty: boolean): boolean {
  const found = Buffer.alloc(header.length);
  const length = readSync(descriptor, found, 0, found.length, 0);
  return length === 0 ? mayBeEmpty : found.equals(header);
}

import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { readWal, type Wal } from './wal.ts';

const MAGIC = Buffer.from('SQLite format 3\0');
const HEADER = { size: 100, pageSize: 16, userVersion: 60 };
const DEFAULT_PAGE_SIZE = 4096;

/**
 * A database and its log, held open for reading, and undefined where there is no such file. Closing any descriptor of
 * a database drops the locks that SQLite holds on it in this process, so these must outlast the connection.
 */
export interface Descriptors {
  database?: number;
  wal?: number;
}

export function openDescriptors(file: string, database?: number): Descriptors {
  const open = (path: string) =>
    statSync(path, { throwIfNoEntry: false })?.isFile() ? openSync(path, 'r') : undefined;
  const wal = open(`${file}-wal`);
  try {
    return { database: database ?? open(file), wal };
  } catch (error) {
    closeDescriptors({ wal });
    throw error;
  }
}

export function closeDescriptors({ database, wal }: Descriptors): void {
  for (const descriptor of [database, wal]) if (descriptor !== undefined) closeSync(descriptor);
}

/** As much of it as the file has. */
export function readHeader(database: number | undefined): Buffer {
  const header = Buffer.alloc(HEADER.size);
  return header.subarray(0, database === undefined ? 0 : readSync(database, header, 0, HEADER.size, 0));
}

export const isHeader = (bytes: Buffer) => bytes.length >= HEADER.size && bytes.subarray(0, MAGIC.length).equals(MAGIC);

/** The pages of a database as its log leaves them, read without SQLite: nothing is locked, written or created. */
export class PageFile {
  readonly pageSize: number;
  readonly pageCount: number;
  readonly wal: Wal;

  constructor(private readonly descriptors: Descriptors) {
    const { database, wal } = descriptors;
    const header = readHeader(database);
    const declared = isHeader(header) ? header.readUInt16BE(HEADER.pageSize) : 0;
    this.pageSize = declared >= 512 && Number.isInteger(Math.log2(declared)) ? declared : DEFAULT_PAGE_SIZE;
    this.wal = readWal(wal, this.pageSize);
    const size = database === undefined ? 0 : fstatSync(database).size;
    this.pageCount = Math.max(Math.floor(size / this.pageSize), this.wal.pageCount);
  }

  /** Whether commits are missing from the log, so that some pages are older than those that point to them. */
  get hasGaps(): boolean {
    return this.wal.isHeaderBroken || this.wal.commitsAfterBreak > 0;
  }

  /** The number of migrations that the file has had, unless its header is gone. */
  get format(): number | undefined {
    const first = this.read(1);
    return first && isHeader(first) ? first.readInt32BE(HEADER.userVersion) : undefined;
  }

  /** Pages count from 1. Undefined for one that is cut off, or lies on a bad sector. */
  read(number: number): Buffer | undefined {
    const inWal = this.wal.offsets.get(number);
    const descriptor = inWal === undefined ? this.descriptors.database : this.descriptors.wal;
    if (descriptor === undefined || number < 1 || number > this.pageCount) return undefined;
    const page = Buffer.allocUnsafe(this.pageSize);
    try {
      const length = readSync(descriptor, page, 0, page.length, inWal ?? (number - 1) * page.length);
      return length === page.length ? page : undefined;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EIO') return undefined;
      throw error;
    }
  }
}

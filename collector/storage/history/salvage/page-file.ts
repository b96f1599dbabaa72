import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { orNothing } from '../../../platform/or-nothing.ts';
import { readWal, type Wal } from './wal.ts';

const MAGIC = Buffer.from('SQLite format 3\0');
const HEADER = { size: 100, pageSize: 16, userVersion: 60 };
const WAL_PAGE_SIZE_AT = 8;
const PROBED_BYTES = 4 * 2 ** 20;
/** For a new file. A commit rewrites whole pages, and a block leaves part of one unused. */
export const PAGE_SIZE = 1024;
export const FORMAT_1_PAGE_SIZE = 4096;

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

/** For a file without its header. Its log may say, or else the size at which more pages of b-trees are found. */
function likelyPageSize({ database, wal }: Descriptors): number {
  const start = (descriptor: number | undefined, length: number) => {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(
      0,
      descriptor === undefined ? 0 : (orNothing(() => readSync(descriptor, bytes, 0, length, 0)) ?? 0),
    );
  };
  const [bytes, walHeader] = [start(database, PROBED_BYTES), start(wal, WAL_PAGE_SIZE_AT + 4)];
  const ofWal = orNothing(() => walHeader.readUInt32BE(WAL_PAGE_SIZE_AT));
  if (ofWal === PAGE_SIZE || ofWal === FORMAT_1_PAGE_SIZE) return ofWal;
  const beginsPage = (at: number, size: number) => {
    const [type, cells, content] = [bytes.readUInt8(at), bytes.readUInt16BE(at + 3), bytes.readUInt16BE(at + 5)];
    const firstCell = bytes.readUInt16BE(at + (type < 10 ? 12 : 8));
    return (
      [2, 5, 10, 13].includes(type) && cells > 0 && content >= 8 + 2 * cells && firstCell >= content && firstCell < size
    );
  };
  let lead = 0;
  for (let at = PAGE_SIZE; at + PAGE_SIZE <= bytes.length; at += PAGE_SIZE) {
    if (beginsPage(at, PAGE_SIZE)) lead += 1;
    else if (at % FORMAT_1_PAGE_SIZE === 0 && beginsPage(at, FORMAT_1_PAGE_SIZE)) lead -= 1;
  }
  return lead < 0 ? FORMAT_1_PAGE_SIZE : PAGE_SIZE;
}

/** The pages of a database as its log leaves them, read without SQLite: nothing is locked, written or created. */
export class PageFile {
  readonly pageSize: number;
  readonly pageCount: number;
  readonly wal: Wal;

  constructor(private readonly descriptors: Descriptors) {
    const { database, wal } = descriptors;
    const header = readHeader(database);
    const declared = isHeader(header) ? header.readUInt16BE(HEADER.pageSize) : 0;
    this.pageSize = declared >= 512 && Number.isInteger(Math.log2(declared)) ? declared : likelyPageSize(descriptors);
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

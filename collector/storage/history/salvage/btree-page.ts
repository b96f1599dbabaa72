/** Decodes SQLite's pages (sqlite.org/fileformat2.html, sections 1.5 to 2.1). They have no checksum, so every length must add up. */
import { isUtf8 } from 'node:buffer';
import type { PageFile } from './page-file.ts';

export type Value = number | string | Buffer | null;

export interface Row {
  /** 0 in an index, or a table without row ids. */
  rowid: number;
  values: Value[];
}

export interface BtreePage {
  hasRowids: boolean;
  /** Empty in a leaf. */
  children: number[];
  /** The interior pages of a tree without row ids hold rows too. */
  rows: Row[];
  /** Rows left out, as their text or their overflow pages are damaged. */
  spoiltRows: number;
}

const PAGE_TYPES: Record<number, { isLeaf: boolean; hasRowids: boolean }> = {
  2: { isLeaf: false, hasRowids: false },
  5: { isLeaf: false, hasRowids: true },
  10: { isLeaf: true, hasRowids: false },
  13: { isLeaf: true, hasRowids: true },
};
/** By serial type, up to the float. */
const NUMBER_SIZES = [0, 1, 2, 3, 4, 6, 8, 8];
const SMALLEST_CELL = 4;
const MOST_PAYLOAD = 2 ** 27;

/** Reads past the end throw a `RangeError`, as does all else that shows a page to be malformed. */
class ByteReader {
  constructor(
    readonly bytes: Buffer,
    public at: number,
  ) {}

  /** Returns where the bytes passed over begin. */
  skip(length: number): number {
    this.at += length;
    if (this.at > this.bytes.length) throw new RangeError('past the end');
    return this.at - length;
  }

  uint32(): number {
    return this.bytes.readUInt32BE(this.skip(4));
  }

  varint(): number {
    for (let value = 0; ; ) {
      const byte = this.bytes.readUInt8(this.at++);
      value = value * 128 + (byte & 127);
      if (byte < 128) return value;
    }
  }
}

/** Undefined unless it is a whole page of a b-tree. */
export function readBtreePage(file: PageFile, number: number, mostRows = Number.POSITIVE_INFINITY) {
  const bytes = file.read(number);
  try {
    return bytes && decodePage(file, bytes, mostRows);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The free pages that a page lists, if it is a trunk of the free list. They are left with the rows that they last held. */
export function freePagesIn(file: PageFile, number: number): number[] {
  const bytes = file.read(number);
  if (!bytes || bytes.readUInt32BE(0) > file.pageCount || bytes.readUInt32BE(4) > bytes.length / 4 - 2) return [];
  const listed = Array.from({ length: bytes.readUInt32BE(4) }, (_, index) => bytes.readUInt32BE(8 + 4 * index));
  return listed.includes(0) ? [] : listed;
}

function decodePage(file: PageFile, bytes: Buffer, mostRows: number): BtreePage | undefined {
  const type = PAGE_TYPES[bytes.readUInt8(0)];
  if (!type) return undefined;
  const { isLeaf, hasRowids } = type;
  const page: BtreePage = { hasRowids, children: [], rows: [], spoiltRows: 0 };
  const [cellCount, contentStart] = [bytes.readUInt16BE(3), bytes.readUInt16BE(5)];
  let accounted = unusedBytes(bytes);
  for (let index = 0; index < cellCount; index++) {
    const start = bytes.readUInt16BE((isLeaf ? 8 : 12) + 2 * index);
    if (start < contentStart) return undefined;
    const cell = new ByteReader(bytes, start);
    if (!isLeaf) page.children.push(cell.uint32());
    const size = isLeaf || !hasRowids ? cell.varint() : undefined;
    const rowid = hasRowids ? cell.varint() : 0;
    const payload = size === undefined ? undefined : readPayload(file, cell, size, hasRowids);
    accounted += Math.max(SMALLEST_CELL, cell.at - start);
    if (size === undefined || page.rows.length >= mostRows) continue;
    const values = payload && decodeRecord(payload);
    if (values) page.rows.push({ rowid, values });
    else page.spoiltRows += 1;
  }
  if (!isLeaf) page.children.push(bytes.readUInt32BE(8));
  return accounted === bytes.length - contentStart ? page : undefined;
}

/** The fragments, and the chain of free blocks. */
function unusedBytes(bytes: Buffer): number {
  let sum = bytes.readUInt8(7);
  for (let block = bytes.readUInt16BE(1), previous = 0; block !== 0; block = bytes.readUInt16BE(block)) {
    if (block <= previous) throw new RangeError('free blocks out of order');
    sum += bytes.readUInt16BE(block + 2);
    previous = block;
  }
  return sum;
}

/** Undefined if the part of it that overflows the page is damaged. */
function readPayload(file: PageFile, cell: ByteReader, size: number, hasRowids: boolean): Buffer | undefined {
  const { pageSize } = file;
  const share = (parts: number) => Math.floor(((pageSize - 12) * parts) / 255) - 23;
  const [least, most] = [share(32), hasRowids ? pageSize - 35 : share(64)];
  if (size <= most) return cell.bytes.subarray(cell.skip(size), cell.at);
  if (size > MOST_PAYLOAD) throw new RangeError('no row is so large');
  const filling = least + ((size - least) % (pageSize - 4));
  const local = filling <= most ? filling : least;
  const parts = [cell.bytes.subarray(cell.skip(local), cell.at)];
  let next = cell.uint32();
  for (let left = size - local; left > 0; left -= pageSize - 4) {
    const overflow = file.read(next);
    if (!overflow) return undefined;
    parts.push(overflow.subarray(4));
    next = overflow.readUInt32BE(0);
  }
  return next === 0 ? Buffer.concat(parts, size) : undefined;
}

/** Undefined if a text is damaged. */
function decodeRecord(payload: Buffer): Value[] | undefined {
  const header = new ByteReader(payload, 0);
  const headerSize = header.varint();
  const body = new ByteReader(payload, headerSize);
  const values: (Value | undefined)[] = [];
  while (header.at < headerSize) values.push(decodeValue(header.varint(), body));
  if (header.at !== headerSize || body.at !== payload.length) throw new RangeError('the record does not fill its cell');
  return values.includes(undefined) ? undefined : (values as Value[]);
}

function decodeValue(serialType: number, body: ByteReader): Value | undefined {
  const { bytes } = body;
  if (serialType === 0) return null;
  if (serialType === 8 || serialType === 9) return serialType - 8;
  const size = NUMBER_SIZES[serialType];
  if (size !== undefined) {
    const at = body.skip(size);
    if (serialType === 7) return bytes.readDoubleBE(at);
    return size === 8 ? Number(bytes.readBigInt64BE(at)) : bytes.readIntBE(at, size);
  }
  if (serialType < 12) throw new RangeError('no value has this type');
  if (serialType % 2 === 0) return bytes.subarray(body.skip((serialType - 12) / 2), body.at);
  const start = body.skip((serialType - 13) / 2);
  const text = bytes.toString('utf8', start, body.at);
  const isSpoilt = text.includes('\0\0') || (text.includes('\ufffd') && !isUtf8(bytes.subarray(start, body.at)));
  return isSpoilt ? undefined : text;
}

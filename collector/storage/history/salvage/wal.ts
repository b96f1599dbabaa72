/** Reads a write-ahead log (sqlite.org/fileformat2.html, section 4), going on past damage, where SQLite silently stops. */
import { fstatSync, readSync } from 'node:fs';
import { endianness } from 'node:os';

const HEADER = 32;
const FRAME_HEADER = 24;
const IS_LITTLE_ENDIAN = endianness() === 'LE';

export interface Wal {
  /** Where the latest committed version of each page lies in the log. */
  offsets: Map<number, number>;
  /** The size of the database in pages, as of the last commit. */
  pageCount: number;
  /** The commits that follow a broken frame. A power cut can tear the last transaction, and so leave one. */
  commitsAfterBreak: number;
  isHeaderBroken: boolean;
}

type Checksum = [number, number];

export function readWal(descriptor: number | undefined, pageSize: number): Wal {
  const wal: Wal = { offsets: new Map(), pageCount: 0, commitsAfterBreak: 0, isHeaderBroken: false };
  if (descriptor === undefined || fstatSync(descriptor).size <= HEADER) return wal;
  const header = Buffer.alloc(HEADER);
  readSync(descriptor, header, 0, HEADER, 0);
  wal.isHeaderBroken = header.readUInt32BE(0) === 0 || !endsWith(header, checksum(header.subarray(0, 24), [0, 0]));
  // The salt tells this pass through the file from the frames that earlier passes left.
  let salt = wal.isHeaderBroken ? undefined : header.readBigUInt64BE(16);
  let previous = storedChecksum(header);
  let isBroken = wal.isHeaderBroken;
  const uncommitted = new Map<number, number>();
  const frame = Buffer.alloc(FRAME_HEADER + pageSize);
  const [head, content] = [frame.subarray(0, FRAME_HEADER), frame.subarray(FRAME_HEADER)];
  for (let at = HEADER; readSync(descriptor, frame, 0, frame.length, at) === frame.length; at += frame.length) {
    const [page, pageCount] = [head.readUInt32BE(0), head.readUInt32BE(4)];
    const isSound = page > 0 && endsWith(head, checksum(content, checksum(head.subarray(0, 8), previous)));
    previous = storedChecksum(head);
    if (isSound) salt ??= head.readBigUInt64BE(8);
    if (!isSound || salt !== head.readBigUInt64BE(8)) {
      isBroken = true;
      continue;
    }
    uncommitted.set(page, at + FRAME_HEADER);
    if (pageCount === 0) continue;
    for (const [number, offset] of uncommitted) wal.offsets.set(number, offset);
    uncommitted.clear();
    wal.pageCount = pageCount;
    if (isBroken) wal.commitsAfterBreak += 1;
  }
  return wal;
}

/** SQLite sums words in the byte order of its machine. */
function checksum(bytes: Buffer, [first, second]: Checksum): Checksum {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += 8) {
    first = (first + words.getUint32(at, IS_LITTLE_ENDIAN) + second) >>> 0;
    second = (second + words.getUint32(at + 4, IS_LITTLE_ENDIAN) + first) >>> 0;
  }
  return [first, second];
}

const storedChecksum = (head: Buffer): Checksum => [
  head.readUInt32BE(head.length - 8),
  head.readUInt32BE(head.length - 4),
];

const endsWith = (head: Buffer, expected: Checksum) => storedChecksum(head).every((word, at) => word === expected[at]);

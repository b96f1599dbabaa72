/**
 * Unpacks the zip that an XLSX file is. SheetJS's own unpacker has no limit on size and can run for ever on damaged
 * data, so zlib does the work. Offsets are those of PKWARE's APPNOTE, section 4.3.
 */
import { crc32, inflateRawSync } from 'node:zlib';

const LARGEST_UNPACKED = 60 * 2 ** 20;
const MOST_ENTRIES = 2000;
const END_OF_DIRECTORY = Buffer.from('PK\x05\x06');
const STORED = 0;

/** The contents by path. Throws on a damaged archive, and on one that expands past the limit. */
export function unzip(zip: Buffer): Map<string, Buffer> {
  const end = zip.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0) throw new Error('it is cut short');
  const count = zip.readUInt16LE(end + 10);
  if (count > MOST_ENTRIES) throw new Error(`it has more than the limit of ${MOST_ENTRIES} parts`);

  const contents = new Map<string, Buffer>();
  let room = LARGEST_UNPACKED;
  let entry = zip.readUInt32LE(end + 16);
  for (let index = 0; index < count; index++) {
    const nameEnd = entry + 46 + zip.readUInt16LE(entry + 28);
    const content = unpack(zip, entry, room);
    room -= content.length;
    contents.set(zip.toString('utf8', entry + 46, nameEnd), content);
    entry = nameEnd + zip.readUInt16LE(entry + 30) + zip.readUInt16LE(entry + 32);
  }
  return contents;
}

function unpack(zip: Buffer, entry: number, room: number): Buffer {
  const header = zip.readUInt32LE(entry + 42);
  const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
  const packed = zip.subarray(start, start + zip.readUInt32LE(entry + 20));
  const content = zip.readUInt16LE(entry + 10) === STORED ? packed : inflateWithin(packed, room);
  if (!content || content.length > room) {
    throw new Error(`it unpacks to more than the limit of ${LARGEST_UNPACKED / 2 ** 20} MB`);
  }
  // Damage can change a digit and leave the rest readable.
  if (crc32(content) !== zip.readUInt32LE(entry + 16)) throw new Error('it is damaged');
  return content;
}

/** The size that an entry declares is not trusted. */
function inflateWithin(packed: Buffer, room: number): Buffer | undefined {
  try {
    return inflateRawSync(packed, { maxOutputLength: room + 1 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw new Error('it is damaged');
  }
}

/** Reads a user's text file of any size a line at a time, in the encodings that `decodeText` takes. */
import { isAscii } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { UsageError } from '../words/errors.ts';
import { detectEncoding, isMostlyUtf8, openUserFile } from './user-files.ts';

const PIECE = 2 ** 16;
/** Enough to show UTF-16, and too little to reach the zeros that a power cut leaves in a file. */
const HEAD = 64;
const NOT_TEXT: [start: RegExp, what: string][] = [
  [/^(504b0304|d0cf11e0)/, 'a workbook or a zip archive; save the readings as CSV'],
  [/^1f8b/, 'compressed; unpack it first'],
  [/^50415231/, 'a Parquet file; export the readings as JSON Lines or CSV'],
];

/** A longer line comes cut, but still longer than this. */
export const LONGEST_LINE = 20_000;

/** A byte that belongs to no character becomes U+FFFD. `progress` is not called for a pipe. */
export function* userLines(file: string, progress?: (done: number, total: number) => void): Generator<string> {
  const { descriptor, size } = openUserFile(file, (size) => ({ descriptor: openSync(file, 'r'), size }));
  try {
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    let [done, unfinished, endedInReturn] = [0, '', false];
    for (const bytes of piecesOf(descriptor)) {
      if (done === 0) decoder = decoderByHead(bytes, file);
      // Plain ASCII does not yet show which of the others it is.
      if (!decoder && !isAscii(bytes)) decoder = decoderByLetters(bytes);
      const text: string = decoder ? decoder.decode(bytes, { stream: true }) : bytes.toString('latin1');
      const lines = (unfinished + text.slice(Number(endedInReturn && text[0] === '\n'))).split(/\r\n?|\n/);
      unfinished = lines.pop()?.slice(0, LONGEST_LINE + 1) ?? '';
      endedInReturn = text.endsWith('\r');
      yield* lines;
      done += bytes.length;
      if (size > 0) progress?.(done, size);
    }
    // DOS programs end a file with Ctrl-Z.
    const last = (unfinished + (decoder?.decode() ?? '')).replace('\x1a', '');
    if (last) yield last;
  } finally {
    closeSync(descriptor);
  }
}

/** Each is valid until the next is asked for. A pipe gives less than is asked, so the reads are repeated. */
function* piecesOf(descriptor: number): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(PIECE);
  for (let filled = 0, count = 1; count > 0; ) {
    count = readSync(descriptor, buffer, filled, PIECE - filled, null);
    filled += count;
    if (filled === 0 || (count > 0 && filled < PIECE)) continue;
    yield buffer.subarray(0, filled);
    filled = 0;
  }
}

function decoderByHead(bytes: Buffer, file: string) {
  const [, what] = NOT_TEXT.find(([start]) => start.test(bytes.toString('hex', 0, 4))) ?? [];
  if (what) throw new UsageError(`${file}: it is ${what}`);
  const encoding = detectEncoding(bytes.subarray(0, HEAD));
  return encoding?.startsWith('utf-16') ? new TextDecoder(encoding) : undefined;
}

function decoderByLetters(bytes: Buffer) {
  // The piece may end within a character.
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes, { stream: true });
  return new TextDecoder(isMostlyUtf8(text) || !text.includes('\ufffd') ? 'utf-8' : 'windows-1251');
}

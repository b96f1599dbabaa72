/** The one place that reads the files that users bring. */

import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { causeOf, Fault, UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';

export function readUserFile(file: string, megabytes = 2): Buffer {
  return openUserFile(file, (size) => {
    if (size > megabytes * 2 ** 20) throw new Fault(phrase('user_file_too_large', megabytes));
    return readFileSync(file);
  });
}

/** Whether a path holds what an escape such as `\t` or `\N` stands for. */
export const hasEscape = (path: string) => /[\p{Cc}\u2028\u2029]/u.test(path);

/** Calls `open` if there is such a file, and turns any failure into a `UsageError` that names it. */
export function openUserFile<Opened>(file: string, open: (size: number) => Opened): Opened {
  try {
    const stats = statSync(file);
    // A pipe ends, but a device such as a serial port does not.
    if (!stats.isFile() && !stats.isFIFO()) throw new Fault(phrase('user_file_not_a_file'));
    return open(stats.size);
  } catch (error) {
    if (hasEscape(file))
      throw new UsageError(phrase('user_file_unreadable', JSON.stringify(file), phrase('path_escaped')));
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new UsageError(
      isMissing ? phrase('user_file_missing', file) : phrase('user_file_unreadable', file, causeOf(error)),
    );
  }
}

/**
 * Decodes text however an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark. Anything else is taken
 * for Windows-1251, the "ANSI" of a Russian Windows, and `guessed` says so.
 */
export function decodeText(bytes: Buffer, file: string): { text: string; guessed?: string } {
  const encoding = detectEncoding(bytes);
  if (!encoding) refuseDamagedUtf8(bytes, file);
  const text = evenedText(new TextDecoder(encoding ?? 'windows-1251').decode(bytes));
  return encoding ? { text } : { text, guessed: 'Windows-1251' };
}

/** Evens out line ends and the no-break spaces of text pasted from a page, and drops the Ctrl-Z that ends a DOS file. */
export const evenedText = (text: string) =>
  text
    .replace(/\r\n?/g, '\n')
    .replace(/[\u00a0\u202f]/g, ' ')
    .replace('\x1a', '');

export function detectEncoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Text has no zero bytes, except as the upper half of a UTF-16 character.
  const zero = bytes.indexOf(0);
  if (zero >= 0) return zero % 2 === 1 ? 'utf-16le' : 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : undefined;
}

/** Read as Windows-1251, a UTF-8 file with one stray byte would have every Russian name garbled. */
export function isMostlyUtf8(decodedAsUtf8: string): boolean {
  const count = (pattern: RegExp) => decodedAsUtf8.match(pattern)?.length ?? 0;
  return count(/[^\p{ASCII}\ufffd]/gu) > count(/\ufffd/g);
}

function refuseDamagedUtf8(bytes: Buffer, file: string): void {
  const text = bytes.toString();
  if (!isMostlyUtf8(text)) return;
  const line = text.slice(0, text.indexOf('\ufffd')).split('\n').length;
  throw new UsageError(phrase('user_file_damaged', file, line));
}

import { isUtf8 } from 'node:buffer';

/**
 * Decodes a text file however an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark. Anything else
 * is taken for Windows-1251, the "ANSI" of a Russian Windows; `guessed` says so.
 */
export function decodeText(bytes: Buffer): { text: string; guessed?: string } {
  const encoding = detectEncoding(bytes);
  const text = new TextDecoder(encoding ?? 'windows-1251').decode(bytes).replace(/\r\n?/g, '\n');
  return encoding ? { text } : { text, guessed: 'Windows-1251' };
}

function detectEncoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Text has no zero bytes, except as the upper half of a UTF-16 character.
  const zero = bytes.indexOf(0);
  if (zero >= 0) return zero % 2 === 1 ? 'utf-16le' : 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : undefined;
}

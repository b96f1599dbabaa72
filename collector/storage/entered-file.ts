/** The ledger's file: one JSON line an entry, only ever appended, so that any process may add one. */
import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Entry } from '../ledger/entries.ts';
import { readIfThere } from './read-if-there.ts';

export function appendEntered(file: string, ...entries: Entry[]): void {
  mkdirSync(dirname(file), { recursive: true });
  // The line break comes first, so that a line torn by a power cut cannot swallow the next.
  const lines = entries.map((entry) => `\n${JSON.stringify(entry)}`).join('');
  // Opened for reading too, as an entry that cannot be read back would never come into force.
  appendFileSync(file, lines, { flag: 'a+', flush: true });
}

/** Empty if nothing has been entered. */
export const readEntered = (file: string) => readIfThere(file) ?? '';

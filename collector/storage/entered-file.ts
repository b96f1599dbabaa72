/** Values that operators have entered: one JSON line each, only ever appended, so that any process may add one. */
import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Correction, EnteredValue } from '../tanks/entered.ts';

export function appendEntered(file: string, entered: Omit<EnteredValue, 'id'> | Omit<Correction, 'id'>): void {
  mkdirSync(dirname(file), { recursive: true });
  // The line break comes first, so that a line torn by a power cut cannot swallow the next.
  const line = `\n${JSON.stringify({ id: randomUUID(), ...entered })}`;
  // Opened for reading too, as a value that cannot be read back would never come into force.
  appendFileSync(file, line, { flag: 'a+', flush: true });
}

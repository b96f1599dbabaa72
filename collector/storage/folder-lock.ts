import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../words/errors.ts';
import { Database } from './sqlite.ts';

export class FolderInUse extends Error {}

/**
 * Claims a folder for this process, waiting up to `patience` for another to let go. The lock is SQLite's, and so the
 * operating system's: it cannot outlive its holder. Returns the function that releases it.
 */
export function lockFolder(folder: string, patience: number): () => void {
  mkdirSync(folder, { recursive: true });
  const note = join(folder, 'lock.txt');
  const lock = new Database(join(folder, 'lock'), patience);
  try {
    lock.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if (!/locked|busy/i.test(messageOf(error))) throw error;
    throw new FolderInUse(`${folder} is in use by ${readNote(note)}`);
  }
  try {
    writeFileSync(note, `process ${process.pid} on ${hostname()}, started ${new Date().toISOString()}\n`);
  } catch {
    // A full disk must not stop the polling; the note only names us to a second copy.
  }
  return () => lock.close();
}

function readNote(note: string): string {
  try {
    return `another Tankwatch: ${readFileSync(note, 'utf8').trim()}`;
  } catch {
    return 'another Tankwatch';
  }
}

import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type Koffi from 'koffi';
import { messageOf } from '../words/errors.ts';
import { orNothing } from './journal/files.ts';
import { Database } from './sqlite.ts';

export class FolderInUse extends Error {}

/** What a lock came to: the function that releases it, or that another has it, or that it cannot be had here. */
type Attempt = (() => void) | 'taken' | 'unavailable';

const require = createRequire(import.meta.url);
const RETRY_AFTER = 50;
/** LOCK_EX | LOCK_NB */
const EXCLUSIVE_AT_ONCE = 6;

/**
 * Claims a folder for this process, waiting up to `patience` for another to let go, and returns the function that releases
 * it. It throws only if another has it: no state of the disk may keep a site from running. Both locks are the operating
 * system's, and cannot outlive their holder.
 */
export function lockFolder(folder: string, patience: number): () => void {
  orNothing(() => mkdirSync(folder, { recursive: true }));
  const note = join(folder, 'lock.txt');
  const giveUpAt = performance.now() + patience;
  for (;;) {
    const attempts = [lockDirectory(folder)];
    if (!attempts.includes('taken')) attempts.push(lockFile(join(folder, 'lock')));
    const release = () => {
      for (const attempt of attempts.splice(0)) if (typeof attempt === 'function') attempt();
    };
    if (!attempts.includes('taken')) {
      // The note only names us to a second copy.
      const name = `process ${process.pid} on ${hostname()}, started ${new Date().toISOString()}\n`;
      orNothing(() => writeFileSync(note, name));
      return release;
    }
    release();
    if (performance.now() >= giveUpAt) throw new FolderInUse(`${folder} is in use by ${readNote(note)}`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_AFTER);
  }
}

/** A lock on the directory itself needs no room, and holds whatever happens to the files in it. Windows has none. */
function lockDirectory(folder: string): Attempt {
  let descriptor: number | undefined;
  let outcome: Attempt = 'unavailable';
  try {
    const koffi: typeof Koffi = require('koffi');
    const flock = koffi.load(null as unknown as string).func('int flock(int fd, int operation)');
    const opened = openSync(folder, 'r');
    descriptor = opened;
    if (flock(opened, EXCLUSIVE_AT_ONCE) === 0) return () => closeSync(opened);
    if (koffi.errno() === koffi.os.errno.EAGAIN) outcome = 'taken';
  } catch {
    // The other lock remains.
  }
  if (descriptor !== undefined) closeSync(descriptor);
  return outcome;
}

/** SQLite's lock works on every system, and is the one that earlier releases take. */
function lockFile(file: string): Attempt {
  const lock = orNothing(() => new Database(file, 0));
  if (!lock) return 'unavailable';
  try {
    lock.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
    return () => lock.close();
  } catch (error) {
    lock.close();
    return /locked|busy/i.test(messageOf(error)) ? 'taken' : 'unavailable';
  }
}

function readNote(note: string): string {
  const holder = orNothing(() => readFileSync(note, 'utf8').trim());
  return holder ? `another Tankwatch: ${holder}` : 'another Tankwatch';
}

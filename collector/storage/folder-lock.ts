import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type Koffi from 'koffi';
import { orNothing } from '../platform/or-nothing.ts';
import { messageOf } from '../words/errors.ts';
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
    const directory = lockDirectory(folder);
    const file = directory === 'taken' ? directory : lockFile(join(folder, 'lock'));
    const held = [file, directory].filter((attempt) => typeof attempt === 'function');
    const release = () => {
      for (const unlock of held.splice(0)) unlock();
    };
    const hasDirectory = typeof directory === 'function';
    // If the last holder locked the directory too, then it is gone, and whatever has the file is no Tankwatch.
    if (file !== 'taken' || (hasDirectory && readNote(note).includes(signature()))) {
      const name = `process ${process.pid} on ${hostname()}, started ${new Date().toISOString()}`;
      orNothing(() => writeFileSync(note, `${name}\n${hasDirectory ? signature() : ''}`));
      return release;
    }
    release();
    if (performance.now() >= giveUpAt) {
      const [name] = readNote(note);
      throw new FolderInUse(`${folder} is in use by another Tankwatch${name ? `: ${name}` : ''}`);
    }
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

/** Its first line names the holder to a second copy. */
function readNote(note: string): string[] {
  return orNothing(() => readFileSync(note, 'utf8').split('\n')) ?? [];
}

function signature(): string {
  return `the directory is locked too, on ${hostname()}`;
}

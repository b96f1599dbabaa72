/** The thread that reads and writes the small files of a running collector. */

import { readFileSync, renameSync, rmSync, statfsSync, statSync, writeFileSync } from 'node:fs';
import { serve } from '../platform/thread.ts';
import { appendEntered } from './entered-file.ts';
import { writePrivateFile } from './private-file.ts';

const service = {
  /** Undefined if there is no such file. */
  read(file: string): string | undefined {
    try {
      return readFileSync(file, 'utf8');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw error;
    }
  },
  /** In one step, and readable by its owner alone. */
  replacePrivate(file: string, text: string): void {
    rmSync(`${file}.new`, { force: true });
    writeFileSync(`${file}.new`, text, { mode: 0o600, flush: true });
    renameSync(`${file}.new`, file);
  },
  /** Changes whenever the file, or who may read it, does. */
  version(file: string): string | undefined {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats && [stats.ino, stats.size, stats.ctimeMs].join();
  },
  appendEntered,
  writePrivateFile,
  freeBytes(folder: string): number {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize;
  },
};

export type SmallFiles = typeof service;

serve(service);

/** The thread that reads and writes the small files of a running collector. */

import { readFileSync, statSync } from 'node:fs';
import { serve } from '../platform/thread.ts';
import { appendEntered } from './entered-file.ts';
import { replaceFile } from './replace-file.ts';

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
  /** Changes whenever the file, or who may read it, does. */
  version(file: string): string | undefined {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats && [stats.ino, stats.size, stats.ctimeMs].join();
  },
  appendEntered,
  replaceFile,
};

export type SmallFiles = typeof service;

serve(service);

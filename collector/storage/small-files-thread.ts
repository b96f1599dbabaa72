/** The thread that reads and writes the small files of a running collector. */

import { statSync } from 'node:fs';
import { serve } from '../platform/thread.ts';
import { appendEntered } from './entered-file.ts';
import { readIfThere } from './read-if-there.ts';
import { replaceFile } from './replace-file.ts';

const service = {
  read: readIfThere,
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

import { execFileSync } from 'node:child_process';
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { temporaryFolder } from './files.js';

/** A small file system of its own at `folder`, which really runs out of room. Needs the tool `tmpfs`. */
export function smallDisk(megabytes = 32) {
  const folder = temporaryFolder();
  const ballast = join(folder, 'ballast');
  execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', folder]);
  onTestFinished(() => execFileSync('umount', ['--lazy', folder]));
  return {
    folder,
    /** Takes all the room there is. Call it again to take what a program has given back since. */
    fill() {
      try {
        for (;;) appendFileSync(ballast, Buffer.alloc(2 ** 20));
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error;
      }
    },
    free: () => rmSync(ballast, { force: true }),
    /** Only while no file on it is open for writing. */
    remount: (mode) => execFileSync('mount', ['-o', `remount,${mode}`, folder]),
  };
}

/** Put before a command, this lets it write no byte to any file. Needs the tool `prlimit`. */
export const WITHOUT_ROOM = ['prlimit', '--fsize=0:'];

/** Lifts that limit from a running process. */
export const giveRoom = (pid) => execFileSync('prlimit', [`--pid=${pid}`, '--fsize=unlimited:']);

/** The thread that waits for the terminal, the pipe or the disk behind the standard streams. */
import { writeSync } from 'node:fs';
import { isatty, WriteStream } from 'node:tty';
import { serve } from './thread.ts';

const PIPE_FULL_PAUSE = 10;
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
/** A Windows console would take UTF-8 bytes for its own code page. */
const consoles = [1, 2].map((fd) => (process.platform === 'win32' && isatty(fd) ? new WriteStream(fd) : undefined));

const service = {
  /** Returns the end of the text that a full disk or a closed terminal did not take. */
  write(fd: number, text: string): string {
    let rest = Buffer.from(text);
    const terminal = consoles[fd - 1];
    if (terminal) {
      terminal.write(text);
      return '';
    }
    while (rest.length > 0) {
      try {
        rest = rest.subarray(writeSync(fd, rest));
      } catch (error) {
        // Any process that shares a pipe may switch it between blocking and not.
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') break;
        Atomics.wait(neverSignalled, 0, 0, PIPE_FULL_PAUSE);
      }
    }
    return rest.toString();
  },
};

export type OutputThread = typeof service;

serve(service);

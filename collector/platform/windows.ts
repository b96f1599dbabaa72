/** What is different on Windows, for the parts that must know. */
import { renameSync } from 'node:fs';

export const IS_WINDOWS = process.platform === 'win32';

/** On Windows, SIGBREAK is Ctrl-Break, and SIGHUP means that the window is being closed. */
export const STOP_SIGNALS = ['SIGTERM', 'SIGINT', ...(IS_WINDOWS ? ['SIGBREAK', 'SIGHUP'] : [])];

/** Leaves SIGHUP alone where it is a stop. */
export function onReloadSignal(listener: () => void): void {
  if (!IS_WINDOWS) process.on('SIGHUP', listener);
}

const IN_USE = ['EPERM', 'EBUSY', 'EACCES'];
const RENAME_PATIENCE = 1000;
const RETRY_AFTER = 20;

/** Windows refuses while any program has either name open, as a virus scanner does for a moment after each write. */
export function renamePatiently(from: string, to: string): void {
  const giveUpAt = performance.now() + RENAME_PATIENCE;
  for (;;) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      const failure = error as NodeJS.ErrnoException;
      if (!IS_WINDOWS || !IN_USE.includes(failure.code ?? '')) throw failure;
      if (performance.now() > giveUpAt)
        throw Object.assign(failure, { message: `cannot write ${to}: it is open in another program, or read-only` });
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_AFTER);
  }
}

import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { temporaryFolder } from './files.js';

const SOURCE = fileURLToPath(new URL('./stalled-disk.c', import.meta.url));

/**
 * A disk that stops answering. In a program started with `env`, and in its children, every open, read, write, sync and
 * stat under `folder` blocks from `stall()` until `release()`. The test itself is not held up. Needs the tool `cc`.
 */
export function stalledDisk(folder) {
  const own = temporaryFolder();
  const [library, flag] = [join(own, 'stalled-disk.so'), join(own, 'stalled')];
  execFileSync('cc', ['-shared', '-fPIC', '-fno-builtin', '-o', library, SOURCE, '-ldl']);
  return {
    // With io_uring, Node's asynchronous calls would go round the C library.
    env: { ...process.env, LD_PRELOAD: library, STALL_FOLDER: folder, STALL_FLAG: flag, UV_USE_IO_URING: '0' },
    stall: () => writeFileSync(flag, ''),
    release: () => rmSync(flag, { force: true }),
  };
}

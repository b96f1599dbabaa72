import { type ChildProcess, spawn } from 'node:child_process';

/**
 * Its input ends when the parent does, however that dies. The worker is then woken, in case it was stopped, and has
 * four seconds for its last flush. A signal to the whole group is not meant for the guard.
 */
const SCRIPT = `trap '' HUP INT TERM; read -r _
for _ in 1 2 3 4; do kill -CONT "$1" || exit; sleep 1; done; kill -KILL "$1"`;

/**
 * Sees that a worker does not outlive this process, even if it hangs and this one is killed. A shell costs a small
 * part of what a watching thread would, and unlike a parent-death signal it lets a sound worker finish.
 */
export function guardAgainstOrphaning(worker: ChildProcess): void {
  // On Windows, Node puts its children in a job that ends with it.
  if (process.platform === 'win32' || worker.pid === undefined) return;
  const guard = spawn('/bin/sh', ['-c', SCRIPT, 'tankwatch-guard', String(worker.pid)], {
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { PATH: process.env.PATH },
  });
  // Without a shell, the next hub ends what is left.
  guard.on('error', () => {});
  worker.once('exit', () => guard.kill('SIGKILL'));
}

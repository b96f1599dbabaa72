/**
 * Keeps a long-running process from waiting for its standard streams. Their own `write` is replaced, so that what a
 * library or Node itself prints takes the same way as the log.
 */

import { fstatSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { builtFile } from './manifest.ts';
import { OutputQueue } from './output-queue.ts';
import type { OutputThread } from './output-thread.ts';
import { Thread } from './thread.ts';

const THREAD = builtFile('collector/platform/output-thread.js');
const STUCK_AFTER = 2000;
const LONGEST_FLUSH = 5000;

const queues = new Set<OutputQueue>();

export const droppedLogLines = () => [...queues].reduce((sum, queue) => sum + queue.droppedLines, 0);

/** For streams that may lead anywhere: each is written by a thread. */
export function unblockOutput(): void {
  const errors = queueOnThread(process.stderr.fd);
  divert(process.stderr, errors);
  // What goes to one place must stay in one order.
  divert(process.stdout, placeOf(1) === placeOf(2) ? errors : queueOnThread(process.stdout.fd));
}

/** For a standard error that is a pipe to the parent. Node does not wait for that, but would queue for it without end. */
export function boundPipedErrors(): void {
  const write = process.stderr.on('error', () => {}).write.bind(process.stderr);
  const queue = new OutputQueue((text) => new Promise((resolve) => write(text, (error) => resolve(error ? text : ''))));
  divert(process.stderr, queue);
}

/** Waits until all is written, for as long as the reader keeps taking it. */
export async function flushOutput(): Promise<void> {
  const startedAt = performance.now();
  const flush = async (queue: OutputQueue) => {
    let latest = { writes: queue.writes, at: startedAt };
    while (queue.isWriting) {
      const now = performance.now();
      if (queue.writes !== latest.writes) latest = { writes: queue.writes, at: now };
      if (now - latest.at > STUCK_AFTER || now - startedAt > LONGEST_FLUSH) return;
      await sleep(5);
    }
  };
  await Promise.all([...queues].map(flush));
}

function queueOnThread(fd: number): OutputQueue {
  const thread = new Thread<OutputThread>(THREAD);
  return new OutputQueue((text) => thread.call('write', fd, text));
}

function placeOf(fd: number): string {
  const { dev, ino } = fstatSync(fd);
  // Windows numbers no pipe or console.
  return ino === 0 ? `descriptor ${fd}` : `${dev}/${ino}`;
}

function divert(stream: NodeJS.WriteStream, queue: OutputQueue): void {
  queues.add(queue);
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
    queue.add(typeof chunk === 'string' ? chunk : Buffer.from(chunk).toString());
    const written = rest.at(-1);
    if (typeof written === 'function') process.nextTick(written);
    return true;
  };
}

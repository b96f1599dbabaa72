/** The process that the hub starts for each bus. */

import { write } from 'node:fs';
import { exitNow } from '../../collector/platform/exit.ts';
import { createLog, logLine } from '../../collector/platform/log.ts';
import { boundPipedErrors } from '../../collector/platform/output.ts';
import { onReloadSignal, STOP_SIGNALS } from '../../collector/platform/windows.ts';
import { holdFolder } from '../../collector/storage/hold-folder.ts';
import { type ClockMark, ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock, waitAtMost } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import type { Assignment, ToHub, ToWorker } from '../links/messages.ts';
import { BusWorker } from './bus-worker.ts';
import { HubLink } from './hub-link.ts';

/** The worker of a hub that was killed may still be flushing. */
const LOCK_PATIENCE = 5000;
const STOP_TIMEOUT = 5500;
const LAST_WORDS_TIMEOUT = 500;
/** The descriptor of the hub's own standard error. */
const HUB_LOG = 4;

const hub = new HubLink();
let log = createLog('worker');
let worker: BusWorker | undefined;
let releaseFolder: (() => void) | undefined;
let stopping = false;

async function start(assignment: Assignment, mark?: ClockMark): Promise<void> {
  if (stopping) return;
  log = createLog(assignment.bus.id);
  releaseFolder = await holdFolder(assignment.folder, LOCK_PATIENCE, fail);
  if (stopping) return;
  worker = new BusWorker(assignment, hub, log, new ClockMonitor(systemClock, mark));
  await worker.start();
}

async function stop(exitCode: number): Promise<void> {
  if (stopping) return;
  stopping = true;
  try {
    const lost = worker ? await waitAtMost(STOP_TIMEOUT, worker.stop()) : 0;
    if (lost !== 0) await tellOfLoss(lost);
    // A stalled disk would hold the release, which the end of the process brings anyway.
    else releaseFolder?.();
  } finally {
    await exitNow(exitCode);
  }
}

async function tellOfLoss(lost: number | undefined): Promise<void> {
  const message =
    lost === undefined
      ? 'the stop is taking too long, and is cut short; what no disk has taken is lost'
      : `records that no disk took, and that are lost: ${lost}`;
  log.error(message);
  const told = new Promise((resolve) => {
    if (process.connected) process.send?.({ type: 'stopped', lost: lost ?? 0 } satisfies ToHub, resolve);
    else write(HUB_LOG, logLine('error', process.argv[2] ?? 'worker', message), resolve);
  });
  await waitAtMost(LAST_WORDS_TIMEOUT, told);
}

function fail(error: unknown): void {
  log.error(messageOf(error));
  void stop(1);
}

boundPipedErrors();
process.on('uncaughtException', (error) => fail(error.stack ?? error));
process.on('message', (message: ToWorker) => {
  if (message.type === 'start') start(message.assignment, message.clock).catch(fail);
  if (message.type === 'restate') worker?.restate();
  if (message.type === 'stop') void stop(0);
});
for (const reason of ['disconnect', ...STOP_SIGNALS]) process.on(reason, () => void stop(0));
// A reload that is signalled to the whole group is the hub's to carry out.
onReloadSignal(() => {});
if (process.connected) hub.tell({ type: 'ready' });
else void stop(0);

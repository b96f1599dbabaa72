/** What the commands that run until they are stopped have in common. */
import { setTimeout as sleep } from 'node:timers/promises';
import { exitNow } from '../collector/platform/exit.ts';
import type { Log } from '../collector/platform/log.ts';
import { unblockOutput } from '../collector/platform/output.ts';
import { STOP_SIGNALS } from '../collector/platform/windows.ts';
import { EXIT, reportFailure } from './exit-status.ts';
import { counted } from './output.ts';

/** With the last flush of the log, still within the 20 s that the systemd units and Compose allow. */
const LONGEST_STOP = 14_000;

const STANDSTILL = 5000;

export interface Service {
  /** Resolves with why it should stop: the name of a signal, or a failure. */
  stopAsked: Promise<string>;
  askToStop(reason: string): void;
  /** Logs a fault that the process cannot go on from, and asks it to stop. */
  fail(error: unknown): void;
}

/** Runs `work`, which resolves with the number of records lost at its stop. However that ends, the process then does. */
export async function runService(log: Log, work: (service: Service) => Promise<number>): Promise<never> {
  unblockOutput();
  let status = 0;
  let askToStop: (reason: string) => void;
  const stopAsked = new Promise<string>((resolve) => {
    askToStop = resolve;
  });
  const fail = (error: unknown) => {
    log.error(error instanceof Error ? (error.stack ?? error.message) : String(error));
    status = EXIT.failed;
    askToStop('a failure');
  };
  process.on('uncaughtException', fail);
  // Node would end a process that waits only for background threads and timers, with status 13 and no word.
  process.once('beforeExit', () => setTimeout(() => askToStop('a standstill'), STANDSTILL));
  const overdue = stopAsked.then(() => sleep(LONGEST_STOP, undefined));
  try {
    const working = work({ stopAsked, askToStop: (reason) => askToStop(reason), fail });
    // Until here nothing runs, and a signal ends even a start that a stalled disk holds.
    for (const signal of STOP_SIGNALS) process.on(signal, () => askToStop(signal));
    const lost = await Promise.race([working, overdue]);
    if (lost === undefined) log.error('the stop is taking too long, and is cut short; what no disk has taken is lost');
    else if (lost > 0)
      log.error(`stopped; ${counted(lost, 'record')} that no disk took ${lost > 1 ? 'were' : 'was'} lost`);
    else log.info('stopped');
    if (lost !== 0) status = EXIT.failed;
  } catch (error) {
    status = reportFailure(error);
  }
  return exitNow(status);
}

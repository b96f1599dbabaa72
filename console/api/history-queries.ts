/** The hub's end of the thread that questions the history. */
import { builtFile } from '../../collector/platform/manifest.ts';
import { Thread } from '../../collector/platform/thread.ts';
import { SECOND } from '../../collector/time/duration.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';
import { causeOf, UsageError } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { Refusal } from '../refusal.ts';
import type { HistoryService } from './history-thread.ts';

/** A question may take as long as it needs, but the thread must not be silent for longer than this. */
const PATIENCE = 7 * SECOND;
const PING_AFTER = SECOND;
/** A busy machine is slow to start the thread, which says nothing of the disk. */
const START_PATIENCE = 30 * SECOND;

export const historyThread = new Thread<HistoryService>(builtFile('console/api/history-thread.js'));

/** The ping that has yet to be answered. */
let ping: { since: number; answer: Promise<unknown> } | undefined;

/** As `Thread.call`, but refuses once the thread is stuck, and queues nothing behind it then. */
export async function askHistory<Name extends keyof HistoryService>(
  name: Name,
  ...values: Parameters<HistoryService[Name]>
): Promise<Awaited<ReturnType<HistoryService[Name]>>> {
  patienceLeft();
  const answer = historyThread.call(name, ...values);
  const isSettled = answer.then(
    () => true,
    () => true,
  );
  await waitAtMost(START_PATIENCE, historyThread.loaded);
  while (!(await waitAtMost(PING_AFTER, isSettled))) {
    ping ??= sendPing();
    await waitAtMost(patienceLeft(), Promise.race([isSettled, ping.answer]));
  }
  return answer.catch((error) => {
    throw error instanceof UsageError ? error : new Refusal(500, phrase('query_failed', causeOf(error)));
  });
}

function sendPing() {
  const forget = () => {
    ping = undefined;
  };
  return { since: performance.now(), answer: historyThread.call('ping').then(forget, forget) };
}

/** Refuses if there is none. */
function patienceLeft(): number {
  const left = PATIENCE - (ping ? performance.now() - ping.since : 0);
  if (left <= 0) throw new Refusal(503, phrase('query_stalled'));
  return left;
}

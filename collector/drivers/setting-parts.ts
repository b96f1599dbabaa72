/** Settings are read in parts, and one that the device will not give must not hide the others. */
import { LineFault } from '../line/faults.ts';
import type { Setting } from './capabilities.ts';

/** Whether the device may well answer another request. */
export function concernsOneRequest(error: unknown): error is LineFault {
  return error instanceof LineFault && (error.kind === 'refused' || error.kind === 'unanswered');
}

/** Asks twice, so that one lost frame is not taken for a refusal. A device or a link that is dead still throws. */
export async function attempt<T>(read: () => Promise<T>): Promise<T | undefined> {
  const outcome = await askTwice(read);
  return outcome instanceof LineFault ? undefined : outcome;
}

/** The settings of one part, or else one row, `unread.<name>`, that says why not. */
export async function readPart(name: string, read: () => Promise<Setting[]>): Promise<Setting[]> {
  const outcome = await askTwice(read);
  return outcome instanceof LineFault ? [{ name: `unread.${name}`, value: outcome.message, volatile: true }] : outcome;
}

async function askTwice<T>(read: () => Promise<T>): Promise<T | LineFault> {
  const ask = () => read().catch((error) => (concernsOneRequest(error) ? error : Promise.reject(error)));
  const outcome = await ask();
  return outcome instanceof LineFault ? ask() : outcome;
}

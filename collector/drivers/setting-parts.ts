/** Settings are read in parts, and one that the device will not give must not hide the others. */
import { LineFault } from '../line/faults.ts';
import type { Setting } from './capabilities.ts';

const UNREAD = 'unread.';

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
  return outcome instanceof LineFault ? [{ name: UNREAD + name, value: outcome.message, volatile: true }] : outcome;
}

/** Says which parts these settings lack, and why. Undefined if they are whole. */
export function missingParts(settings: Pick<Setting, 'name' | 'value'>[]): string | undefined {
  const unread = settings.filter(({ name }) => name.startsWith(UNREAD));
  const parts = unread.map(({ name, value }) => `${name.slice(UNREAD.length)} (${value})`);
  return parts.length > 0 ? `these settings could not be read: ${parts.join(', ')}` : undefined;
}

async function askTwice<T>(read: () => Promise<T>): Promise<T | LineFault> {
  const ask = () => read().catch((error) => (concernsOneRequest(error) ? error : Promise.reject(error)));
  const outcome = await ask();
  return outcome instanceof LineFault ? ask() : outcome;
}

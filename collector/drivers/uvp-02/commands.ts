/** The Kontakt-1 commands of appendix Е, section 2, that more than one feature needs. */

import { LineFault } from '../../line/faults.ts';
import type { Kontakt } from '../../line/kontakt-device.ts';
import { COMMAND } from '../../line/kontakt-protocol.ts';
import { shortestDecimal } from '../../line/registers.ts';
import type { DatePart } from '../../time/local-time.ts';
import { phrase } from '../../words/phrase.ts';

/** The second byte of commands 164 and 165. */
export const ITEM = {
  clock: 2,
  tank: 3,
  display: 4,
  table: 6,
  data: 7,
  current: 8,
  relays: 9,
  archive: 10,
  archivePeriod: 11,
  gauge: 12,
  restart: 20,
};
/** Table Е.4. */
export const DATA = { level: 0, volume: 2, ullage: 3, relays: 6, hmax: 7, hmin: 8 };
/** Section 2.3, after the day of the week. */
export const CLOCK_LAYOUT: DatePart[] = ['day', 'month', 'year', 'hour', 'minute', 'second'];

export const floatAt = (bytes: Buffer, offset: number) => shortestDecimal(bytes.readFloatBE(offset));

export function readItem(kontakt: Kontakt, item: number, size: number): Promise<Buffer> {
  return kontakt.ask(COMMAND.read, [0, item, size], size);
}

export async function writeItem(kontakt: Kontakt, item: number, data: Iterable<number>, identifier = 0): Promise<void> {
  const [result] = await kontakt.ask(COMMAND.write, [identifier, item, ...data], 1);
  if (result !== 0) throw new LineFault('refused', phrase('uvp_write_refused', Number(result)));
}

/** Section 2.11: the identifier, four bytes of data, a suffix, the gauge's error and the device's own. */
export async function readData(kontakt: Kontakt, identifier: number): Promise<Buffer> {
  const reply = await kontakt.ask(COMMAND.read, [identifier, ITEM.data, 8], 8);
  if (reply[0] !== identifier)
    throw new LineFault('refused', phrase('uvp_other_value', identifier, reply.readUInt8(0)));
  return reply;
}

import { LineFault, unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import { ACKNOWLEDGE } from '../../line/modbus-protocol.ts';
import { phrase } from '../../words/phrase.ts';
import type { InstrumentContext } from '../driver.ts';

/** Section 6.3.8: a write that is accepted gets exception 05, and takes up to two seconds. */
const WRITE_TAKES = 2500;
const CHECK_EVERY = 100;

/** Resolves when the device has accepted the write, which is before it has made it. */
export async function startWrite(modbus: Modbus, start: number, data: Buffer): Promise<void> {
  await unlessRefused(modbus.writeRegisters(start, data), ACKNOWLEDGE);
}

/** A frame that was lost or damaged, from a device that is otherwise there. */
const isLostFrame = (error: unknown): error is LineFault => error instanceof LineFault && error.kind === 'unanswered';
const lostFrame = (error: unknown) => (isLostFrame(error) ? error : Promise.reject(error));

/** Writes holding registers, and resolves once they read the same. */
export async function writeOrFail({ modbus, clock }: InstrumentContext, start: number, data: Buffer): Promise<void> {
  const unanswered = await startWrite(modbus, start, data).catch(lostFrame);
  const giveUpAt = clock.now() + WRITE_TAKES;
  for (;;) {
    const isLastLook = clock.now() >= giveUpAt;
    const found = await modbus.readHolding(start, data.length / 2).catch(lostFrame);
    // If this write never arrived, an earlier one may be about to replace what reads right now.
    if ('bytes' in found && found.bytes.equals(data) && (!unanswered || isLastLook)) return;
    if (isLastLook)
      throw 'bytes' in found
        ? (unanswered ?? new LineFault('refused', phrase('gamma_write_ineffective', start)))
        : found;
    await clock.sleepUntil(unanswered ? giveUpAt : clock.now() + CHECK_EVERY);
  }
}

/** For one of the many steps of a long job, which a single lost frame should not undo. */
export function twice<T>(step: () => Promise<T>): Promise<T> {
  return step().catch((error) => (isLostFrame(error) ? step() : Promise.reject(error)));
}

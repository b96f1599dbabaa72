import { LineFault, unlessRefused } from '../../line/faults.ts';
import { phrase } from '../../words/phrase.ts';
import type { InstrumentContext } from '../driver.ts';

/** Section 6.3.8: a write that is accepted gets exception 05, and takes up to two seconds. */
const ACKNOWLEDGE = 5;
const WRITE_TAKES = 2500;
const CHECK_EVERY = 100;

/** Writes holding registers, and returns whether they came to read the same in time. */
export async function writeAndWait(
  { modbus, clock }: InstrumentContext,
  start: number,
  data: Buffer,
): Promise<boolean> {
  await unlessRefused(modbus.writeRegisters(start, data), ACKNOWLEDGE);
  const giveUpAt = clock.now() + WRITE_TAKES;
  for (;;) {
    const isLastLook = clock.now() >= giveUpAt;
    if ((await modbus.readHolding(start, data.length / 2)).bytes.equals(data)) return true;
    if (isLastLook) return false;
    await clock.sleepUntil(clock.now() + CHECK_EVERY);
  }
}

export async function writeOrFail(context: InstrumentContext, start: number, data: Buffer): Promise<void> {
  if (!(await writeAndWait(context, start, data)))
    throw new LineFault('refused', phrase('gamma_write_ineffective', start));
}

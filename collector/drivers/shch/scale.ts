/** How the meter turns its input signal into its result. The buttons can change any of it at any time. */
import { unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import { ILLEGAL_ADDRESS } from '../../line/modbus-protocol.ts';
import { Registers } from '../../line/registers.ts';
import { GOOD, uncertain, type Verdict } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { isOutOfRange, judgeLiveZero, judgeLoop } from '../current-loop.ts';

export const SCALE = { start: 0x0a04, count: 14 };
export const SCALE_TYPE = { ordered: 0, signal: 1, percent: 2 };

const UNIT_AT = 10;

type Range = [low: number, high: number];

export interface Scale {
  type: number;
  /** What the ends of the signal's range stand for, in `unit`. */
  ordered: Range;
  signal: Range;
  unit: string;
}

export async function readScale(modbus: Modbus): Promise<Scale> {
  const registers =
    (await unlessRefused(modbus.readHolding(SCALE.start, SCALE.count), ILLEGAL_ADDRESS)) ??
    (await withoutRanges(modbus));
  const rangeAt = (offset: number): Range => [
    registers.float(offset, 'low-first'),
    registers.float(offset + 2, 'low-first'),
  ];
  return {
    ordered: rangeAt(0),
    signal: rangeAt(4),
    unit: registers.text(UNIT_AT, 3, 'swapped'),
    type: registers.word(13),
  };
}

/** A gateway may map only the unit and the type. The reading is then worth more than the check of its loop. */
async function withoutRanges(modbus: Modbus): Promise<Registers> {
  const { bytes } = await modbus.readHolding(SCALE.start + UNIT_AT, SCALE.count - UNIT_AT);
  return new Registers(Buffer.concat([Buffer.alloc(2 * UNIT_AT), bytes]));
}

/** The meter has no status for its input, so the signal is worked back from the result. */
export function judgeInput(value: number, { type, ordered, signal }: Scale): Verdict {
  const ranges: Record<number, Range> = {
    [SCALE_TYPE.ordered]: ordered,
    [SCALE_TYPE.signal]: signal,
    [SCALE_TYPE.percent]: [0, 100],
  };
  const [low, high] = ranges[type] ?? [0, 0];
  const share = (value - low) / (high - low);
  if (!Number.isFinite(share)) return GOOD;
  const [lowest, highest] = signal;
  // A meter that names no signal is taken for the commonest kind.
  if ((lowest === 4 && highest === 20) || lowest === highest) return judgeLoop(share);
  const outOfRange = phrase('shch_out_of_range', low, high);
  // As with 2–10 V. Any other signal may truly be zero, or negative.
  if (highest === 5 * lowest) return judgeLiveZero(share, { broken: phrase('shch_input_broken'), outOfRange });
  return isOutOfRange(share) ? uncertain(outOfRange) : GOOD;
}

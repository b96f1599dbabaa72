/** Turns any numbers into integers and back, exactly. Gauges' values are short decimals, which make small ones. */
import { LARGEST_INTEGER } from './integers.ts';

/** In place of a count of decimals: the integers are the bits of 32-bit floats. */
const FLOAT_32 = 15;
export const DECIMALS_BITS = 4;

const POWERS = Array.from({ length: FLOAT_32 }, (_, decimals) => Number(`1e${decimals}`));
/** A sum of decimals is this near to a decimal. */
const NEARLY = 2 ** -43;
/** In bits: of one more decimal, and of a number that has too many. */
const COST = { decimal: 3.3, misfit: 48 };

export interface Split {
  decimals: number;
  integers: number[];
  /** What to add to the two halves of a double to make the number exact. Absent if all would be zero. */
  corrections?: [high: number[], low: number[]];
}

const bytes = new DataView(new ArrayBuffer(16));

export function split(numbers: number[]): Split {
  const { decimals, misfits } = bestDecimals(numbers);
  if (misfits > 0 && numbers.every((number) => Math.fround(number) === number))
    return { decimals: FLOAT_32, integers: numbers.map(floatBits) };
  const power = POWERS[decimals] ?? 1;
  // Adding zero turns −0 into the 0 that will be read back.
  const integers = numbers.map((number) =>
    Math.abs(number * power) < LARGEST_INTEGER ? Math.round(number * power) + 0 : 0,
  );
  if (numbers.every((number, at) => Object.is(number, (integers[at] ?? 0) / power))) return { decimals, integers };
  const correctionsOf = (half: number) =>
    numbers.map((number, at) => {
      bytes.setFloat64(0, number);
      bytes.setFloat64(8, (integers[at] ?? 0) / power);
      return (bytes.getInt32(half) - bytes.getInt32(8 + half)) | 0;
    });
  return { decimals, integers, corrections: [correctionsOf(0), correctionsOf(4)] };
}

export function joined({ decimals, integers, corrections }: Split): number[] {
  const power = POWERS[decimals];
  if (power === undefined) return integers.map(floatOf);
  if (!corrections) return power === 1 ? integers : integers.map((integer) => integer / power);
  const [high, low] = corrections;
  return integers.map((integer, at) => {
    bytes.setFloat64(0, integer / power);
    bytes.setInt32(0, bytes.getInt32(0) + (high[at] ?? 0));
    bytes.setInt32(4, bytes.getInt32(4) + (low[at] ?? 0));
    return bytes.getFloat64(0);
  });
}

function bestDecimals(numbers: number[]): { decimals: number; misfits: number } {
  const needing: number[] = new Array(POWERS.length + 1).fill(0);
  for (const number of numbers) {
    const decimals = decimalsOf(number);
    needing[decimals] = (needing[decimals] ?? 0) + 1;
  }
  let best = { decimals: 0, misfits: 0, cost: Number.POSITIVE_INFINITY };
  for (let decimals = 0, misfits = numbers.length; decimals < POWERS.length; decimals++) {
    misfits -= needing[decimals] ?? 0;
    const cost = numbers.length * decimals * COST.decimal + misfits * COST.misfit;
    if (cost < best.cost) best = { decimals, misfits, cost };
  }
  return best;
}

function decimalsOf(number: number): number {
  for (let decimals = 0; decimals < POWERS.length; decimals++) {
    const scaled = Math.abs(number * (POWERS[decimals] ?? 1));
    if (scaled < LARGEST_INTEGER && Math.abs(Math.floor(scaled + 0.5) - scaled) <= scaled * NEARLY) return decimals;
  }
  return POWERS.length;
}

function floatBits(number: number): number {
  bytes.setFloat32(0, number);
  return bytes.getInt32(0);
}

function floatOf(bits: number): number {
  bytes.setInt32(0, bits);
  return bytes.getFloat32(0);
}

import { toDigits } from '../records/digits.ts';
import { tidy } from '../records/readings.ts';
export type WordOrder = 'high-first' | 'low-first';

const scratch = Buffer.alloc(4);
const windows1251 = new TextDecoder('windows-1251');

/** The registers of one reply, by their offset from the first. */
export class Registers {
  constructor(readonly bytes: Buffer) {}

  word(offset: number): number {
    return this.bytes.readUInt16BE(2 * offset);
  }

  signed(offset: number): number {
    return this.bytes.readInt16BE(2 * offset);
  }

  high(offset: number): number {
    return this.word(offset) >> 8;
  }

  low(offset: number): number {
    return this.word(offset) & 0xff;
  }

  /** A 32-bit float times `scale`, without the digits that the instrument never sent: 633.5421, not 633.54211425. */
  float(offset: number, order: WordOrder, scale = 1): number {
    scratch.writeUInt16BE(this.word(offset), order === 'high-first' ? 0 : 2);
    scratch.writeUInt16BE(this.word(offset + 1), order === 'high-first' ? 2 : 0);
    const value = shortestDecimal(scratch.readFloatBE());
    return scale === 1 ? value : tidy(value * scale);
  }

  /** Windows-1251 text, up to the first zero byte. */
  text(offset: number, count: number, bytes: 'in-order' | 'swapped'): string {
    const raw = Buffer.from(this.bytes.subarray(2 * offset, 2 * (offset + count)));
    if (bytes === 'swapped') raw.swap16();
    const end = raw.indexOf(0);
    return windows1251.decode(end < 0 ? raw : raw.subarray(0, end)).trim();
  }
}

export function shortestDecimal(float: number): number {
  for (let digits = 6; digits <= 9; digits++) {
    const decimal = toDigits(float, digits);
    if (Math.fround(decimal) === float) return decimal;
  }
  return float;
}

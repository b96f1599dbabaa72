/** The simulator has its own reading of the manuals, and shares no register map with the drivers. */

/** Thrown to answer with a Modbus exception. */
export class Refusal extends Error {
  constructor(readonly code: number) {
    super(`exception ${code}`);
  }
}

export const ILLEGAL = { function: 1, address: 2, value: 3 };

/** A function that is left out is answered with exception 01. */
export interface SimulatedInstrument {
  readCoils?(start: number, count: number): boolean[];
  readHolding?(start: number, count: number): number[];
  readInput?(start: number, count: number): number[];
  writeRegister?(register: number, value: number): void;
}

/** What a gauge would find in a tank: mm, m³, kg/m³ and °C. */
export interface Contents {
  level: number;
  water: number;
  volume: number;
  density: number;
  temperature: number;
}

export function highWordFirst(value: number): number[] {
  const bytes = Buffer.alloc(4);
  bytes.writeFloatBE(value);
  return [bytes.readUInt16BE(0), bytes.readUInt16BE(2)];
}

export const lowWordFirst = (value: number) => highWordFirst(value).reverse();

export const zeros = (count: number): number[] => Array(count).fill(0);

/** ASCII text, padded with zeros. */
export function textWords(text: string, count: number, order: 'in-order' | 'swapped'): number[] {
  const bytes = Buffer.alloc(2 * count);
  bytes.write(text, 'latin1');
  return zeros(count).map((_, index) =>
    order === 'swapped' ? bytes.readUInt16LE(2 * index) : bytes.readUInt16BE(2 * index),
  );
}

/** Registers in groups, by first address, that no read may cross. */
export function readWithin(
  groups: Record<number, () => number[]>,
  start: number,
  count: number,
  overrun = ILLEGAL.address,
): number[] {
  const base =
    Object.keys(groups)
      .map(Number)
      .findLast((first) => first <= start) ?? -1;
  const words = groups[base]?.() ?? [];
  if (start - base >= words.length) throw new Refusal(ILLEGAL.address);
  if (start - base + count > words.length) throw new Refusal(overrun);
  return words.slice(start - base, start - base + count);
}

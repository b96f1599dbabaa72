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
  /** Set by a write that changes the address; the line moves the device and clears it. */
  movedTo?: number;
  loopsBack?: boolean;
  readCoils?(start: number, count: number): boolean[];
  readDiscrete?(start: number, count: number): boolean[];
  readHolding?(start: number, count: number): number[];
  readInput?(start: number, count: number): number[];
  readStatus?(): number;
  readFileRecord?(file: number, record: number, count: number): Buffer;
  writeCoil?(coil: number, on: boolean): void;
  writeCoils?(start: number, count: number, bits: number): void;
  writeRegister?(register: number, value: number): void;
  writeRegisters?(start: number, values: number[]): void;
  /** Kontakt-1: takes and returns a block without its size. */
  command?(command: number, data: Buffer): number[];
}

/** What a gauge would find in a tank: mm, m³, kg/m³ and °C. */
export interface Contents {
  level: number;
  water: number;
  volume: number;
  /** The top of the gauge's own table, where it gives that. */
  capacity?: number;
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

export const wordsIn = (bytes: Buffer) => zeros(bytes.length / 2).map((_, index) => bytes.readUInt16BE(2 * index));

export function wordsToFloat([high = 0, low = 0]: number[]): number {
  return Buffer.from([high >> 8, high, low >> 8, low]).readFloatBE();
}

/** Registers in groups, by first address, that no read or write may cross. */
type Groups = Record<number, number[] | (() => number[])>;

function locate(groups: Groups, start: number, count: number, overrun: number) {
  const base =
    Object.keys(groups)
      .map(Number)
      .findLast((first) => first <= start) ?? -1;
  const group = groups[base] ?? [];
  const words = typeof group === 'function' ? group() : group;
  if (start - base >= words.length) throw new Refusal(ILLEGAL.address);
  if (start - base + count > words.length) throw new Refusal(overrun);
  return { words, offset: start - base };
}

export function readWithin(groups: Groups, start: number, count: number, overrun = ILLEGAL.address): number[] {
  const { words, offset } = locate(groups, start, count, overrun);
  return words.slice(offset, offset + count);
}

export function writeWithin(groups: Record<number, number[]>, start: number, values: number[]): void {
  const { words, offset } = locate(groups, start, values.length, ILLEGAL.address);
  words.splice(offset, values.length, ...values);
}

/** Each part of a time as two decimal digits in one byte. */
export function bcdParts(time: number) {
  const date = new Date(time);
  const bcd = (value: number) => 16 * Math.floor(value / 10) + (value % 10);
  return {
    year: bcd(date.getUTCFullYear() % 100),
    month: bcd(date.getUTCMonth() + 1),
    day: bcd(date.getUTCDate()),
    weekday: date.getUTCDay() || 7,
    hour: bcd(date.getUTCHours()),
    minute: bcd(date.getUTCMinutes()),
    second: bcd(date.getUTCSeconds()),
  };
}

export type WallClock = () => number;

/** An instrument's own clock, which knows no time zone: it counts as if it showed UTC. */
export class DeviceClock {
  /** How far it is ahead of UTC, by its zone and its error together. */
  ahead = 0;

  constructor(readonly wall: WallClock = Date.now) {}

  get shows(): number {
    return this.wall() + this.ahead;
  }

  set({ year, month, day, hour, minute, second }: Omit<ReturnType<typeof bcdParts>, 'weekday'>): void {
    const plain = (bcd: number) => 10 * (bcd >> 4) + (bcd & 15);
    this.ahead =
      Date.UTC(2000 + plain(year), plain(month) - 1, plain(day), plain(hour), plain(minute), plain(second)) -
      this.wall();
  }
}

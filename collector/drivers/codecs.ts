/** How each kind of setting lies in an instrument's bytes. */
import { suggest } from '../input/suggest.ts';
import { Registers, type WordOrder } from '../line/registers.ts';
import {
  type DatePart,
  decodeBcdTime,
  encodeBcdTime,
  formatLocalTime,
  type LocalTime,
  parseLocalTime,
} from '../time/local-time.ts';
import { UsageError } from '../words/errors.ts';
import type { Change, Value } from './capabilities.ts';

export interface Codec {
  size: number;
  decode(bytes: Buffer): Value;
  /** Absent for a value that is only read. */
  encode?(text: string): Buffer;
  /** Says more about the change that `text` asks for, from the value that has just been read. */
  amend?(text: string, current?: Value): Partial<Change>;
  volatile?: boolean;
}

export const readOnly = (codec: Codec): Codec => ({ ...codec, encode: undefined });
export const volatile = (codec: Codec): Codec => ({ ...readOnly(codec), volatile: true });

function numberIn(text: string, lowest: number, highest: number, kind: 'number' | 'whole number'): number {
  const value = (kind === 'number' ? /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i : /^\d+$/).test(text)
    ? Number(text)
    : Number.NaN;
  if (value >= lowest && value <= highest) return value;
  const range =
    highest < LARGEST_FLOAT ? ` from ${lowest} to ${highest}` : lowest > -LARGEST_FLOAT ? ` of ${lowest} or more` : '';
  throw new UsageError(`expected a ${kind}${range}, found "${text}"`);
}

export function unsigned(size: 1 | 2 | 4, lowest = 0, highest = 2 ** (8 * size) - 1): Codec {
  return {
    size,
    decode: (bytes) => bytes.readUIntBE(0, size),
    encode(text) {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntBE(numberIn(text, lowest, highest, 'whole number'), 0, size);
      return bytes;
    },
  };
}

export const signedWord = (divisor = 1): Codec => ({ size: 2, decode: (bytes) => bytes.readInt16BE() / divisor });

export const address = (size: 1 | 2, lowest: number, highest: number): Codec => ({
  ...unsigned(size, lowest, highest),
  amend: (text) => ({ movesTo: Number(text) }),
});

const LARGEST_FLOAT = 3.39e38;

export function floatBytes(value: number, order: WordOrder): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeFloatBE(value);
  return order === 'high-first' ? bytes : bytes.swap32().swap16();
}

/** A column of a calibration table. */
export const floatColumn = (values: number[]) => Buffer.concat(values.map((value) => floatBytes(value, 'high-first')));

export function float(order: WordOrder, lowest = -LARGEST_FLOAT, highest = LARGEST_FLOAT): Codec {
  return {
    size: 4,
    decode(bytes) {
      const value = new Registers(bytes).float(0, order);
      return Number.isFinite(value) ? value : String(value);
    },
    encode: (text) => floatBytes(numberIn(text, lowest, highest, 'number'), order),
  };
}

export function optionIn(text: string, options: readonly string[]): number {
  if (!options.includes(text)) throw new UsageError(`"${text}" is not allowed here${suggest(text, options)}`);
  return options.indexOf(text);
}

/** Names by their codes. */
export function choice(size: 1 | 2, names: Record<number, string>): Codec {
  const code = unsigned(size);
  return {
    size,
    decode: (bytes) => names[Number(code.decode(bytes))] ?? `code ${code.decode(bytes)}`,
    encode: (text) => code.encode?.(Object.keys(names)[optionIn(text, Object.values(names))] ?? '') ?? Buffer.alloc(0),
  };
}

const WINDOWS_1251 = new TextDecoder('windows-1251').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));

export function text(registers: number, order: 'in-order' | 'swapped'): Codec {
  return {
    size: 2 * registers,
    decode: (bytes) => new Registers(bytes).text(0, registers, order),
    encode(given) {
      const codes = [...given].map((character) => WINDOWS_1251.indexOf(character));
      if (codes.length > 2 * registers || codes.some((code) => code < 0x20)) {
        throw new UsageError(`expected at most ${2 * registers} Latin or Russian characters, found "${given}"`);
      }
      const bytes = Buffer.concat([Buffer.from(codes)], 2 * registers);
      return order === 'swapped' ? bytes.swap16() : bytes;
    },
  };
}

/** A clock is written and read in whole seconds, and a write may take two more to land. */
const SET_WITHIN = 5000;
const RUNS_WITHIN = 1500;

/** Given `now`, it is a running clock, which also takes the word "now". */
export function bcdTime(layout: DatePart[], now?: () => LocalTime): Codec {
  const parse = (given: string) => {
    const time = given === 'now' ? now?.() : parseLocalTime(given);
    if (time !== undefined && formatLocalTime(time).startsWith('20')) return time;
    throw new UsageError(`expected ${now ? '"now" or ' : ''}a time such as "2026-12-01 08:00:00", found "${given}"`);
  };
  const timeIn = (value?: Value) => parseLocalTime(String(value)) ?? Number.NaN;
  const running = (localTime: () => LocalTime) => (given: string, current?: Value) => {
    const ahead = timeIn(current) - localTime();
    return {
      isConfirmedBy: (readBack: Value, elapsed: number) =>
        Math.abs(timeIn(readBack) - parse(given) - (given === 'now' ? 0 : elapsed)) <= SET_WITHIN,
      isAsBefore: (readBack: Value) =>
        readBack === current || Math.abs(timeIn(readBack) - localTime() - ahead) <= RUNS_WITHIN,
    };
  };
  return {
    size: layout.length,
    volatile: now !== undefined,
    decode(bytes) {
      const time = decodeBcdTime(bytes, layout);
      return time === undefined ? `not a date (${bytes.toString('hex')})` : formatLocalTime(time);
    },
    encode: (given) => encodeBcdTime(parse(given), layout),
    amend: now && running(now),
  };
}

import type { ZodType } from 'zod';
import type { Fields } from '../input/fields.ts';
import type { Kontakt } from '../line/kontakt-device.ts';
import type { Dialect, Modbus } from '../line/modbus-device.ts';
import type { Measurement, Quantity, Series } from '../records/readings.ts';
import type { Clock } from '../time/clock.ts';
import type { LocalTime } from '../time/local-time.ts';
import type { Phrase } from '../words/phrase.ts';
import type {
  Archive,
  ArchiveRecord,
  Decoded,
  EventLog,
  LogRecord,
  SavedState,
  SettingGroup,
  TableStore,
} from './capabilities.ts';

/** A few exchanges that hold the line together and fail together. */
export interface Read {
  /** Names the part of the instrument, such as `channel 3`, and stays the same from poll to poll. */
  name: string;
  /** What to mark bad if it fails before it has ever worked. */
  expects?: Series[];
  /** Throws a `LineFault` when the values cannot be had; the caller marks them bad. */
  run(): Promise<Measurement[]>;
}

/** Slow work, done in the line's spare time. */
export interface Chore {
  every: number;
  reads(): Iterable<Read>;
}

export interface Instrument {
  /** The reads of one live poll. Each has run before the next is asked for. */
  reads(): Iterable<Read>;
  chores?: Chore[];
  settings?: SettingGroup[];
  /** The calibration table of each channel that has one, from channel 1. */
  tables?: TableStore[];
  archive?: Archive;
  eventLog?: EventLog;
}

/** Only the one that the device's `protocol` names may be used. */
export interface Wires {
  modbus: Modbus;
  kontakt: Kontakt;
}

export interface InstrumentContext extends Wires {
  /** The inputs of tanks and alarms. They belong in the live poll, even if their kind is normally a chore. */
  watched: readonly { channel: number; quantity: string }[];
  /** Says what a part of the instrument is, for people: a sensor's type, a serial number. Cheap to repeat. */
  identify(part: string, description: string): void;
  savedState: SavedState;
  clock: Clock;
  /** What the instrument's clock ought to show. */
  localTime(): LocalTime;
}

/** The path starts at the device's entry in the site file. */
export interface Advice {
  path: (string | number)[];
  message: string;
}

export type ProtocolName = 'modbus' | 'kontakt-1';

export interface Driver<Settings = unknown> {
  title: string;
  /** The addresses allowed under each protocol that it speaks. None is a broadcast. */
  addresses: { modbus: [lowest: number, highest: number] } & Partial<Record<ProtocolName, [number, number]>>;
  /** What the manual demands of the line, beyond the Modbus standard. */
  needs?: { silentCharacters?: number; stopBits?: 2; timeout?: number };
  /** The driver's own keys in a device's configuration. The schemas are passed in to keep zod out of the workers. */
  settings(field: Fields, protocol: ProtocolName): Record<string, ZodType>;
  /** What is valid among those keys, but likely to be a mistake. */
  advise?(settings: Settings): Advice[];
  dialect(settings: Settings): Dialect;
  channels(settings: Settings): number[];
  quantities(settings: Settings): Quantity[];
  /** How often a quantity is read, if it may be left to a chore. */
  choreEvery?(settings: Settings, quantity: Quantity): number | undefined;
  /** What the manual says of a code that the instrument gives as a reading. */
  meaningOf?(quantity: Quantity, code: number): Phrase | undefined;
  /** The number of registers in each exchange of one live poll, for planning a line's load. */
  plan(settings: Settings): number[];
  connect(settings: Settings, context: InstrumentContext): Instrument;
  /**
   * Tells by reads alone whether a device is this instrument, and returns what they show of its configuration.
   * An exception from the device counts as no.
   */
  recognise?(wires: Wires, device: { address: number; protocol: ProtocolName }): Promise<object | undefined>;
  /** The files that the instrument writes. No bytes make these throw. */
  files?: { archive?(bytes: Buffer): Decoded<ArchiveRecord>; eventLog?(bytes: Buffer): Decoded<LogRecord> };
}

/** 1 to `count`. */
export function numbered(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1);
}

export function isSet(bits: number, bit: number): boolean {
  return ((bits >> bit) & 1) === 1;
}

/** The names of the bits that are set. */
export function flagNames(bits: number, names: Record<number, Phrase>): Phrase[] {
  return Object.entries(names).flatMap(([bit, name]) => (isSet(bits, Number(bit)) ? [name] : []));
}

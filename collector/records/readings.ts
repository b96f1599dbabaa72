import { iso } from '../time/iso-time.ts';
import { inEnglish, type Phrase, phrase } from '../words/phrase.ts';
import { toDigits } from './digits.ts';

/** One vocabulary and one unit each, whatever the instrument. An empty unit is a code, a state or the device's own. */
export const UNITS = {
  level: 'mm',
  mean_level: 'mm',
  water_level: 'mm',
  ullage: 'mm',
  float_depth: 'mm',
  coolant_level: 'mm',
  limit_level: 'mm',
  temperature_height: 'mm',
  density_height: 'mm',
  density_depth: 'mm',
  volume: 'm3',
  standard_volume: 'm3',
  capacity: 'm3',
  mass: 'kg',
  net_mass: 'kg',
  density: 'kg/m3',
  standard_density: 'kg/m3',
  surface_density: 'kg/m3',
  vapour_density: 'kg/m3',
  temperature: '°C',
  min_temperature: '°C',
  max_temperature: '°C',
  surface_temperature: '°C',
  vapour_temperature: '°C',
  coolant_temperature: '°C',
  density_temperature: '°C',
  pressure: 'kPa',
  hydrostatic_pressure: 'kPa',
  gas: '%LEL',
  methane: '%',
  gas_range: '',
  limit_state: '',
  relay: '',
  relay_source: '',
  contact: '',
  input: '',
  regulator: '',
  output: '',
  error_code: '',
  gauge_error_code: '',
  value: '',
} as const;

export type BaseQuantity = keyof typeof UNITS;
/** A numbered point, such as `temperature_3`, has the unit of its base. */
export type Quantity = BaseQuantity | `${BaseQuantity}_${number}`;

export function baseOf(quantity: string): string {
  return quantity.replace(/_\d+$/, '');
}

export function unitOf(quantity: Quantity): string {
  return UNITS[quantity as BaseQuantity] ?? UNITS[baseOf(quantity) as BaseQuantity];
}

/** Drops the binary noise that scaling adds, as in 0.1 · 3. */
export const tidy = (scaled: number) => toDigits(scaled, 12);

/** `base_1` to `base_<count>`. */
export function points(base: BaseQuantity, count: number): Quantity[] {
  return Array.from({ length: count }, (_, index): Quantity => `${base}_${index + 1}`);
}

export type Verdict = { quality: 'good' } | { quality: 'uncertain' | 'bad'; reason: string; cause: Phrase };
export const GOOD: Verdict = { quality: 'good' };
export const uncertain = (cause: Phrase): Verdict => ({ quality: 'uncertain', reason: inEnglish(cause), cause });
export const bad = (cause: Phrase): Verdict => ({ quality: 'bad', reason: inEnglish(cause), cause });

export interface Series {
  channel: number;
  quantity: Quantity;
  unit: string;
}

/** What a driver knows of a value. It is null exactly when the quality is bad. */
export interface Measurement extends Series {
  value: number | null;
  quality: Verdict['quality'];
  /** In English, as it is stored. */
  reason?: string;
  /** The same as a code. What an earlier release journalled has none. */
  cause?: Phrase;
}

export interface Reading extends Measurement {
  /** Milliseconds since the Unix epoch, when the reply arrived. */
  time: number;
  bus: string;
  device: string;
  /** The same moment on its worker's monotonic clock, from which rates are worked out. */
  steady?: number;
  /** Set on a reading that fills a gap from the instrument's own record. */
  source?: 'archive';
  /** Set on a reading of the past whose series was recorded less often than its device is polled. */
  every?: number;
}

/** One quantity of one channel, which a tank or an alarm depends on. */
export interface Input {
  device: string;
  channel: number;
  quantity: string;
}

export function inputKey({ device, channel, quantity }: Input): string {
  return `${device}/${channel}/${quantity}`;
}

/** The device that an `inputKey` names. */
export const deviceIn = (key: string) => key.slice(0, key.indexOf('/'));

export function seriesOf(channel: number, quantity: Quantity): Series {
  return { channel, quantity, unit: unitOf(quantity) };
}

/** The only way to make a measurement, so that NaN and infinity can never pass as numbers. */
export function measure(channel: number, quantity: Quantity, value: number, verdict = GOOD): Measurement {
  const series = seriesOf(channel, quantity);
  if (verdict.quality === 'bad') return unmeasured(series, verdict.cause);
  if (!Number.isFinite(value)) return unmeasured(series, phrase('reading_not_finite', String(value)));
  const { unit } = series;
  if (verdict.quality === 'good') return { channel, quantity, unit, value, quality: 'good' };
  return { channel, quantity, unit, value, ...verdict };
}

export function unmeasured({ channel, quantity, unit }: Series, cause: Phrase): Measurement {
  return { channel, quantity, unit, value: null, quality: 'bad', reason: inEnglish(cause), cause };
}

/** A reading as `read` prints it. */
export function publicReading({ time, bus, device, channel, quantity, value, unit, quality, reason, source }: Reading) {
  return { time: iso(time), bus, device, channel, quantity, value, unit, quality, reason, source };
}

/** One interval of the collector's own health: of a bus, or of one device on it. */
export interface HealthSample {
  time: number;
  bus: string;
  device?: string;
  metrics: Record<string, number>;
}

/** Something that happened to an instrument: an entry in its own log, a setting that changed, or a write by a person. A value entered for a tank, or a recalculation, is one too, with the tank as its device. */
export interface DeviceEvent {
  /** The same each time that one event is read, so that it is stored once. */
  id: string;
  time: number;
  bus: string;
  device: string;
  kind: 'log' | 'changed' | 'write' | 'entered' | 'recalculated';
  text: string;
  who?: string;
}

/** What a bus worker journals for the stores. */
export type Sample = Reading | HealthSample | DeviceEvent;

export function isReading(sample: Sample): sample is Reading {
  return 'quantity' in sample;
}

export function isHealth(sample: Sample): sample is HealthSample {
  return 'metrics' in sample;
}

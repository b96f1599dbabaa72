/** How a quantity is named and written, on a chart and in the list of readings. */

import { baseOf, type Quantity } from '../../collector/records/readings.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { type Format, wordFor } from './format.ts';
import type { Words } from './words/words.ts';

export interface Scale {
  name: string;
  unit: string;
  /** Set for a state or a code: the values that have a word. Nothing lies between two of them. */
  states?: number[];
  /** Without a least span, a tank at rest would show its gauge's noise as mountains. */
  leastSpan?: number;
  /** From the API's unit to the one that is shown. */
  scaled(value: number): number;
  /** Takes the API's value, and leaves the unit out. */
  written(value: number): string;
}

const LEAST_SPANS: Record<string, number> = { level: 100, water_level: 20, temperature: 2, flow: 2, gas: 2 };
/** For a reading, whose size is not known beforehand. Whole digits are never dropped. */
const DIGITS = 4;
const MOST_DECIMALS = 9;

export function figureScale(quantity: string, words: Words, format: Format): Scale {
  return {
    name: wordFor(words.figures, quantity),
    unit: format.unit(quantity),
    leastSpan: LEAST_SPANS[quantity],
    scaled: (value) => format.scaled(quantity, value),
    written: (value) => format.figure(quantity, value),
  };
}

export function readingScale(quantity: string, unit: string, words: Words, format: Format): Scale {
  const base = baseOf(quantity);
  const name = format.told(phrase('quantity', quantity as Quantity));
  const states = unit === '' ? (words.readings.states as Record<string, string[]>)[base] : undefined;
  const decimalsOf = (value: number) => Math.max(1, DIGITS - 1 - Math.floor(Math.log10(Math.abs(value))));
  return {
    name: name.charAt(0).toUpperCase() + name.slice(1),
    unit: format.told(phrase('unit', unit)).replace(/m3\b/, 'm³'),
    states: states && [...states.keys()],
    leastSpan: LEAST_SPANS[base],
    scaled: (value) => value,
    written: (value) =>
      states ? (states[value] ?? words.readings.code(value)) : plainNumber(value, words, decimalsOf(value)),
  };
}

const plainFormats = new Map<string, Intl.NumberFormat>();

/** Without trailing zeros, and with thousands set off as `format.number` does it. */
export function plainNumber(value: number, { locale }: Words, decimals = MOST_DECIMALS): string {
  const maximumFractionDigits = Math.min(decimals, MOST_DECIMALS);
  const key = `${locale} ${maximumFractionDigits}`;
  const format =
    plainFormats.get(key) ?? new Intl.NumberFormat(locale, { maximumFractionDigits, signDisplay: 'negative' });
  plainFormats.set(key, format);
  return format
    .formatToParts(value)
    .map((part) => (part.type === 'group' ? '\u202f' : part.value))
    .join('');
}

export const withUnit = (value: number, { written, unit }: Scale) => `${written(value)} ${unit}`.trim();

/** The parts of a reading's key, such as `s1/7/gas_1`. */
export function partsOf(reading: string) {
  const [device = '', channel, quantity = ''] = reading.split('/');
  return { device, channel: Number(channel), quantity };
}

export function nameOfReading(reading: string, words: Words, format: Format): string {
  const { device, channel, quantity } = partsOf(reading);
  return `${readingScale(quantity, '', words, format).name} (${words.readings.channel(device, channel)})`;
}

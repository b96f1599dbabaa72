/** Numbers as people read them in a sentence. Programs get the exact ones beside it. */

import { inEach, type Words } from './words.ts';

/** As the console shows each unit. */
const DECIMALS: Record<string, number> = { mm: 0, kg: 0, min: 0, m3: 1, 'm3/h': 1, 'kg/m3': 1, '°C': 1, '%': 1 };
const MOST_DECIMALS = 3;

/** Not a part of an address, a date or a section's number. */
const FRACTION = /(?<![\d.])\d+\.\d+(?!\.?\d)/g;

/** A measured value, rounded for its unit, but never so far that it reaches or crosses a limit that it is compared with. */
export function roundedToShow(value: number, unit: string, limits: (number | undefined)[] = []): number {
  for (let decimals = DECIMALS[unit] ?? MOST_DECIMALS; decimals <= MOST_DECIMALS; decimals++) {
    const rounded = Number(value.toFixed(decimals));
    const keepsSide = (limit?: number) =>
      limit === undefined || Math.sign(rounded - limit) === Math.sign(value - limit);
    if (limits.every(keepsSide)) return rounded;
  }
  return value;
}

const shortened = (value: number) =>
  String(Number(value < 0.1 ? value.toPrecision(MOST_DECIMALS) : value.toFixed(MOST_DECIMALS)));

/**
 * Cuts the tail of each fraction that a wording has made of its `values`, and gives it a comma in Russian. What came as
 * text, such as a name or what a person typed, is left alone.
 */
export function withPlainNumbers(words: Words, values: unknown[]): Words {
  const leaves = values.flatMap((value) => (value && typeof value === 'object' ? Object.values(value) : value));
  if (!leaves.some((value) => typeof value === 'number' && !Number.isInteger(value))) return words;
  const quoted = new Set(leaves.flatMap((value) => (typeof value === 'string' && value.match(FRACTION)) || []));
  const given = new Set(leaves.flatMap((value) => (typeof value === 'number' ? String(Math.abs(value)) : [])));
  return inEach((language) =>
    words[language].replace(FRACTION, (fraction) => {
      if (quoted.has(fraction) && !given.has(fraction)) return fraction;
      const short = /\.\d{4}/.test(fraction) ? shortened(Number(fraction)) : fraction;
      return language === 'ru' ? short.replace('.', ',') : short;
    }),
  );
}

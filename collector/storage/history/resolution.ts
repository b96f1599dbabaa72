/** How finely worked-out figures are kept. Their last digits are noise, which no compression can remove. */
import type { TankFigure } from '../../records/figures.ts';
import type { Reading } from '../../records/readings.ts';

const DIGITS = 7;
/** By unit. A level, which is a gauge's own value, has none and is kept whole. */
const MOST_DECIMALS: Record<string, number> = { m3: 5, kg: 2, '%': 4, '°C': 3, 'kg/m3': 3, 'm3/h': 3, min: 2 };
const POWERS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7];

/** NaN for a sample without a value. */
export function valueToKeep(record: Reading | TankFigure): number {
  const value = record.value ?? Number.NaN;
  let decimals = 'tank' in record ? MOST_DECIMALS[record.unit] : undefined;
  if (decimals === undefined) return value + 0;
  while (decimals > 0 && Math.abs(value) >= (POWERS[DIGITS - decimals] ?? 0)) decimals -= 1;
  const power = POWERS[decimals] ?? 1;
  return Math.round(value * power) / power + 0;
}

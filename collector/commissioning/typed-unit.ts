import { tidy } from '../records/readings.ts';
import { UsageError } from '../words/errors.ts';

/** The units that can stand for each other, by their sizes. */
const FAMILIES: Record<string, number>[] = [
  { mm: 1, cm: 10, dm: 100, m: 1000 },
  { l: 1, L: 1, m3: 1000 },
  { kg: 1, t: 1000 },
  { 'kg/m3': 1, 'g/cm3': 1000 },
  { Pa: 1, kPa: 1e3, bar: 1e5, MPa: 1e6 },
  { '°C': 1, C: 1 },
  { ms: 1, s: 1000, min: 60_000, h: 3_600_000 },
];

/** Turns a number typed with a unit, such as `8500mm`, into a bare one in `unit`. Anything else is left as it is. */
export function inUnit(text: string, unit?: string): string {
  const [, number, typed] = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) ?((?!e[-+]?\d)[\p{L}°%].*)$/iu.exec(text) ?? [];
  if (!unit || !typed) return text;
  const sizes = new Map(Object.entries(FAMILIES.find((family) => Object.hasOwn(family, unit)) ?? { [unit]: 1 }));
  const [from, to] = [sizes.get(typed), sizes.get(unit)];
  if (from && to) return String(tidy((Number(number) * from) / to));
  throw new UsageError(`expected a number in ${[...sizes.keys()].join(', ')}, found "${text}"`);
}

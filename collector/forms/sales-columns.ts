/** Finds the columns of a file of sales by their headings, in English or Russian. */

/** `factor` gives litres or kilograms. */
export const UNITS = {
  l: { measure: 'volume', factor: 1, words: /^(l|lit(re|er)s?|л|литр\p{L}*)$/u },
  m3: { measure: 'volume', factor: 1000, words: /^(m3|м3|куб\p{L}*)$/u },
  kg: { measure: 'mass', factor: 1, words: /^(kg|кг)$/u },
  t: { measure: 'mass', factor: 1000, words: /^(t|tonnes?|т|тонн\p{L}*)$/u },
} as const;
export type Unit = keyof typeof UNITS;

export interface Columns {
  /** The date and the time of day, or one column with both. */
  times: number[];
  tank?: number;
  amount: number;
  /** Another column that could as well be the amount. */
  rival?: number;
  /** If the heading names it. */
  unit?: Unit;
}

const DATE = /^(date|day|datetime|timestamp|дата|день)$/;
const TIME = /^(time|время)$/;
const TANK = /^(tank|резервуар\p{L}*|[её]мкост\p{L}+)$/u;
const AMOUNT = /^(volume|quantity|qty|mass|weight|sold|объ[её]м|количество|кол|масса|вес|отпущено|продано)$/;
/** Such as "price per litre", "t, °C" or a meter's running total. */
const OTHER =
  /^(c|с|temp\p{L}*|температура|price|cost|per|density|stock|meter|total[is]z?er|цена|стоимость|руб|плотность|остаток|сч[её]тчик)$/u;

/** Undefined unless these are the headings of a time and an amount. Of a volume and a mass, it takes the first. */
export function columnsIn(headings: string[]): Columns | undefined {
  const words = headings.map((heading) => heading.toLowerCase().split(/[^\p{L}\d]+/u));
  const has = (column: number, pattern: RegExp) => words[column]?.some((word) => pattern.test(word));
  const all = [...headings.keys()];
  const unitOf = (column: number) => (Object.keys(UNITS) as Unit[]).find((unit) => has(column, UNITS[unit].words));
  const times = [...new Set([DATE, TIME].flatMap((pattern) => all.find((column) => has(column, pattern)) ?? []))];
  const rest = all.filter((column) => !times.includes(column) && !has(column, OTHER));
  const tank = rest.find((column) => has(column, TANK) && !unitOf(column));
  const amounts = rest.filter((column) => !has(column, TANK));
  const withUnit = amounts.filter(unitOf);
  const [amount, ...others] = withUnit.length > 0 ? withUnit : amounts.filter((column) => has(column, AMOUNT));
  if (times.length === 0 || amount === undefined) return undefined;
  const measureOf = (column: number) => UNITS[unitOf(column) ?? 'l'].measure;
  const rival = others.find((column) => measureOf(column) === measureOf(amount));
  return { times, tank, amount, rival, unit: unitOf(amount) };
}

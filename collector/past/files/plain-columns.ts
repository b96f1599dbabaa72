/** Finds the columns of a plain CSV file, by the options or else by their headings. */

import { cleanText, quote } from '../../input/cells.ts';
import { type LevelUnit, MM_PER_UNIT, readHeading } from '../../tables/headings.ts';
import { UsageError } from '../../words/errors.ts';

const COLUMNS = ['date', 'time', 'tank', 'level', 'water', 'temperature', 'density'] as const;
type Column = (typeof COLUMNS)[number];

/** A column is named by its heading, or by its number from 1. */
export interface PlainOptions extends Partial<Record<`${Column}Column`, string>> {
  levelUnit?: LevelUnit;
  /** The tank of a file that has no column for it. */
  tank?: string;
}

/** Counted from 0. */
export type PlainColumns = Partial<Record<Column, number>> & { time: number; level: number };

const WATER = /water|вод[аыу]|подтовар/;
const TIME = /time|время/;
const isLevel = (heading: string) => readHeading(heading).role === 'level' && !WATER.test(heading);
/** The others are taken only when they are named, as a heading such as "temperature" does not say of what. */
const HEADED: Partial<Record<Column, (heading: string) => boolean>> = {
  date: (heading) => /date|дата/.test(heading) && !TIME.test(heading),
  time: (heading) => TIME.test(heading) && !/zone|пояс/.test(heading),
  tank: (heading) => /tank|резервуар|рвс|[её]мкость/.test(heading) && !isLevel(heading),
  level: isLevel,
};

export const plainHeading = (cell: string) => cleanText(cell)?.toLowerCase() ?? '';

export const isPlain = (options: PlainOptions) =>
  options.tank !== undefined || COLUMNS.some((column) => options[`${column}Column`] !== undefined);

/** If this is not the row of headings, it says which column is lacking. */
export function plainColumnsIn(cells: string[], options: PlainOptions): PlainColumns | { lacks: Column } {
  const headings = cells.map(plainHeading);
  const found = new Map(COLUMNS.map((column) => [column, placesOf(column, headings, options)]));
  // Without a time of day beside it, the date's column holds the whole time.
  if (found.get('time')?.length === 0 && !options.timeColumn) found.set('time', found.get('date') ?? []);
  const isNeeded = (column: Column) =>
    options[`${column}Column`] !== undefined || ['time', 'level', ...(options.tank ? [] : ['tank'])].includes(column);
  const lacks = COLUMNS.find((column) => isNeeded(column) && found.get(column)?.length === 0);
  if (lacks) return { lacks };
  for (const [column, places] of found) {
    if (places.length < 2) continue;
    const rivals = places.map((place) => quote(cells[place] ?? '')).join(' or ');
    throw new UsageError(`the ${column} may be in ${rivals}; give --${column}-column`);
  }
  return Object.fromEntries([...found].map(([column, [place]]) => [column, place])) as PlainColumns;
}

function placesOf(column: Column, headings: string[], options: PlainOptions): number[] {
  const named = options[`${column}Column`];
  if (named !== undefined && /^\d+$/.test(named))
    return Number(named) >= 1 && Number(named) <= headings.length ? [Number(named) - 1] : [];
  const placesWhere = (test?: (heading: string) => boolean) =>
    headings.flatMap((heading, place) => (test?.(heading) ? place : []));
  if (named !== undefined) return placesWhere((heading) => heading === plainHeading(named));
  const alike = placesWhere(HEADED[column]);
  return alike.length > 1 && headings.includes(column) ? [headings.indexOf(column)] : alike;
}

const UNIT_SIGNS = new Map(Object.entries({ mm: 'mm', мм: 'mm', cm: 'cm', см: 'cm', m: 'm', м: 'm' } as const));

/** For a text that is a unit and nothing else. */
export const levelUnitIn = (text: string): LevelUnit | undefined => UNIT_SIGNS.get(plainHeading(text));

/** An import cannot be taken back, so a unit is never guessed. */
export function levelUnitOf(heading: string, given?: LevelUnit): LevelUnit {
  const { role, unit = given } = readHeading(heading);
  const choices = Object.keys(MM_PER_UNIT).join(', ');
  if (role === 'ullage') throw new UsageError(`${quote(heading)} is an ullage, and a level is needed`);
  if (!unit) throw new UsageError(`the level's unit is not in its heading; give --level-unit as one of ${choices}`);
  if (!Object.hasOwn(MM_PER_UNIT, unit)) throw new UsageError(`${quote(heading)} is not in one of ${choices}`);
  if (given && unit !== given) throw new UsageError(`${quote(heading)} is in ${unit}, but --level-unit is ${given}`);
  return unit as LevelUnit;
}

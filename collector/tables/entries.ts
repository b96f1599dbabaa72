/** Reads the numbers off the pages. What cannot be read is collected, so that one refusal can name every such row. */
import type { Cell } from '../input/cells.ts';
import { type Mark, NumberReader } from '../input/numbers.ts';
import type { Block } from './blocks.ts';
import type { Finding, Place } from './findings.ts';
import { M3_PER_UNIT, MM_PER_UNIT } from './headings.ts';
import type { Page } from './page.ts';
import type { Scale } from './scale.ts';
import type { Sheet } from './sheet.ts';

/** In mm and m³. The distance is a level or an ullage. */
export interface Entry extends Place {
  distance: number;
  volume: number;
  block: Block;
}

interface Cells extends Place {
  block: Block;
  level?: Cell;
  volume?: Cell;
}

type Value = number | { problem: string };

/** In these, three decimals are usual. In a smaller unit, 3,925 is as likely to be thousands. */
const WITH_DECIMALS = new Set(['m', 'in', 'ft', 'm3', 'kl']);
const MAYBE_THOUSANDS = /^[1-9]\d{0,2}[.,]\d{3}$/;
/** As in 12 1/2 and 12-1/2 inches. */
const FRACTION = /^(?:(\d+)[ -])?(\d{1,2})\/(2|4|8|16|32)$/;

export function readEntries(pages: Page[], scale: Scale): { entries: Entry[]; faults: Finding[]; notes: string[] } {
  const all = pages.flatMap(cellsOf);
  const numbers = new NumberReader(pages.flatMap(({ rows }) => rows));
  const notes: string[] = [];
  const readSide = (side: 'level' | 'volume', unit: string) => {
    const marks = assumedDecimalMarks(pages[0] as Page, WITH_DECIMALS.has(unit));
    const cells = all.map((each) => each[side]);
    const values = cells.map((cell) => {
      if (cell === undefined) return { problem: 'is missing' };
      const [, whole = 0, part, of] = (unit === 'in' && FRACTION.exec(String(cell))) || [];
      return of ? Number(whole) + Number(part) / Number(of) : numbers.read(cell, marks);
    });
    const settled = settledAsThousands(cells, values);
    if (settled) notes.push(`the marks in the ${side}s set off thousands, as only then are they in order`);
    return settled ?? values;
  };
  const [distances, amounts] = [readSide('level', scale.levelUnit), readSide('volume', scale.volumeUnit)];

  const entries: Entry[] = [];
  const faults: Finding[] = [];
  const blanks: Entry[] = [];
  for (const [at, cells] of all.entries()) {
    const entry = entryOf(cells, distances[at] as Value, amounts[at] as Value, scale);
    if (typeof entry === 'string') faults.push({ ...cells, cause: entry });
    else (cells.volume === undefined ? blanks : entries).push(entry);
  }
  const unused = unusedLevels(entries, blanks);
  for (const blank of blanks) if (!unused.has(blank)) faults.push({ ...blank, cause: 'the volume is missing' });
  if (unused.size > 0) notes.push(`levels passed over beyond the volumes: ${unused.size}`);
  return { entries, faults, notes };
}

/** Or what is wrong with it. */
function entryOf({ sheet, row, block, volume: cell }: Cells, side: Value, amount: Value, scale: Scale): Entry | string {
  if (typeof side !== 'number') return `the ${block.level.role === 'ullage' ? 'ullage' : 'level'} ${side.problem}`;
  const distance = round((side + (block.offset ?? 0)) * MM_PER_UNIT[scale.levelUnit], 6);
  if (cell === undefined) return { sheet, row, block, distance, volume: Number.NaN };
  if (typeof amount !== 'number') return `the volume ${amount.problem}`;
  const volume = round(amount * M3_PER_UNIT[scale.volumeUnit], 9);
  if (!Number.isFinite(distance + volume)) return 'a number is too large';
  return volume < 0 ? `the volume, ${volume} m3, is negative` : { sheet, row, block, distance, volume };
}

/** In the order in which a person reads them: a grid along its rows, and blocks down their columns. */
function cellsOf({ sheet, blocks, rows }: Page): Cells[] {
  const cellsAt = ({ number, cells }: Sheet['rows'][number], block: Block): Cells | [] => {
    const [level, volume] = [cells.get(block.level.index), cells.get(block.volume.index)];
    return level === undefined && volume === undefined ? [] : { sheet, row: number, block, level, volume };
  };
  return blocks[0]?.offset === undefined
    ? blocks.flatMap((block) => rows.flatMap((row) => cellsAt(row, block)))
    : rows.flatMap((row) => blocks.flatMap((block) => cellsAt(row, block)));
}

function assumedDecimalMarks({ sheet: { delimiter }, header }: Page, hasDecimals: boolean): Mark[] {
  if (!hasDecimals) return delimiter === ',' ? ['.'] : [];
  // Excel separates with semicolons where the comma is the decimal mark, and Russian puts no commas in thousands.
  const isRussian = header?.rows.some(({ cells }) => /[а-я]/i.test([...cells.values()].join()));
  return delimiter === ';' || isRussian ? ['.', ','] : ['.'];
}

/** After 450, the likes of 1,260 and 2,310 are thousands: as fractions they would be out of order. */
function settledAsThousands(cells: (Cell | undefined)[], values: Value[]): Value[] | undefined {
  const isOpen = (at: number) => typeof values[at] !== 'number' && MAYBE_THOUSANDS.test(String(cells[at]));
  // Whoever marks thousands marks them all, so 3750 among 1,250 and 2,500 has lost its decimal comma.
  const isUnmarked = (cell: Cell | undefined) => /^\d{4}/.test(String(cell));
  if (!values.some((_, at) => isOpen(at)) || cells.some(isUnmarked)) return undefined;
  const readWith = (mark: string) =>
    values.map((value, at) => (isOpen(at) ? Number(String(cells[at]).replace(/[.,]/, mark)) : value));
  const isInOrder = (all: Value[]) => {
    const known = all.filter((value) => typeof value === 'number');
    return [1, -1].some((sign) => known.every((value, at) => sign * (value - (known[at - 1] ?? value)) >= 0));
  };
  const thousands = readWith('');
  return isInOrder(thousands) && !isInOrder(readWith('.')) ? thousands : undefined;
}

/** A printed form has more levels than the tank. They go on from an end of the table, in its step. */
function unusedLevels(entries: Entry[], blanks: Entry[]): Set<Entry> {
  const unused = new Set<Entry>();
  if (blanks.length === 0) return unused;
  for (const sign of [1, -1]) {
    const outwards = (a: Entry, b: Entry) => sign * (a.distance - b.distance);
    const [inner, end] = entries.toSorted(outwards).slice(-2);
    if (!inner || !end) break;
    const beyond = blanks.filter((blank) => outwards(blank, end) > 0).sort(outwards);
    const isInStep = beyond[0] && Math.abs(outwards(beyond[0], end) - outwards(end, inner)) < 1e-3;
    if (isInStep) for (const blank of beyond) unused.add(blank);
  }
  return unused;
}

/** Removes what binary arithmetic leaves behind, as in 0.30000000000000004, and the sign of a zero. */
export function round(value: number, decimals: number): number {
  return Number(Number(value.toPrecision(14)).toFixed(decimals)) + 0;
}

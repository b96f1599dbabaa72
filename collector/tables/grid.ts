/** Reads a grid, which has the tens of the level down its side, the units across its top, and the volumes between. */
import { resemblesNumber } from '../input/numbers.ts';
import { type Block, unheaded } from './blocks.ts';
import { type Column, headerOf, isDistance, isTitle, isVolume } from './header.ts';
import { readHeading } from './headings.ts';
import type { Page } from './page.ts';
import { type Row, refusal, roughly, type Sheet } from './sheet.ts';

const FEWEST_COLUMNS = 5;

/** The row across the top. */
interface Top {
  /** Its place among the sheet's rows. */
  at: number;
  /** The column of the tens. */
  side: number;
  offsets: Map<number, number>;
  /** What one row covers. */
  span: number;
}

export const isGrid = (sheet: Sheet) => firstTop(sheet) !== undefined;

/** Undefined if the sheet is no grid. */
export function gridPagesOf(sheet: Sheet): Page[] | undefined {
  const top = firstTop(sheet);
  if (!top) return undefined;
  const figuresOf = ({ cells }: Row) => [...cells.values()].filter(resemblesNumber).map(roughly).join();
  const topFigures = figuresOf(sheet.rows[top.at] as Row);
  const tops = sheet.rows.flatMap((row, at) => (figuresOf(row) === topFigures && topAt(sheet, at)) || []);
  return tops.map((each, page) => pageOf(sheet, each, sheet.rows.slice(each.at + 1, tops[page + 1]?.at)));
}

/** Whether a row would be the top of a grid, 0 to 9, but for a cell or two. */
export function isBrokenTop({ cells }: Row): boolean {
  const startingAt = (start: number) => [...cells].filter(([index, cell]) => roughly(cell) === index - start).length;
  return [1, 2, 3].some((start) => startingAt(start) >= 8);
}

function firstTop(sheet: Sheet): Top | undefined {
  const isWide = ({ cells }: Row) =>
    cells.size >= FEWEST_COLUMNS && [...cells.values()].filter(resemblesNumber).length >= FEWEST_COLUMNS;
  return topAt(sheet, sheet.rows.findIndex(isWide));
}

function topAt({ rows, delimiter }: Sheet, at: number): Top | undefined {
  const [above, row, below] = [rows[at - 1], rows[at], rows[at + 1]];
  const [side] = below?.cells.keys() ?? [];
  if (!row || !below || side === undefined || !resemblesNumber(below.cells.get(side))) return undefined;
  // Between spaces, an empty corner leaves no trace.
  const shift =
    delimiter === ' ' && resemblesNumber(row.cells.get(0)) && below.cells.size === row.cells.size + 1 ? 1 : 0;
  const figures = [...row.cells].filter(([, cell]) => resemblesNumber(cell));
  const offsets = new Map(figures.map(([index, cell]) => [index + shift, roughly(cell)]));
  const [start = 0, second = 0] = offsets.values();
  const step = second - start;
  const isEven = [...offsets].every(([index, offset], count) => index > side && isClose(offset, start + count * step));
  if (!isEven || step <= 0 || offsets.size < FEWEST_COLUMNS) return undefined;
  // The numbers that a form puts under its headings start from 1, and each has a heading of its own.
  const isFromOne = start === step && offsets.size === 10 && (above?.cells.size ?? 0) < FEWEST_COLUMNS;
  return start === 0 || isFromOne ? { at, side, offsets, span: offsets.size * step } : undefined;
}

function pageOf(sheet: Sheet, { at, side, offsets, span }: Top, under: Row[]): Page {
  const top = sheet.rows[at] as Row;
  const hasLevel = ({ cells }: Row) => resemblesNumber(cells.get(side)) && cells.size > 1;
  const last = under.findLastIndex(hasLevel);
  // A row of volumes whose level is broken stays, to be refused. One with a word under the last row is a total.
  const rows = under.filter((row, at) => {
    const figures = [...offsets.keys()].filter((index) => resemblesNumber(row.cells.get(index))).length;
    const isTotal = at > last && /^\p{L}{3}/u.test(String(row.cells.get(side) ?? ''));
    return hasLevel(row) || (figures > offsets.size / 2 && !isTotal);
  });
  const steps = rows.slice(1).map((row, at) => roughly(row.cells.get(side)) - roughly(rows[at]?.cells.get(side)));
  if (steps.length > 0 && !steps.some((step) => isClose(Math.abs(step), span))) {
    const cause = `it looks like a grid whose rows each cover ${Number(span.toPrecision(9))}, but its side does not go in such steps`;
    throw refusal(sheet, top.number, `${cause}; write the levels down the side in the unit of those across the top`);
  }

  const above = sheet.rows[at - 1];
  const words: Row = { ...top, cells: new Map([...top.cells].filter(([, cell]) => !resemblesNumber(cell))) };
  const upper = above && !isTitle(above) ? headerOf([above]).columns : [];
  const volume = upper.find(isVolume);
  const corner = [upper.find((column) => column.index === side && isDistance(column))?.text, words.cells.get(side)];
  const heading = readHeading(corner.filter(Boolean).join('\n'));
  // A corner such as "Вместимость, л" heads the volumes.
  const level: Column = isVolume(heading)
    ? unheaded(side, 'distance')
    : { ...heading, index: side, role: isDistance(heading) ? heading.role : 'distance' };
  const volumes = isVolume(heading) ? heading : (volume ?? unheaded(side, 'volume'));
  const blocks = [...offsets].map(([index, offset]): Block => ({ level, volume: { ...volumes, index }, offset }));
  const isAboveUsed = above && (volume || corner[0]);
  return {
    sheet,
    header: { rows: isAboveUsed ? [above, top] : [top], columns: headerOf([words]).columns },
    blocks,
    rows,
  };
}

const isClose = (a: number, b: number) => Math.abs(a - b) < 1e-6;

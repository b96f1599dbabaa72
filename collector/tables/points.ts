/** Reads the levels and volumes off the pages, and checks that they make one rising curve. */

import { isNumber, type Mark, NumberReader } from '../input/numbers.ts';
import type { TableRow } from './doubts.ts';
import { M3_PER_UNIT, MM_PER_UNIT } from './headings.ts';
import type { Page } from './pages.ts';
import type { Scale } from './scale.ts';
import { type Row, refusal, type Sheet } from './sheet.ts';

interface Point extends TableRow {
  row: number;
}

export function readPoints(sheet: Sheet, pages: Page[], scale: Scale): Point[] {
  const numbers = new NumberReader(pages.flatMap(({ rows }) => rows));
  const levelMarks = assumedDecimalMarks(sheet, pages, scale.millimetres === MM_PER_UNIT.m);
  const volumeMarks = assumedDecimalMarks(sheet, pages, scale.cubicMetres === M3_PER_UNIT.m3);
  const read = (row: Row, column: number, quantity: string, marks: Mark[]): number => {
    const cell = row.cells.get(column);
    const value = cell === undefined ? { problem: 'is missing' } : numbers.read(cell, marks);
    if (typeof value !== 'number') throw refusal(sheet, row.number, `the ${quantity} ${value.problem}`);
    return value;
  };

  const points: Point[] = [];
  for (const page of pages) {
    refuseStrayNumbers(sheet, page);
    for (const row of page.rows) {
      for (const { level, volume } of page.blocks) {
        if (!row.cells.has(level.index) && !row.cells.has(volume.index)) continue;
        const distance = read(row, level.index, scale.height === undefined ? 'level' : 'ullage', levelMarks);
        points.push(pointOf(sheet, row.number, distance, read(row, volume.index, 'volume', volumeMarks), scale));
      }
    }
  }
  return risingRows(sheet, points);
}

/** Three decimals are usual in metres and cubic metres, but in a smaller unit 3,925 is as likely to be thousands. */
function assumedDecimalMarks({ delimiter }: Sheet, [page]: Page[], isLargeUnit: boolean): Mark[] {
  if (!isLargeUnit) return delimiter === ',' ? ['.'] : [];
  // Excel separates with semicolons where the comma is the decimal mark, and Russian puts no commas in thousands.
  const isRussian = page?.header?.columns.some(({ text }) => /[а-я]/i.test(text));
  return delimiter === ';' || isRussian ? ['.', ','] : ['.'];
}

/** A number under no heading is half of one that a delimiter has split, or a block that would be lost. */
function refuseStrayNumbers(sheet: Sheet, { header, blocks, rows }: Page): void {
  const used = blocks.flatMap(({ level, volume }) => [level.index, volume.index]);
  const headed = new Set([...used, ...(header?.columns ?? []).map(({ index }) => index)]);
  // Row numbers on the left often go without a heading.
  const firstChecked = header ? Math.min(...used) : 0;
  for (const { number, cells } of rows) {
    for (const [column, cell] of cells) {
      if (column < firstChecked || headed.has(column) || !isNumber(cell)) continue;
      const hint = sheet.delimiter === ',' ? '; if the numbers hold commas, put semicolons between the columns' : '';
      throw refusal(sheet, number, `column ${column + 1} holds a number, ${cell}, but has no heading${hint}`);
    }
  }
}

function pointOf(sheet: Sheet, row: number, distance: number, amount: number, scale: Scale): Point {
  const { height } = scale;
  const millimetres = distance * scale.millimetres;
  const level = round(height === undefined ? millimetres : height - millimetres, 6);
  const volume = round(amount * scale.cubicMetres, 9);
  if (!Number.isFinite(level + volume)) throw refusal(sheet, row, 'a number is too large');
  if (volume < 0) throw refusal(sheet, row, `the volume, ${volume} m3, is negative`);
  if (height !== undefined && level < 0) {
    throw refusal(sheet, row, `the ullage, ${round(millimetres, 6)} mm, is more than height, ${height} mm`);
  }
  return { row, level, volume };
}

/** Removes what binary arithmetic leaves behind, as in 0.30000000000000004, and the sign of a zero. */
function round(value: number, decimals: number): number {
  return Number(Number(value.toPrecision(14)).toFixed(decimals)) + 0;
}

function risingRows(sheet: Sheet, points: Point[]): Point[] {
  const rising: Point[] = [];
  const describe = ({ level, volume }: Point) => `${volume} m3 at ${level} mm`;
  const sorted = points.toSorted((a, b) => a.level - b.level);
  for (const point of sorted) {
    const below = rising.at(-1);
    if (below?.level === point.level) {
      if (below.volume === point.volume) continue;
      throw refusal(sheet, point.row, `${describe(point)} conflicts with ${describe(below)} in row ${below.row}`);
    }
    if (below && point.volume < below.volume) {
      const cause = `the volume falls to ${describe(point)} from ${describe(below)} in row ${below.row}`;
      const isUpsideDown = sorted.every(({ volume }) => volume <= below.volume);
      const hint = isUpsideDown ? '; a table by ullage needs height, and no other does' : '';
      throw refusal(sheet, point.row, cause + hint);
    }
    rising.push(point);
  }
  if (rising[0]?.volume === rising.at(-1)?.volume) {
    throw refusal(sheet, points[0]?.row, 'a table needs at least two levels with different volumes');
  }
  return rising;
}

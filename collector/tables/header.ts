/** Finds the header among the rows of text above some numbers, and pairs its columns. */

import { quote } from '../input/cells.ts';
import { type Heading, MM_PER_UNIT, readHeading } from './headings.ts';
import { type Row, refusal, type Sheet } from './sheet.ts';

const TALLEST_HEADER = 5;

export interface Column extends Heading {
  index: number;
}

export interface Header {
  /** Its rows, without the titles above them. */
  rows: Row[];
  columns: Column[];
}

/** A level column and its volume column. A printed table has several side by side. */
export interface Block {
  level: Column;
  volume: Column;
}

/** The header is the fewest of the last rows that say the most, which leaves the titles out. */
export function findHeader(textRows: Row[]): Header | undefined {
  let best: Header | undefined;
  let bestScore = 0;
  for (let height = 1; height <= Math.min(TALLEST_HEADER, textRows.length); height++) {
    const rows = textRows.slice(-height);
    const columns = columnsOf(rows);
    const [distances, volumes] = [columns.filter(isDistance), columns.filter(isVolume)];
    if (distances.length === 0 || volumes.length === 0) continue;
    const named = [distances, volumes].filter((kind) => kind.some(({ isNamed }) => isNamed)).length;
    if (named === 2) return { rows, columns };
    // A title may name what a unit alone does not, but not against that unit.
    const isConsistent = !volumes.some(({ unit = '' }) => unit in MM_PER_UNIT);
    if (isConsistent && named + 1 > bestScore) [best, bestScore] = [{ rows, columns }, named + 1];
  }
  return best;
}

export function blocksOf(sheet: Sheet, { rows, columns }: Header): Block[] {
  const hasLevel = columns.some(({ role }) => role === 'level');
  // Where a table gives both, the level needs no reference height.
  const used = columns.filter(({ role }) => role !== 'other' && !(hasLevel && role === 'ullage'));
  const blocks: Block[] = [];
  for (let start = 0; start < used.length; start += 2) {
    const pair = used.slice(start, start + 2);
    const [level, volume] = [pair.find(isDistance), pair.find(isVolume)];
    if (!level || !volume) {
      const headings = used.map(({ text }) => quote(text)).join(', ');
      const cause = `the columns ${headings} do not pair up as level and volume; remove or rename the extra ones`;
      throw refusal(sheet, rows[0]?.number, cause);
    }
    blocks.push({ level, volume });
  }
  return blocks;
}

function columnsOf(rows: Row[]): Column[] {
  const texts = new Map<number, string>();
  for (const { cells } of rows) {
    for (const [index, cell] of cells) texts.set(index, `${texts.get(index) ?? ''} ${cell}`.trim());
  }
  return [...texts].map(([index, text]) => ({ index, ...readHeading(text) })).sort((a, b) => a.index - b.index);
}

function isDistance({ role }: Column): boolean {
  return role === 'level' || role === 'ullage' || role === 'distance';
}

function isVolume({ role }: Column): boolean {
  return role === 'volume';
}

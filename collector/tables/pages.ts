/** Cuts a sheet into pages, each a header and its rows, and tells what lies between them from broken rows. */

import { quote } from '../input/cells.ts';
import { hasPair, isNumber, resemblesNumber } from '../input/numbers.ts';
import { type Block, blocksOf, type Column, findHeader, type Header } from './header.ts';
import { type Row, refusal, type Sheet } from './sheet.ts';

export interface Page {
  /** Absent from a file of bare numbers. */
  header?: Header;
  blocks: Block[];
  rows: Row[];
}

/** Rows of numbers, and the other rows just above them. */
interface Run {
  above: Row[];
  rows: Row[];
}

/** False for a cover sheet, and for one with figures about something else. */
export function holdsTable(sheet: Sheet): boolean {
  if (sheet.rows.filter(isNumeric).length < 2) return false;
  const { runs } = runsOf(sheet.rows);
  const isBare = ({ above, rows }: Run) =>
    (above.at(-1)?.cells.size ?? 0) < 2 && rows.every(({ cells }) => [...cells.values()].every(resemblesNumber));
  return runs.some((run) => headerOf(run)) || runs.every(isBare);
}

/** A row that might be a broken part of the table stays in its page, to be refused when its numbers are read. */
export function pagesOf(sheet: Sheet): Page[] {
  const { runs, footer } = runsOf(sheet.rows);
  const isHeaded = runs.some((run) => headerOf(run));
  const pages: Page[] = [];
  for (const run of runs) {
    const header = headerOf(run);
    const previous = pages.at(-1);
    if (header) {
      if (previous) keepBrokenRows(previous, run.above.slice(0, run.above.indexOf(header.rows[0] as Row)), true);
      const rows = [...run.above.slice(run.above.indexOf(header.rows.at(-1) as Row) + 1), ...run.rows];
      pages.push({ header, blocks: blocksOf(sheet, header), rows: withoutColumnNumbers(rows) });
    } else if (previous) {
      for (const row of run.above) if (!isRemark(row, previous)) previous.rows.push(row);
      for (const row of run.rows) previous.rows.push(row);
    } else if (!isHeaded || !run.rows.every(isLabelled)) {
      pages.push(barePage(sheet, run));
    }
  }
  const last = pages.at(-1);
  if (!last) throw refusal(sheet, undefined, 'it has no rows with a level and a volume as plain numbers');
  keepBrokenRows(last, footer, pages.length > 1);
  return pages;
}

function isNumeric({ cells }: Row): boolean {
  return hasPair(cells.values(), resemblesNumber);
}

/** A title can hold figures too, as in "Tank, 5, 2024", but it starts with a word. */
function isLabelled({ cells }: Row): boolean {
  const [first] = cells.values();
  return typeof first === 'string' && /^\p{L}{2}/u.test(first);
}

function runsOf(rows: Row[]): { runs: Run[]; footer: Row[] } {
  const runs: Run[] = [];
  let above: Row[] = [];
  for (const row of rows) {
    const current = runs.at(-1);
    if (!isNumeric(row)) above.push(row);
    else if (current && above.length === 0) current.rows.push(row);
    else {
      runs.push({ above, rows: [row] });
      above = [];
    }
  }
  return { runs, footer: above };
}

/** A row with a number between the header and the rest is a broken first row, not part of the header. */
function headerOf({ above }: Run): Header | undefined {
  const end = above.findLastIndex(({ cells }) => ![...cells.values()].some(resemblesNumber));
  return findHeader(above.slice(0, end + 1));
}

/** Without a header only two columns are safe to read: of three, one may be a row number or a coefficient. */
function barePage(sheet: Sheet, { above, rows }: Run): Page {
  const first = rows[0] as Row;
  const [level, volume, ...extra] = first.cells.keys();
  const advice = 'head the columns "Level, mm" and "Volume, m3", with the units that they are in';
  const heading = above.at(-1);
  if (heading && heading.cells.size > 1 && ![...heading.cells.values()].some(resemblesNumber)) {
    const headings = [...heading.cells.values()].slice(0, 6).map(quote).join(', ');
    throw refusal(sheet, heading.number, `no level and volume are found among ${headings}; ${advice}`);
  }
  if (extra.length > 0) throw refusal(sheet, first.number, `${first.cells.size} columns and no header; ${advice}`);
  const column = (index: number, role: Column['role']): Column => ({ index, role, text: '', isNamed: false });
  const block = { level: column(level as number, 'distance'), volume: column(volume as number, 'volume') };
  const page: Page = { blocks: [block], rows: [] };
  keepBrokenRows(page, above, false);
  return { ...page, rows: [...page.rows, ...rows] };
}

/** Forms number their columns under the header: 1, 2, 3, and perhaps from 1 again in each block. */
function withoutColumnNumbers(rows: Row[]): Row[] {
  const [first = [], second = []] = rows.slice(0, 2).map(({ cells }) => [...cells.values()].map(String));
  const counts = first.every(
    (cell, at) => (cell === '1' && first[at + 1] === '2') || cell === `${Number(first[at - 1]) + 1}`,
  );
  // Two columns that go on from "1, 2" to a level of 2 are the table itself.
  const isFirstRow = first.length === 2 && second[0] === '2';
  return counts && !isFirstRow ? rows.slice(1) : rows;
}

/** Amid the numbers, only text that cannot be a level with its volume is passed over, such as "Course 2". */
function isRemark({ cells }: Row, { blocks }: Page): boolean {
  return blocks.every(({ level, volume }) => {
    const filled = [cells.get(level.index), cells.get(volume.index)].filter((cell) => cell !== undefined);
    return filled.length < 2 && !filled.some(resemblesNumber);
  });
}

/** The margin of a page holds titles, labelled figures, signatures and the page's number. */
function keepBrokenRows(page: Page, margin: Row[], isPaged: boolean): void {
  for (const row of margin) {
    const isBroken = page.blocks.some(({ level, volume }) => {
      const [levelCell, volumeCell] = [row.cells.get(level.index), row.cells.get(volume.index)];
      if (levelCell !== undefined && volumeCell !== undefined) {
        return isNumber(levelCell) || (isNumber(volumeCell) && !isLabelled(row));
      }
      return isNumber(levelCell ?? volumeCell) && !isPageNumber(row, page, isPaged);
    });
    if (isBroken) page.rows.push(row);
  }
}

function isPageNumber({ number, cells }: Row, { rows }: Page, isPaged: boolean): boolean {
  const [column, cell] = [...cells].find(([, candidate]) => isNumber(candidate)) ?? [];
  if (column === undefined || !/^\d{1,4}$/.test(`${cell}`)) return false;
  const last = rows.at(-1);
  if (!last || number > last.number + 1) return true;
  // Right under the table, a number that carries its column on is a row that has lost its other half.
  const [before, latest] = [rows.at(-2), last].map((row) => Number(row?.cells.get(column))) as [number, number];
  return isPaged && Number(cell) !== 2 * latest - before;
}

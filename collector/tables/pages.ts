/** Cuts a sheet into pages, each a header and its rows, and tells what lies between them from broken rows. */
import { quote } from '../input/cells.ts';
import { hasPair, isNumber, resemblesNumber } from '../input/numbers.ts';
import { blocksOf, type ColumnOptions } from './blocks.ts';
import { gridPagesOf, isBrokenTop } from './grid.ts';
import { findHeader, type Header, headerOf, isTitle } from './header.ts';
import type { Page } from './page.ts';
import { type Row, refusal, roughly, type Sheet } from './sheet.ts';

/** Rows of numbers, and the other rows just above them. */
interface Run {
  above: Row[];
  rows: Row[];
  /** If its headings are understood. */
  header?: Header;
}

/** False for a cover sheet, and for one with figures about something else. */
export function holdsTable(sheet: Sheet, { levelColumn, volumeColumn }: ColumnOptions): boolean {
  const { runs } = runsOf(sheet.rows);
  const numeric = runs.flatMap(({ rows }) => rows);
  if (numeric.length < 2) return false;
  const isBare = ({ above, rows }: Run) =>
    (above.at(-1)?.cells.size ?? 0) < 2 && rows.every(({ cells }) => [...cells.values()].every(resemblesNumber));
  const fitsOptions = ({ cells }: Row) => [levelColumn, volumeColumn].every((n) => n && isNumber(cells.get(n - 1)));
  return runs.some(({ header }) => header) || runs.every(isBare) || numeric.filter(fitsOptions).length > 1;
}

/**
 * A row that might be a broken part of the table stays in its page, to be refused when its numbers are read.
 * `before` is the last page of the sheet before, whose columns serve a sheet that does not repeat the header.
 */
export function pagesOf(sheet: Sheet, options: ColumnOptions, before?: Page): Page[] {
  const grid = options.volumeColumn === undefined ? gridPagesOf(sheet) : undefined;
  if (grid) return grid;
  const { runs, footer } = runsOf(sheet.rows);
  const isHeaded = runs.some(({ header }) => header);
  const pages: Page[] = [];
  for (const run of runs) {
    const previous = pages.at(-1);
    const isTitles = !previous && run.rows.every(isLabelled) && (isHeaded || run !== runs.at(-1));
    const header = run.header ?? (isTitles ? undefined : namedHeader(run, options, previous));
    if (header) {
      if (previous) keepBrokenRows(previous, run.above.slice(0, run.above.indexOf(header.rows[0] as Row)), true);
      const under = run.above.slice(run.above.indexOf(header.rows.at(-1) as Row) + 1);
      const rows = withoutColumnNumbers([...under, ...run.rows]);
      pages.push({ sheet, header, blocks: blocksOf(sheet, header, rows, options), rows });
    } else if (previous) {
      for (const row of run.above) if (!isRemark(row, previous)) previous.rows.push(row);
      for (const row of run.rows) previous.rows.push(row);
    } else if (!isTitles) {
      const page: Page = before
        ? { sheet, header: before.header && { ...before.header, rows: [] }, blocks: before.blocks, rows: [] }
        : { sheet, blocks: blocksOf(sheet, undefined, run.rows, bareColumns(sheet, run, options)), rows: [] };
      keepBrokenRows(page, run.above, false);
      pages.push({ ...page, rows: [...page.rows, ...run.rows] });
    }
  }
  const last = pages.at(-1);
  if (!last) throw refusal(sheet, undefined, 'it has no rows with a level and a volume as plain numbers');
  keepBrokenRows(last, footer, pages.length > 1);
  return pages;
}

/** A title can hold figures too, as in "Tank, 5, 2024", but it starts with a word. */
function isLabelled({ cells }: Row): boolean {
  const [first] = cells.values();
  return typeof first === 'string' && /^\p{L}{2}/u.test(first);
}

/** Text may stand between a level and its volume, but so it does in a title, so that is looked for only at need. */
function runsOf(rows: Row[]): { runs: Run[]; footer: Row[] } {
  const sideBySide = cutIntoRuns(rows, ({ cells }) => hasPair(cells.values(), resemblesNumber));
  if (sideBySide.runs.some(({ header }) => header)) return sideBySide;
  const apart = cutIntoRuns(rows, ({ cells }) => [...cells.values()].filter(resemblesNumber).length > 1);
  const count = ({ runs }: typeof apart) => runs.reduce((sum, run) => sum + run.rows.length, 0);
  return count(apart) > 2 * count(sideBySide) ? apart : sideBySide;
}

function cutIntoRuns(rows: Row[], isNumeric: (row: Row) => boolean): { runs: Run[]; footer: Row[] } {
  const runs: Run[] = [];
  let above: Row[] = [];
  for (const row of rows) {
    const current = runs.at(-1);
    if (!isNumeric(row)) above.push(row);
    else if (current && above.length === 0) current.rows.push(row);
    else {
      runs.push({ above, rows: [row], header: findHeader(textRowsOf(above)) });
      above = [];
    }
  }
  return { runs, footer: above };
}

/** A row with a number between the header and the rest is a broken first row, not part of the header. */
function textRowsOf(above: Row[]): Row[] {
  return above.slice(0, above.findLastIndex(({ cells }) => ![...cells.values()].some(resemblesNumber)) + 1);
}

/** Where the options name a column, the row above the numbers is the header in any language. */
function namedHeader({ above }: Run, options: ColumnOptions, previous?: Page): Header | undefined {
  const row = textRowsOf(above).at(-1);
  if (!row || row.cells.size < 2 || isTitle(row) || !(options.levelColumn || options.volumeColumn)) return undefined;
  const header = headerOf([row]);
  // Further down, only the same words are a header, and others a broken row.
  const wordsOf = (of?: Header) =>
    of?.columns
      .map(({ text }) => text)
      .slice(0, 2)
      .join();
  return !previous || wordsOf(previous.header) === wordsOf(header) ? header : undefined;
}

/** Without a header only two columns are safe to read: of three, one may be a row number or a coefficient. */
function bareColumns(sheet: Sheet, { above, rows }: Run, options: ColumnOptions): ColumnOptions {
  const first = rows[0] as Row;
  const numbered = [...first.cells].filter(([, cell]) => resemblesNumber(cell)).map(([index]) => index + 1);
  if (isBrokenTop(first)) {
    throw refusal(
      sheet,
      first.number,
      'it looks like a grid, but its top row does not go evenly from 0; correct that row',
    );
  }
  const { levelColumn, volumeColumn } = options;
  if (levelColumn && volumeColumn) return options;
  const advice = (distance: string) =>
    `head the columns "${distance}" and "Volume", each with its unit, or set levelColumn and volumeColumn`;
  const heading = above.at(-1);
  if (heading && heading.cells.size > 1 && ![...heading.cells.values()].some(resemblesNumber)) {
    const headings = [...heading.cells.values()].slice(0, 6).map(quote).join(', ');
    const hasUnits = headerOf([heading]).columns.some(({ unit, leftover }) => unit ?? leftover);
    const cause = `no level and volume are found among ${headings}${hasUnits ? '' : ', which give no units'}`;
    throw refusal(sheet, heading.number, `${cause}; ${advice('Level')}`);
  }
  if (numbered.length > 2) {
    const trendOf = (number: number) =>
      Math.sign(roughly(rows.at(-1)?.cells.get(number - 1)) - roughly(first.cells.get(number - 1)));
    const [trend = 0, ...others] = numbered.map(trendOf);
    const cause = others.every((other) => other * trend < 0)
      ? `, and the volumes fall; if the table is by ullage, ${advice('Ullage')}, and set height`
      : `; ${advice('Level')}`;
    throw refusal(sheet, first.number, `${first.cells.size} columns and no header${cause}`);
  }
  const free = numbered.filter((number) => number !== levelColumn && number !== volumeColumn);
  return { levelColumn: levelColumn ?? free[0], volumeColumn: volumeColumn ?? free.at(-1) };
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

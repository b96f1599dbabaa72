/** Chooses the sheet of a workbook that holds the table, or the sheets that it runs over. */
import { UsageError } from '../words/errors.ts';
import type { ColumnOptions } from './blocks.ts';
import { isGrid } from './grid.ts';
import type { Page } from './page.ts';
import { holdsTable, pagesOf } from './pages.ts';
import { refusal, roughly, type Sheet } from './sheet.ts';

/** The first and last rows of a sheet by level, in the file's own units. */
interface Ends {
  units: (string | undefined)[];
  low: Figures[];
  high: Figures[];
}
type Figures = [level: number, volume: number];

/** A run of sheets is written as in a spreadsheet's formula. No sheet's name can hold a colon. */
export const nameOf = (sheets: Sheet[]) =>
  `"${sheets.length > 1 ? `${sheets[0]?.name}:${sheets.at(-1)?.name}` : sheets[0]?.name}"`;

export const askForSheet = (file: string, cause: string, choices: Sheet[][]) =>
  refusal({ file }, undefined, `${cause}; set sheet to one of ${choices.map(nameOf).join(', ')}`);

export function pagesOfAll(sheets: Sheet[], options: ColumnOptions): Page[] {
  return sheets.reduce<Page[]>((pages, sheet) => pages.concat(pagesOf(sheet, options, pages.at(-1))), []);
}

/** The sheets that the option names, as "T1" or "page 1:page 3". */
export function namedSheets(sheets: Sheet[], option: string): Sheet[] | undefined {
  const [first = -1, last = first, ...more] = option
    .split(':')
    .map((wanted) => sheets.findIndex(({ name }) => name?.trim() === wanted.trim()));
  if (first < 0 || last < first || more.length > 0) return undefined;
  return sheets.slice(first, last + 1).filter(({ rows }, at) => at === 0 || rows.length > 0);
}

/** The workbook's tables, each as the sheets that it runs over. */
export function tablesIn(sheets: Sheet[], options: ColumnOptions): Sheet[][] {
  const candidates = sheets.filter((sheet) => isGrid(sheet) || holdsTable(sheet, options));
  if (candidates.length === 1) return [candidates];
  const tables: Sheet[][] = [];
  let before: { page?: Page; ends?: Ends } = {};
  for (const sheet of candidates) {
    const pages = pagesIfAny(sheet, options, before.page);
    const ends = endsOf(pages);
    if (before.ends && ends && goesOn(before.ends, ends)) tables.at(-1)?.push(sheet);
    else tables.push([sheet]);
    before = { page: pages.at(-1), ends };
  }
  return tables;
}

/** A sheet's fault is told when it is read, as it may be one that is not wanted. */
export function pagesIfAny(sheet: Sheet, options: ColumnOptions, before?: Page): Page[] {
  try {
    return pagesOf(sheet, options, before);
  } catch (error) {
    if (error instanceof UsageError) return [];
    throw error;
  }
}

function endsOf(pages: Page[]): Ends | undefined {
  const figures = pages
    .flatMap(({ blocks, rows }) =>
      blocks.flatMap(({ level, volume, offset = 0 }) =>
        rows.map(({ cells }): Figures => [roughly(cells.get(level.index)) + offset, roughly(cells.get(volume.index))]),
      ),
    )
    .filter(([level, volume]) => Number.isFinite(level + volume))
    .sort(([a], [b]) => a - b)
    // Of several tanks side by side, the first will do.
    .filter(([level], at, all) => level !== all[at - 1]?.[0]);
  const block = pages[0]?.blocks[0];
  if (!block || figures.length === 0) return undefined;
  return { units: [block.level.unit, block.volume.unit], low: figures.slice(0, 4), high: figures.slice(-4) };
}

/** One sheet takes up where the other leaves off, and the tank is about as wide at the seam as next to it. */
function goesOn(a: Ends, b: Ends): boolean {
  if (a.units.some((unit, side) => unit && b.units[side] && unit !== b.units[side])) return false;
  const [under, over] = (a.low[0] as Figures)[0] < (b.low[0] as Figures)[0] ? [a.high, b.low] : [b.high, a.low];
  const [end, start] = [under.at(-1), over[0]] as [Figures, Figures];
  if (start[0] <= end[0]) return start[0] === end[0] && start[1] === end[1];
  const areaOf = (from: Figures, to: Figures) => (to[1] - from[1]) / (to[0] - from[0]);
  const areas = [under, over]
    .filter((rows) => rows.length > 1)
    .map((rows) => areaOf(rows[0] as Figures, rows.at(-1) as Figures));
  const shares = areas.map((area) => areaOf(end, start) / area);
  return shares.some((share) => share > 0.5) && shares.some((share) => share < 2);
}

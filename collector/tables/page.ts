/** A header and the rows under it, and what can be told from them before their numbers are read. */
import { quote } from '../input/cells.ts';
import { isNumber } from '../input/numbers.ts';
import { type Block, type ColumnOptions, unheaded } from './blocks.ts';
import type { Column, Header } from './header.ts';
import { type Row, refusal, type Sheet } from './sheet.ts';

export interface Page {
  sheet: Sheet;
  /** Absent from a file of bare numbers. */
  header?: Header;
  blocks: Block[];
  rows: Row[];
}

const TANK_COLUMN =
  /^(?:(?:№|номер|имя|название) ?)?(?:tank|vessel|резервуара?|рвс|ргс|танка?|цистерн[аы])(?:[ _]?(?:name|id|no\.?|number|#|№))?$/i;

export const ONE_TANK_A_FILE = "put each tank's rows in a file or on a sheet of its own";

/** The row to name in a message about the whole page. */
export const firstRowOf = ({ header, rows }: Page) => (header?.rows[0] ?? rows[0])?.number;

/** The columns that hold something and are not read. */
export function ignoredColumns({ header, blocks, rows }: Page): Column[] {
  const filled = new Set<number>();
  for (const { cells } of rows) for (const index of cells.keys()) filled.add(index);
  for (const { level, volume } of blocks) for (const { index } of [level, volume]) filled.delete(index);
  const headed = new Map(header?.columns.map((column) => [column.index, column]));
  return [...filled].sort((a, b) => a - b).map((index) => headed.get(index) ?? unheaded(index, 'other'));
}

/** The rows of two tanks can fall between each other and make one rising curve, so this goes by their names. */
export function refuseSeveralTanks(pages: Page[]): void {
  const tanks = new Map<string, string>();
  let rows = 0;
  for (const page of pages) {
    const column = ignoredColumns(page).find(({ text }) => TANK_COLUMN.test(text));
    if (!column) continue;
    for (const { cells } of page.rows) {
      const name = cells.get(column.index);
      if (name !== undefined) tanks.set(spellingOf(String(name)), quote(name));
    }
    rows += page.rows.length;
    // With a name to each row, the column is of something else.
    if (tanks.size < 2 || tanks.size === rows) continue;
    const cause = `it holds several tanks (column ${quote(column.text)}: ${[...tanks.values()].slice(0, 5).join(', ')})`;
    throw refusal(page.sheet, firstRowOf(page), `${cause}; ${ONE_TANK_A_FILE}`);
  }
}

const spellingOf = (name: string) =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');

/** A number under no heading is half of one that a delimiter has split, or a block that would be lost. */
export function refuseStrayNumbers(page: Page, { levelColumn, volumeColumn }: ColumnOptions): void {
  const { sheet, header, blocks, rows } = page;
  const isByCommas = sheet.delimiter === ',';
  // Whoever names the columns has seen the others, but may not have seen a comma split a number.
  const isEven = !header && rows.every(({ cells }) => cells.size === rows[0]?.cells.size);
  if (levelColumn && volumeColumn && (!isByCommas || isEven)) return;
  // Row numbers on the left often go without a heading.
  const firstChecked = header ? Math.min(...blocks.flatMap(({ level, volume }) => [level.index, volume.index])) : 0;
  for (const { index, text } of ignoredColumns(page)) {
    const row = text === '' && index >= firstChecked && rows.find(({ cells }) => isNumber(cells.get(index)));
    if (!row) continue;
    const cause = `column ${index + 1} holds a number, ${row.cells.get(index)}, but has no heading`;
    const hint = isByCommas ? 'if the numbers hold commas, put semicolons between the columns, and otherwise ' : '';
    throw refusal(sheet, row.number, `${cause}; ${hint}give every column a heading`);
  }
}

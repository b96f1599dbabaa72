/** Reads the CSV file of sales that a till or a loading rack exports. */

import { cleanText, quote } from '../input/cells.ts';
import { HEAD_LINES, isFiller, isTotal, rowFrom, type Split, splitsOf, widthOf } from '../input/csv.ts';
import { Lines } from '../input/lines.ts';
import { NumberReader } from '../input/numbers.ts';
import { findById } from '../input/suggest.ts';
import { evenedText } from '../input/user-files.ts';
import { LONGEST_LINE } from '../input/user-lines.ts';
import { joinedTime } from '../input/written-times.ts';
import type { TankSales } from '../ledger/entries.ts';
import { causeOf, UsageError } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { isTime, type SaleTime, timeReader } from './sale-times.ts';
import { type Columns, columnsIn, UNITS, type Unit } from './sales-columns.ts';

export interface SoldRow extends SaleTime {
  line: number;
  tank: string;
  /** In litres or kilograms. */
  amount: number;
}

interface Context {
  /** For a file that does not name it in every row. */
  tank?: string;
  tanks: { id: string }[];
  unit?: Unit;
  zone: string;
  now: number;
}

type Row = { line: number; cells: string[] };

export const SALES_UNITS = Object.keys(UNITS) as Unit[];

const MOST_SALES = 20_000;
/** Some programs write an empty line after each row. */
const MOST_LINES = 2 * MOST_SALES + HEAD_LINES;

const refusal = (line: number, cause: Phrase) => new UsageError(phrase('sales_line', line, cause));

/** Throws a `UsageError` that names the first line that cannot be right. */
export function readSalesFile(given: string, context: Context): { rows: SoldRow[]; measure: TankSales['measure'] } {
  const all = evenedText(given)
    .trimEnd()
    .split('\n', MOST_LINES + 1);
  if (all.length > MOST_LINES) throw new UsageError(phrase('sales_too_many', MOST_SALES));
  const lines = new Lines(all.values());
  const header = findHeading(lines.peek(HEAD_LINES));
  const { delimiter, columns, cells: heading } = header;
  const line = header.at + 1;
  lines.skip(line);
  const unit = columns.unit ?? context.unit;
  if (!unit || unit !== (context.unit ?? unit)) throw refusal(line, phrase('sales_unit_unclear', columns.unit));
  if (columns.tank === undefined && !context.tank) throw refusal(line, phrase('sales_tank_unclear'));

  const timeIn = ({ cells }: Row) => {
    const [date = '', clock] = columns.times.map((column) => cells[column] ?? '');
    return clock ? joinedTime(date, clock) : date;
  };
  const isSale = (row: Row) =>
    row.cells.some(Boolean) && row.cells.join() !== heading.join() && !(isTotal(row.cells) && !isTime(timeIn(row)));
  const rows = rowsIn(lines, header).filter(isSale);
  if (rows.length === 0) throw new UsageError(phrase('sales_none'));
  if (rows.length > MOST_SALES) throw new UsageError(phrase('sales_too_many', MOST_SALES));
  const numbers = new NumberReader(rows.map(({ cells }) => ({ cells: [cells[columns.amount] ?? ''] })));
  const timeOf = timeReader(rows.map(timeIn), context.zone, context.now);
  const sold = (row: Row): SoldRow => {
    const { line, cells } = row;
    const time = timeOf(timeIn(row));
    if (widthOf(cells) > heading.length) throw new UsageError(phrase('sales_row_too_long', heading.length));
    const typed = cells[columns.amount] ?? '';
    const amount = numbers.read(typed, delimiter === ',' ? ['.'] : []);
    if (typeof amount !== 'number' || !Number.isFinite(amount))
      throw new UsageError(phrase('sales_amount_invalid', quote(typed)));
    return { line, tank: tankOf(cells, columns, context), amount: toGrams(amount * UNITS[unit].factor), ...time };
  };
  const named = (row: Row) => {
    try {
      return sold(row);
    } catch (error) {
      throw error instanceof UsageError ? refusal(row.line, causeOf(error)) : error;
    }
  };
  return { rows: rows.map(named), measure: UNITS[unit].measure };
}

const toGrams = (amount: number) => Math.round(1000 * amount) / 1000;

/** A title may have the words of the headings, but has fewer cells. */
function findHeading(head: string[]): Split & { columns: Columns } {
  const candidates = splitsOf(head).flatMap((split) => {
    const cells = cleaned(split.cells);
    const columns = columnsIn(cells);
    return columns ? { ...split, cells, columns } : [];
  });
  const filled = ({ cells }: Split) => cells.filter(Boolean).length;
  // A comma may be part of a heading, as in "Объём, л".
  const byComma = ({ delimiter }: Split) => Number(delimiter === ',');
  const [widest] = candidates.sort((one, other) => filled(other) - filled(one) || byComma(one) - byComma(other));
  if (!widest) throw new UsageError(phrase('sales_heading_missing'));
  const { rival, amount } = widest.columns;
  const named = (column: number) => quote(widest.cells[column] ?? '');
  if (rival !== undefined) throw refusal(widest.at + 1, phrase('sales_two_amounts', named(amount), named(rival)));
  return widest;
}

const cleaned = (cells: string[]) => cells.map((cell) => cleanText(cell) ?? '');

function rowsIn(lines: Lines, header: Split): Row[] {
  const rows: Row[] = [];
  for (let text = lines.take(); text !== undefined; text = lines.take()) {
    const line = lines.number;
    if (text.length > LONGEST_LINE) throw refusal(line, phrase('sales_line_too_long', LONGEST_LINE));
    const cells = rowFrom(text, lines, header);
    // A receipt's number may begin with the sign of a comment.
    if (isFiller(text) && (cells?.length ?? 0) < widthOf(header.cells)) continue;
    if (!cells) throw refusal(line, phrase('sales_quote_open'));
    rows.push({ line, cells: cleaned(cells) });
  }
  return rows;
}

function tankOf(cells: string[], columns: Columns, { tank, tanks }: Context): string {
  const typed = columns.tank === undefined ? tank : cells[columns.tank] || tank;
  const exact = tanks.find(({ id }) => id === typed);
  const { id } =
    exact ?? tanks.find(({ id }) => id.toLowerCase() === typed?.toLowerCase()) ?? findById(tanks, typed ?? '', 'tank');
  if (tank && id !== tank) throw new UsageError(phrase('sales_other_tank', id, tank));
  return id;
}

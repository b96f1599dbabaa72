/** Reads the CSV file of sales that a till or a loading rack exports. */
import { CsvError, type Info, parse } from 'csv-parse/sync';
import { cleanText, quote } from '../input/cells.ts';
import { NumberReader } from '../input/numbers.ts';
import { findById } from '../input/suggest.ts';
import { decodeText } from '../input/user-files.ts';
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
const HEADING_WITHIN = 30;
const DELIMITERS = [';', '\t', '|', ','];
const TOTAL = /^(total|sum|итого|всего)(?![\p{L}\d])/iu;

const refusal = (line: number, cause: Phrase) => new UsageError(phrase('sales_line', line, cause));

/** Throws a `UsageError` that names the first line that cannot be right. */
export function readSalesFile(given: string, context: Context): { rows: SoldRow[]; measure: TankSales['measure'] } {
  // DOS programs end a file with Ctrl-Z.
  const text = decodeText(Buffer.from(given), '').text.replace('\x1a', '').trimEnd();
  const lines = text.split('\n', MOST_SALES + HEADING_WITHIN + 1);
  if (lines.length > MOST_SALES + HEADING_WITHIN) throw new UsageError(phrase('sales_too_many', MOST_SALES));
  const { line, delimiter, columns, heading } = findHeading(lines);
  const unit = columns.unit ?? context.unit;
  if (!unit || unit !== (context.unit ?? unit)) throw refusal(line, phrase('sales_unit_unclear', columns.unit));
  if (columns.tank === undefined && !context.tank) throw refusal(line, phrase('sales_tank_unclear'));

  const timeIn = ({ cells }: Row) =>
    columns.times
      .map((column) => cells[column] ?? '')
      .join(' ')
      .trim();
  const isTotal = (row: Row) => !isTime(timeIn(row)) && TOTAL.test(row.cells.find(Boolean) ?? '');
  const isSale = (row: Row) => row.cells.some(Boolean) && row.cells.join() !== heading.join() && !isTotal(row);
  const rows = rowsIn(lines, line, delimiter).filter(isSale);
  if (rows.length === 0) throw new UsageError(phrase('sales_none'));
  if (rows.length > MOST_SALES) throw new UsageError(phrase('sales_too_many', MOST_SALES));
  const numbers = new NumberReader(rows.map(({ cells }) => ({ cells: [cells[columns.amount] ?? ''] })));
  const timeOf = timeReader(rows.map(timeIn), context.zone, context.now);
  const sold = (row: Row): SoldRow => {
    const { line, cells } = row;
    const time = timeOf(timeIn(row));
    // As when a decimal comma has split an amount in two.
    if (cells.slice(heading.length).some(Boolean)) throw new UsageError(phrase('sales_row_too_long', heading.length));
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
function findHeading(lines: string[]) {
  const candidates = lines.slice(0, HEADING_WITHIN).flatMap((text, index) =>
    DELIMITERS.filter((delimiter) => text.includes(delimiter)).flatMap((delimiter) => {
      const heading = cellsIn(text, delimiter);
      const columns = columnsIn(heading);
      return columns ? { line: index + 1, delimiter, columns, heading } : [];
    }),
  );
  const width = ({ heading }: { heading: string[] }) => heading.filter(Boolean).length;
  const [widest] = candidates.sort((one, other) => width(other) - width(one));
  if (!widest) throw new UsageError(phrase('sales_heading_missing'));
  const { rival, amount } = widest.columns;
  const named = (column: number) => quote(widest.heading[column] ?? '');
  if (rival !== undefined) throw refusal(widest.line, phrase('sales_two_amounts', named(amount), named(rival)));
  return widest;
}

const OPTIONS = { relax_column_count: true, relax_quotes: true, ltrim: true };
const cleaned = (fields: string[]) => fields.map((field) => cleanText(field) ?? '');

function cellsIn(line: string, delimiter: string): string[] {
  try {
    return cleaned(parse(line, { ...OPTIONS, delimiter })[0] ?? []);
  } catch {
    return [];
  }
}

function rowsIn(lines: string[], after: number, delimiter: string): Row[] {
  const rows: Row[] = [];
  const keep = (fields: string[], info: Info) => {
    rows.push({ line: after + info.lines, cells: cleaned(fields) });
    return null;
  };
  try {
    parse(lines.slice(after).join('\n'), { ...OPTIONS, delimiter, on_record: keep });
  } catch (error) {
    throw error instanceof CsvError ? refusal((rows.at(-1)?.line ?? after) + 1, phrase('sales_quote_open')) : error;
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

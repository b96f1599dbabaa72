/** Reads the CSV file of sales that a till or a loading rack exports. */
import { CsvError, type Info, parse } from 'csv-parse/sync';
import { DateTime } from 'luxon';
import { findById } from '../input/suggest.ts';
import { parseTime } from '../input/typed-time.ts';
import { decodeText } from '../input/user-files.ts';
import type { TankSales } from '../ledger/entries.ts';
import { NumberReader } from '../tables/numbers.ts';
import { cleanText, quote } from '../tables/sheet.ts';
import { HOUR, MINUTE } from '../time/duration.ts';
import { causeOf, UsageError } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { type Columns, columnsIn, UNITS, type Unit } from './sales-columns.ts';

export interface SoldRow {
  line: number;
  tank: string;
  /** In litres or kilograms. */
  amount: number;
  time: number;
  /** The stretch in which it left the tank. */
  from: number;
  to: number;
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
/** A till stamps a sale when it begins or when it is paid for, and by its own clock. */
export const SALE_LASTS = 10 * MINUTE;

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

  const isSale = ({ cells }: Row) =>
    cells.some(Boolean) && cells.join() !== heading.join() && !TOTAL.test(cells.find(Boolean) ?? '');
  const rows = rowsIn(lines, line, delimiter).filter(isSale);
  if (rows.length === 0) throw new UsageError(phrase('sales_none'));
  if (rows.length > MOST_SALES) throw new UsageError(phrase('sales_too_many', MOST_SALES));
  const numbers = new NumberReader(rows.map(({ cells }) => ({ cells: [cells[columns.amount] ?? ''] })));
  const timeOf = timeReader(context);
  const sold = ({ line, cells }: Row): SoldRow => {
    // As when a decimal comma has split an amount in two.
    if (cells.slice(heading.length).some(Boolean)) throw new UsageError(phrase('sales_row_too_long', heading.length));
    const typed = cells[columns.amount] ?? '';
    const amount = numbers.read(typed, delimiter === ',' ? ['.'] : []);
    if (typeof amount !== 'number' || !Number.isFinite(amount))
      throw new UsageError(phrase('sales_amount_invalid', quote(typed)));
    const time = timeOf(columns.times.map((column) => cells[column] ?? ''));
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

function findHeading(lines: string[]) {
  for (const [index, text] of lines.slice(0, HEADING_WITHIN).entries()) {
    for (const delimiter of DELIMITERS.filter((one) => text.includes(one))) {
      const heading = cellsIn(text, delimiter);
      const columns = columnsIn(heading);
      if (columns) return { line: index + 1, delimiter, columns, heading };
    }
  }
  throw new UsageError(phrase('sales_heading_missing'));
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

/** A zone is slow to apply, so each hour is read only once. */
function timeReader({ zone, now }: Context) {
  const hours = new Map<string, number>();
  return (cells: string[]): Pick<SoldRow, 'time' | 'from' | 'to'> => {
    const typed = cells.join(' ').trim();
    const [, date, hour, minute, offset = ''] =
      /^(\d+[-./]\d+[-./]\d+)(?:[ T,]+(\d\d?):([0-5]\d)(?::[0-5]\d(?:[.,]\d+)?)? ?(Z|[-+]\d\d:?(?:\d\d)?)?)?$/.exec(
        typed,
      ) ?? [];
    if (!date) throw new UsageError(phrase('sales_time_invalid', quote(typed)));
    const key = hour ? `${date} ${hour.padStart(2, '0')}:00${offset}` : date;
    const start = hours.get(key) ?? startOfHour(key, typed, zone);
    hours.set(key, start);
    const time = start + Number(minute ?? 0) * MINUTE;
    if (time > now + SALE_LASTS) throw new UsageError(phrase('entry_in_future', typed));
    if (hour) return { time, from: time - SALE_LASTS, to: time + SALE_LASTS };
    // A day's total.
    return {
      time: start + 12 * HOUR,
      from: start,
      to: DateTime.fromMillis(start, { zone }).plus({ days: 1 }).toMillis(),
    };
  };
}

function startOfHour(hour: string, typed: string, zone: string): number {
  try {
    return parseTime('time', hour, zone);
  } catch (error) {
    // Where the clocks go back, a till does not say which of the two hours it was; the day is the same.
    if (causeOf(error).code === 'time_repeated') return parseTime('time', hour, 'UTC') - offsetBefore(hour, zone);
    throw new UsageError(phrase('sales_time_invalid', quote(typed)));
  }
}

const offsetBefore = (hour: string, zone: string) =>
  DateTime.fromMillis(parseTime('time', hour, 'UTC') - 24 * HOUR, { zone }).offset * MINUTE;

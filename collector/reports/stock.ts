import { FURTHER_MASSES } from '../records/accounts.ts';
import { type NotedRow, noteOf } from './notes.ts';
import { AMOUNTS, type StockHistory } from './stock-history.ts';
import { rounded, totalsOf } from './totals.ts';

const STOCK_COLUMNS = ['tank', 'product', 'level', 'temperature', ...AMOUNTS, 'note'];

/** The further masses are there only if some tank has them, and last, for the programs that count columns. */
export const stockColumns = (rows: NotedRow[]) => [
  ...STOCK_COLUMNS,
  ...FURTHER_MASSES.filter((column) => rows.some((row) => row[column] !== undefined)),
];

export function stockReport(book: StockHistory, time: number): NotedRow[] {
  const tanks = book.tanksIn({ from: time, to: time });
  const stockOf = book.at(time, tanks, ['temperature']);
  const rows = tanks.map((tank): NotedRow => {
    const { product, held } = stockOf(tank);
    return {
      tank,
      product: product || undefined,
      ...Object.fromEntries([...held].map(([quantity, { value }]) => [quantity, rounded(value)])),
      ...noteOf(book.doubts(tank, [...held.values()], time)),
    };
  });
  return [...rows, ...totalsOf(rows, [...AMOUNTS, ...FURTHER_MASSES])];
}

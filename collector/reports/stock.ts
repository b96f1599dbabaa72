import { FURTHER_MASSES } from '../records/accounts.ts';
import { type NotedRow, noteOf } from './notes.ts';
import { EVERYTHING } from './selection.ts';
import { AMOUNTS, currentValue, type StockHistory } from './stock-history.ts';
import { rounded, totalsOf } from './totals.ts';

const furtherIn = (rows: NotedRow[]) =>
  FURTHER_MASSES.filter((column) => rows.some((row) => row[column] !== undefined));

/** The further masses are there only if some tank has them, and last, for the programs that count columns. */
export const stockColumns = (rows: NotedRow[]) => [
  'tank',
  'product',
  'level',
  'temperature',
  ...AMOUNTS,
  'note',
  ...furtherIn(rows),
];

export const shownStockColumns = (rows: NotedRow[]) => [
  'tank',
  'product',
  'level',
  'temperature',
  'density',
  ...AMOUNTS,
  ...furtherIn(rows),
  'note',
];

export function stockReport(book: StockHistory, time: number, selection = EVERYTHING): NotedRow[] {
  const tanks = book.tanksIn({ from: time, to: time }).filter(selection.hasTank);
  const stockOf = book.at(time, tanks, ['temperature', 'density']);
  const rows = tanks
    .map((tank): NotedRow => {
      const stock = stockOf(tank);
      const { product, held } = stock;
      if (!currentValue(stock, 'density')) held.delete('density');
      return {
        tank,
        product: product || undefined,
        ...Object.fromEntries([...held].map(([quantity, { value }]) => [quantity, rounded(value)])),
        ...noteOf(book.doubts(tank, [...held.values()], time)),
      };
    })
    .filter(({ product }) => selection.hasProduct(product));
  return [...rows, ...totalsOf(rows, [...AMOUNTS, ...FURTHER_MASSES])];
}

import { type NotedRow, noteOf } from './notes.ts';
import { AMOUNTS, type StockHistory } from './stock-history.ts';
import { rounded, totalsOf } from './totals.ts';

export const STOCK_COLUMNS = ['tank', 'product', 'level', 'temperature', ...AMOUNTS, 'note'];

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
  return [...rows, ...totalsOf(rows, AMOUNTS)];
}

import { groupBy } from '../platform/group-by.ts';
import { phrase } from '../words/phrase.ts';
import { type NotedRow, noteOf } from './notes.ts';

/** To a litre or a gram. NaN, which marks what is not known, gives an empty cell. */
export const rounded = (value = Number.NaN) => (Number.isNaN(value) ? undefined : Math.round(1000 * value) / 1000 + 0);

/** A row for each product, or each product and measure. A sum with a part missing is left out, not understated. */
export function totalsOf(rows: NotedRow[], summed: string[]): NotedRow[] {
  return [...groupBy(rows, ({ product }) => product).values()].flatMap((ofProduct) => {
    const tanks = [...new Set(ofProduct.map(({ tank }) => String(tank)))];
    return [...groupBy(ofProduct, ({ measure }) => measure).values()].map((group): NotedRow => {
      const { product, measure, unit } = group[0] ?? {};
      const sum = (column: string) =>
        group.length === tanks.length
          ? rounded(group.reduce((total, row) => total + Number(row[column] ?? Number.NaN), 0))
          : undefined;
      const plain = new Set(group.filter(({ note }) => !note).map(({ tank }) => tank));
      const noted = tanks.filter((tank) => !plain.has(tank));
      return {
        tank: '(total)',
        product,
        measure,
        unit,
        ...Object.fromEntries(summed.map((column) => [column, sum(column)])),
        ...noteOf(noted.length > 0 ? [phrase('note_see_tanks', noted)] : []),
      };
    });
  });
}

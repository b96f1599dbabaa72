import { groupBy } from '../platform/group-by.ts';
import type { HistoryReader, LastValue } from '../storage/history/reader.ts';
import type { StoredSeries } from '../storage/history/series.ts';
import { patienceFor } from '../tanks/patience.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import { gaugeOf } from '../tanks/tank-inputs.ts';
import { MINUTE } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { type NotedRow, noteOf } from './notes.ts';

export type Held = LastValue & { product: string };
/** By quantity. */
export type TankStock = Map<string, Held>;

const MEASURES = ['volume', 'volume_15', 'volume_20', 'mass'];

/** What the history knows of the configured tanks. */
export class StockHistory {
  readonly series: StoredSeries[];

  constructor(
    readonly history: HistoryReader,
    readonly config: Equipment,
    readonly zone: Zone,
  ) {
    const tanks = new Set(config.tanks.map(({ id }) => id));
    this.series = history.series('tank').filter(({ owner }) => tanks.has(owner));
  }

  /** The last usable value of each quantity at or before an instant, by tank. */
  at(time: number, quantities: string[]): Map<string, TankStock> {
    const series = this.series.filter(({ quantity }) => quantities.includes(quantity));
    const values = this.history.lastValues(
      series.map(({ id }) => id),
      time,
    );
    const stock = new Map(this.config.tanks.map(({ id }): [string, TankStock] => [id, new Map()]));
    // A quantity has several series if its basis or product has changed.
    for (const { id, owner, quantity, product } of series) {
      const [value, ofTank] = [values.get(id), stock.get(owner)];
      if (value && value.time > (ofTank?.get(quantity)?.time ?? -1)) ofTank?.set(quantity, { ...value, product });
    }
    return stock;
  }

  /** The longest that a tank goes without a figure while all is well. */
  patience(tankId: string): number {
    const tank = this.config.tanks.find(({ id }) => id === tankId);
    return Math.max(2 * MINUTE, patienceFor((tank && gaugeOf(this.config, tank)?.every) ?? 0));
  }

  /** What a reader must know before trusting these values as the stock at `time`. */
  doubts(tank: string, values: Held[], time: number): Phrase[] {
    if (values.length === 0) return [phrase('note_no_data')];
    const oldest = Math.min(...values.map((value) => value.time));
    return [
      ...(time - oldest > this.patience(tank) ? [phrase('note_last_known', this.zone.plain(oldest))] : []),
      ...(values.some(({ isUncertain }) => isUncertain) ? [phrase('note_uncertain')] : []),
    ];
  }
}

export const rounded = (value: number | undefined) =>
  value === undefined ? undefined : Math.round(1000 * value) / 1000 + 0;

/** One more row for each product, or each product and measure. A sum with a part missing is left out, not understated. */
export function withTotals(rows: NotedRow[], summed: string[]): NotedRow[] {
  const groups = groupBy(rows, (row) => `${row.product}/${row.measure}`);
  const totals = [...groups.values()].map((group): NotedRow => {
    const { product, measure, unit } = group[0] ?? {};
    const sum = (column: string) =>
      group.every((row) => typeof row[column] === 'number')
        ? rounded(group.reduce((total, row) => total + Number(row[column]), 0))
        : undefined;
    const noted = group.filter(({ note }) => note).map(({ tank }) => String(tank));
    return {
      tank: '(total)',
      product,
      measure,
      unit,
      ...Object.fromEntries(summed.map((column) => [column, sum(column)])),
      ...noteOf(noted.length > 0 ? [phrase('note_see_tanks', noted)] : []),
    };
  });
  return [...rows, ...totals];
}

export const STOCK_COLUMNS = ['tank', 'product', 'level', 'temperature', ...MEASURES, 'note'];

export function stockReport(book: StockHistory, time: number): NotedRow[] {
  const rows = [...book.at(time, ['level', 'temperature', ...MEASURES])].map(([tank, stock]): NotedRow => {
    const figures = Object.fromEntries([...stock].map(([quantity, { value }]) => [quantity, rounded(value)]));
    const product = stock.get('level')?.product ?? book.config.tanks.find(({ id }) => id === tank)?.product;
    return {
      tank,
      product: product || undefined,
      ...figures,
      ...noteOf(book.doubts(tank, [...stock.values()], time)),
    };
  });
  return withTotals(rows, MEASURES);
}

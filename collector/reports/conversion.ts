import { groupBy } from '../platform/group-by.ts';
import { BOOK_MEASURES, type Measure } from '../records/accounts.ts';
import { type Period, startOf } from '../storage/history/series.ts';
import { HOUR } from '../time/duration.ts';
import type { StockHistory } from './stock-history.ts';

/** m³. A smaller stock is stored too coarsely to give a ratio. */
const LEAST_VOLUME = 0.05;

type Ratio = { time: number; perM3: number };

/** Turns one measure of a tank's product into another, as its own figures did in the nearest hour that has both. */
export class Conversion {
  private ratios?: Map<string, Ratio[]>;

  constructor(
    private readonly book: StockHistory,
    private readonly tank: string,
    private readonly period: Period,
  ) {}

  /** How much of a measure there is in a cubic metre. NaN if that was never known in the period. */
  perM3(measure: Measure, product: string, time: number): number {
    if (measure === 'volume') return 1;
    this.ratios ??= this.load();
    const ratios = this.ratios.get(`${measure}/${product}`) ?? [];
    const next = ratios.findIndex((ratio) => ratio.time >= time);
    const [before, after] = next < 0 ? [ratios.at(-1)] : [ratios[next - 1], ratios[next]];
    const nearest = before && (!after || time - before.time <= after.time - time) ? before : after;
    return nearest?.perM3 ?? Number.NaN;
  }

  private load(): Map<string, Ratio[]> {
    const { from, to } = this.period;
    const hours = this.book.rollups(HOUR, this.tank, BOOK_MEASURES, { from: startOf(from, HOUR), to: to + 1 });
    const volumes = new Map(
      hours.filter(({ quantity }) => quantity === 'volume').map((one) => [one.lastTime, one.last]),
    );
    const ratios = hours.flatMap(({ quantity, product, lastTime: time, last }) => {
      const volume = volumes.get(time) ?? 0;
      return volume >= LEAST_VOLUME ? { key: `${quantity}/${product}`, time, perM3: last / volume } : [];
    });
    return groupBy(ratios, ({ key }) => key);
  }
}

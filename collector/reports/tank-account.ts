import { BOOK_MEASURES, isFurtherMass, type Measure, type Measured, measuredIn } from '../records/accounts.ts';
import type { TankMovement } from '../records/tank-records.ts';
import type { Period } from '../storage/history/series.ts';
import { adjustmentsBetween, type TimedAdjustment } from './adjustments.ts';
import { Conversion } from './conversion.ts';
import { openMovement } from './open-movement.ts';
import type { Stock, StockHistory } from './stock-history.ts';

/** A movement, or one that is still open and so has no amounts of its own. */
export interface Moved extends Pick<TankMovement, 'kind' | 'start' | 'end'> {
  product: string;
  whole: Measured;
  isOpen?: true;
}

export const sumOf = <Item>(items: readonly Item[], amountOf: (item: Item) => number) =>
  items.reduce((sum, item) => sum + amountOf(item), 0);

/** What happened in one tank in one period. An amount that is not known is NaN, and so is any sum that it is in. */
export class TankAccount {
  readonly adjustments: TimedAdjustment[];
  readonly movements: Moved[];
  readonly conversion: Conversion;
  /** Whether anything was measured in it, or so shortly before it as to hold throughout. */
  readonly hasData: boolean;

  /** The products and measures for which a volume had to be converted, as `product/measure`. */
  private readonly estimated = new Set<string>();
  private readonly stocks: Map<number, Stock>;
  private readonly patience: number;

  constructor(
    readonly book: StockHistory,
    readonly tank: string,
    readonly period: Period,
    readonly opening: Stock,
    readonly closing: Stock,
  ) {
    const { from, to } = period;
    const { time: last = 0 } = closing;
    this.patience = book.listings.patience(tank, to);
    this.hasData = last > from || to - last <= this.patience;
    this.stocks = new Map([
      [from, opening],
      [to, closing],
    ]);
    this.conversion = new Conversion(book, tank, period);
    this.adjustments = adjustmentsBetween(book, tank, { from: opening.time ?? from, to: last });
    this.movements = book.history.movements(period, tank).map((movement) => {
      const { kind, start, end, product = '' } = movement;
      return { kind, start, end, product, whole: measuredIn(movement) };
    });
    const moving = this.hasData ? closing.held.get('moving') : undefined;
    const open = moving && openMovement(book, tank, moving);
    if (open) this.movements.push({ ...open, end: to, product: closing.product, whole: {}, isOpen: true });
  }

  /** In the order that the tank held them. */
  get products(): string[] {
    const changes = this.adjustments.filter(({ kind }) => kind === 'product');
    return [
      ...new Set([
        ...(this.opening.time === undefined ? [] : [this.opening.product]),
        ...changes.flatMap(({ formerProduct = '', product = '' }) => [formerProduct, product]),
        this.closing.product,
      ]),
    ];
  }

  get measures(): Measure[] {
    const isKnown = (measure: Measure) =>
      [this.opening, this.closing].some(({ held }) => held.has(measure)) ||
      this.adjustments.some(({ before, after }) => (before[measure] ?? after[measure]) !== undefined);
    const known = BOOK_MEASURES.filter(isKnown);
    return known.length > 0 ? known : ['volume'];
  }

  productAt(time: number): string {
    const next = this.adjustments.find((one) => one.kind === 'product' && one.time > time);
    return next ? (next.formerProduct ?? '') : this.closing.product;
  }

  isEstimated(product: string, measure: Measure): boolean {
    return this.estimated.has(`${product}/${measure}`);
  }

  /** A tank that holds one product holds none of another. */
  stockOf({ product: held, time, held: amounts }: Stock, product: string, measure: Measure): number {
    return held === product || time === undefined ? (amounts.get(measure)?.value ?? Number.NaN) : 0;
  }

  /** The part of a movement that lies within a stretch of the period, and while the tank held this product. */
  partOf(movement: Moved, product: string, measure: Measure, { from, to } = this.period): number {
    const { kind, start, end, whole } = movement;
    if (start >= to || end <= from) return 0;
    const isOfOne = !this.adjustments.some((one) => one.kind === 'product' && one.time > start && one.time <= end);
    if (isOfOne && this.productAt(Math.min(end, to)) !== product) return 0;
    if (isOfOne && start >= from && end <= to && whole[measure] !== undefined) return whole[measure];
    const gain = this.gain(product, measure, Math.max(start, from), Math.min(end, to));
    if (isFurtherMass(measure)) {
      // A movement's mass is known more closely than the stocks at its ends, which give the proportion.
      const share = gain / this.gain(product, 'mass', Math.max(start, from), Math.min(end, to));
      if (Number.isFinite(share)) return share * this.partOf(movement, product, 'mass', { from, to });
    }
    if (!Number.isNaN(gain)) return kind === 'receipt' ? gain : -gain;
    if (measure === 'volume') return Number.NaN;
    return this.converted(this.partOf(movement, product, 'volume', { from, to }), measure, product, end);
  }

  /** What an adjustment added to the stock of a product. */
  changeBy(adjustment: TimedAdjustment, product: string, measure: Measure): number {
    const { kind, before, after, time, formerProduct = '', product: own = '' } = adjustment;
    const amount = (stock: Measured) => stock[measure] ?? this.converted(stock.volume, measure, product, time);
    if (kind === 'product')
      return (own === product ? amount(after) : 0) - (formerProduct === product ? amount(before) : 0);
    if (own !== product) return 0;
    const change = (of: Measure) => (after[of] ?? Number.NaN) - (before[of] ?? Number.NaN);
    // A first density makes a mass known, and does not change it.
    return Number.isNaN(change(measure)) ? this.converted(change('volume'), measure, product, time) : change(measure);
  }

  /** By how much the stock rose, adjustments apart. */
  private gain(product: string, measure: Measure, from: number, to: number): number {
    const [first, last] = [this.stockAt(from), this.stockAt(to)];
    const amountIn = (stock: Stock) => {
      const isLagging = (stock.time ?? 0) - (stock.held.get(measure)?.time ?? 0) > this.patience;
      return stock.product === product && isLagging ? Number.NaN : this.stockOf(stock, product, measure);
    };
    const between = this.adjustments.filter(({ time }) => time > (first.time ?? from) && time <= (last.time ?? to));
    const gain = amountIn(last) - amountIn(first);
    return Number.isNaN(gain) ? gain : gain - sumOf(between, (one) => this.changeBy(one, product, measure));
  }

  private converted(volume: number | undefined, measure: Measure, product: string, time: number): number {
    if (!volume) return volume ?? Number.NaN;
    const amount = volume * this.conversion.perM3(measure, product, time);
    if (!Number.isNaN(amount)) this.estimated.add(`${product}/${measure}`);
    return amount;
  }

  private stockAt(time: number): Stock {
    const stock = this.stocks.get(time) ?? this.book.at(time, [this.tank])(this.tank);
    this.stocks.set(time, stock);
    return stock;
  }
}

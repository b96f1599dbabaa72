/** How a tank's new figures differ from the stored ones. */
import { FIGURE_UNITS, type FigureName, type TankFigure } from '../records/figures.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { valueToKeep } from '../storage/history/resolution.ts';
import { type Period, QUALITIES, type StoredSeries } from '../storage/history/series.ts';
import type { StoredSample } from '../storage/history/series-reader.ts';

/** A value that is absent or bad is null. */
export interface Change {
  time: number;
  before: number | null;
  after: number | null;
}

export interface FigureDifference {
  quantity: FigureName;
  compared: number;
  changed: number;
  /** Where the number changes most; or, if no number changes, the first that comes, goes or changes its quality. */
  largest?: Change;
}

export class Difference {
  /** The products that the replaced figures were stored under. */
  readonly products = new Set<string>();

  private readonly byQuantity = new Map<string, FigureDifference>();
  private readonly series: Map<number, StoredSeries>;
  private readonly stored: Iterator<StoredSample>;
  private next?: StoredSample;

  constructor(history: HistoryReader, tank: string, period: Period) {
    const own = history.series('tank', [tank]);
    this.series = new Map(own.map((one) => [one.id, one]));
    this.stored = each(history.samples([...this.series.keys()], period));
    this.next = this.stored.next().value;
  }

  get figures(): FigureDifference[] {
    return Object.keys(FIGURE_UNITS).flatMap((quantity) => this.byQuantity.get(quantity) ?? []);
  }

  /** Takes the new figures of one instant, in order of time and before they are stored. */
  compare(figures: TankFigure[]): void {
    const time = figures[0]?.time;
    if (time === undefined) return;
    const old = new Map<string, StoredSample>();
    for (; this.next && this.next.time <= time; this.next = this.stored.next().value) {
      if (this.next.time < time) continue;
      const { quantity, product } = this.series.get(this.next.series) as StoredSeries;
      old.set(quantity, this.next);
      this.products.add(product);
    }
    for (const figure of figures) {
      const { quantity, quality } = figure;
      const stored = old.get(quantity);
      old.delete(quantity);
      // Earlier releases stored more digits.
      const kept = (value: number | null) => (value === null ? null : valueToKeep({ ...figure, value }));
      const change = { time, before: kept(stored?.value ?? null), after: kept(figure.value) };
      this.note(quantity, change, !stored || QUALITIES[stored.quality] !== quality);
    }
    for (const [quantity, { value }] of old)
      this.note(quantity as FigureName, { time, before: value, after: null }, true);
  }

  private note(quantity: FigureName, change: Change, isOtherKind: boolean): void {
    const known = this.byQuantity.get(quantity) ?? { quantity, compared: 0, changed: 0 };
    this.byQuantity.set(quantity, known);
    known.compared += 1;
    if (!isOtherKind && change.before === change.after) return;
    known.changed += 1;
    if (!known.largest || sizeOf(change) > sizeOf(known.largest)) known.largest = change;
  }
}

const sizeOf = ({ before, after }: Change) => (before === null || after === null ? 0 : Math.abs(after - before));

function* each<Item>(pages: Iterable<Item[]>): Generator<Item> {
  for (const page of pages) yield* page;
}

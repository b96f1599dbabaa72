import { groupBy } from '../platform/group-by.ts';
import { type Adjustment, BOOK_MEASURES, FURTHER_MASSES } from '../records/accounts.ts';
import type { TankFact } from '../records/tank-records.ts';
import type { HistoryReader, LastValue } from '../storage/history/reader.ts';
import { ALWAYS, type Period, type Rollup, type StoredSeries } from '../storage/history/series.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import type { Zone } from '../time/zone.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { Listings } from './listings.ts';

/** What was last known of a tank at some instant. */
export interface Stock {
  /** Empty if it had no name. */
  product: string;
  /** By quantity. No amount of an earlier product is among them. */
  held: Map<string, LastValue>;
  /** Of its newest amount, or else of its level. */
  time?: number;
}

type Labelled = LastValue & { product: string };

export const AMOUNTS = ['volume', 'volume_15', 'volume_20', 'mass'];

/** An amount, or a value that was known when the stock was. An older temperature or density says nothing of it. */
export function currentValue({ held, time = 0 }: Stock, quantity: string): LastValue | undefined {
  const value = held.get(quantity);
  return value && (AMOUNTS.includes(quantity) || value.time >= time) ? value : undefined;
}

/** What the history knows of the tanks. */
export class StockHistory {
  readonly listings: Listings;

  private readonly series: Map<string, StoredSeries[]>;
  private readonly adjustments: Map<string, TankFact<Adjustment>[]>;

  constructor(
    readonly history: HistoryReader,
    config: Equipment,
    readonly zone: Zone,
  ) {
    this.series = groupBy(history.series('tank'), ({ owner }) => owner);
    this.adjustments = groupBy(history.facts<Adjustment>('adjustment', ALWAYS), ({ tank }) => tank);
    this.listings = new Listings(history, config, (time, tanks) => {
      const levels = [...this.lastValues(time, ['level'], tanks)];
      return new Map(levels.flatMap(([tank, held]) => [...held.values()].map((level) => [tank, level.time])));
    });
  }

  tanksIn(period: Period): string[] {
    return this.listings.tanksIn(period, this.series.keys());
  }

  /** A quantity has several series if its basis or product has changed. */
  seriesOf(tank: string, quantities: readonly string[]): StoredSeries[] {
    return (this.series.get(tank) ?? []).filter(({ quantity }) => quantities.includes(quantity));
  }

  /** In order of their last samples. */
  rollups(step: number, tank: string, quantities: readonly string[], period: Period) {
    const series = new Map(this.seriesOf(tank, quantities).map((one) => [one.id, one]));
    const labelled = (rollup: Rollup) => {
      const { quantity = '', product = '' } = series.get(rollup.series) ?? {};
      return { ...rollup, quantity, product };
    };
    return [...this.history.rollups(step, [...series.keys()], period)]
      .flat()
      .map(labelled)
      .sort((one, other) => one.lastTime - other.lastTime);
  }

  /** Oldest first. */
  adjustmentsOf(tank: string): TankFact<Adjustment>[] {
    return this.adjustments.get(tank) ?? [];
  }

  /** The last usable level, amounts and `more` at or before an instant. Ask for many tanks at once where you can. */
  at(time: number, tanks: string[], more: string[] = []): (tank: string) => Stock {
    const values = this.lastValues(time, ['level', ...AMOUNTS, ...FURTHER_MASSES, ...more], tanks);
    return (tank) => this.stockFrom(tank, new Map(values.get(tank)), time);
  }

  /** What a reader must know before trusting these values as the stock at `time`. */
  doubts(tank: string, values: LastValue[], time: number): Phrase[] {
    if (values.length === 0) return [phrase('note_no_data')];
    const oldest = Math.min(...values.map((value) => value.time));
    return [
      ...(time - oldest > this.listings.patience(tank, time)
        ? [phrase('note_last_known', this.zone.plain(oldest))]
        : []),
      ...(values.some(({ isUncertain }) => isUncertain) ? [phrase('note_uncertain')] : []),
    ];
  }

  private lastValues(time: number, quantities: string[], tanks: string[]): Map<string, Map<string, Labelled>> {
    const series = tanks.flatMap((tank) => this.seriesOf(tank, quantities));
    const values = this.history.lastValues(
      series.map(({ id }) => id),
      time,
    );
    const byTank = new Map(tanks.map((tank) => [tank, new Map<string, Labelled>()]));
    for (const { id, owner, quantity, product } of series) {
      const [value, held] = [values.get(id), byTank.get(owner)];
      if (value && value.time > (held?.get(quantity)?.time ?? -1)) held?.set(quantity, { ...value, product });
    }
    return byTank;
  }

  private stockFrom(tank: string, held: Map<string, Labelled>, time: number): Stock {
    const newest = held.get('volume') ?? held.get('mass') ?? held.get('level');
    const change = this.adjustmentsOf(tank).findLast((fact) => fact.details.kind === 'product' && fact.time <= time);
    const isChangedSince = change && change.time > (newest?.time ?? -1);
    const product =
      (isChangedSince ? change.details : newest)?.product ?? (newest ? '' : this.listings.product(tank, time)) ?? '';
    for (const quantity of AMOUNTS) {
      const amount = held.get(quantity);
      if (amount && (amount.product !== product || amount.time < (change?.time ?? 0))) held.delete(quantity);
    }
    // One that is no longer worked out must not stay in the stock for ever.
    for (const quantity of FURTHER_MASSES)
      if ((held.get(quantity)?.time ?? 0) < (held.get('mass')?.time ?? Number.POSITIVE_INFINITY)) held.delete(quantity);
    if (!isChangedSince) return { product, held, time: newest?.time };
    // The first figures of the new product are missing, or have been rolled up with later ones.
    for (const measure of BOOK_MEASURES) {
      const value = change.details.after[measure];
      if (value !== undefined) held.set(measure, { time: change.time, value, isUncertain: false, product });
    }
    return { product, held, time: change.time };
  }
}

import { type Adjustment, BOOK_MEASURES, type Measured } from '../records/accounts.ts';
import type { TankFigure } from '../records/figures.ts';
import type { TankFact } from '../records/tank-records.ts';
import { type Past, PastRecords } from '../storage/history/past.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { phrase } from '../words/phrase.ts';

interface Stock {
  product?: string;
  measured: Measured;
}

/** Stored figures are rounded, and a smaller step between old and new ones is no more than that. */
const SAME = 1e-6;

/**
 * Where a tank's figures are worked out anew, so are its adjustments. Where the new figures meet the old, the stock steps,
 * and that is an adjustment too.
 */
export class AdjustmentRework {
  private stretch?: { from: number; to: number; facts: TankFact[] };

  constructor(
    private readonly tank: string,
    private readonly history: HistoryReader,
    private readonly store: (past: Past) => void,
  ) {}

  /** Takes an instant whose figures are about to be replaced by these, with the adjustments that came of it. */
  renew(time: number, figures: TankFigure[], facts: TankFact[], hasStored: boolean): void {
    if (this.stretch) {
      this.stretch.to = time + 1;
      this.stretch.facts.push(...facts);
      return;
    }
    const stored = hasStored ? this.storedAt(time) : undefined;
    // The stored adjustments of the first instant lead up to its stored figures, and stay.
    this.stretch = { from: time + 1, to: time + 1, facts: [] };
    this.save(stored ? this.seam(time, stored, stockIn(figures)) : facts);
  }

  /** Takes an instant whose stored figures stay, and what they would have been. */
  keep(time: number, figures: TankFigure[], facts: TankFact[]): void {
    if (!this.stretch || figures.length === 0) return;
    this.stretch.to = time + 1;
    this.stretch.facts.push(...facts, ...this.seam(time, stockIn(figures), this.storedAt(time)));
    this.finish();
  }

  finish(): void {
    const { stretch, tank } = this;
    this.stretch = undefined;
    if (!stretch) return;
    const { facts, ...adjustments } = stretch;
    const hasStored = this.history.facts('adjustment', adjustments, tank).length > 0;
    this.save(facts, hasStored ? { tank, adjustments } : undefined);
  }

  private save(facts: TankFact[], replaces?: Past['replaces']): void {
    if (facts.length === 0 && !replaces) return;
    const records = new PastRecords();
    for (const fact of facts) records.add(fact);
    this.store(records.pack(replaces));
  }

  private seam(time: number, old: Stock, { product, measured: after }: Stock): TankFact<Adjustment>[] {
    const { tank } = this;
    const before = old.measured;
    const isSame = (one = Number.NaN, other = Number.NaN) => !(Math.abs(one - other) > SAME * Math.abs(one));
    const isOneProduct = old.product === product;
    if (isOneProduct && BOOK_MEASURES.every((measure) => isSame(before[measure], after[measure]))) return [];
    const kind = isOneProduct ? 'recalculation' : 'product';
    const formerProduct = isOneProduct ? undefined : old.product;
    const details = { kind, what: phrase('adjusted_by_recalculation'), product, formerProduct, before, after } as const;
    // Each recalculation from one instant adds its own step.
    const id = [kind, tank, time, ...[before, after].flatMap(Object.values).filter(Boolean)].join('/');
    return [{ fact: 'adjustment', id, time, tank, details }];
  }

  private storedAt(time: number): Stock {
    const series = new Map(this.history.series('tank', [this.tank]).map((one) => [one.id, one]));
    const samples = [...this.history.samples([...series.keys()], { from: time, to: time + 1 })].flat();
    return stockIn(samples.map(({ series: id, value }) => ({ ...series.get(id), value })));
  }
}

function stockIn(figures: { quantity?: string; product?: string; value: number | null }[]): Stock {
  const amountOf = (measure: string) => figures.find(({ quantity }) => quantity === measure)?.value ?? undefined;
  const measured = Object.fromEntries(BOOK_MEASURES.map((measure) => [measure, amountOf(measure)]));
  return { product: figures[0]?.product || undefined, measured };
}

import { type Adjustment, MEASURES } from '../records/accounts.ts';
import type { Period } from '../storage/history/series.ts';
import { startOf } from '../storage/history/series.ts';
import { HOUR } from '../time/duration.ts';
import { phrase } from '../words/phrase.ts';
import type { StockHistory } from './stock-history.ts';

export type TimedAdjustment = Adjustment & { time: number };

/** Those that lie between the figures of two times, oldest first. */
export function adjustmentsBetween(book: StockHistory, tank: string, { from, to }: Period): TimedAdjustment[] {
  const recorded = book.adjustmentsOf(tank).map(({ time, details }) => ({ ...details, time }));
  return [...recorded, ...unrecordedChanges(book, tank, { from, to }, recorded)]
    .filter(({ time }) => time > from && time <= to)
    .sort((one, other) => one.time - other.time);
}

/** An earlier release, or a collector that has lost its state, changes a product only in the labels of its figures. */
function unrecordedChanges(book: StockHistory, tank: string, period: Period, recorded: TimedAdjustment[]) {
  if (new Set(book.seriesOf(tank, ['volume']).map(({ product }) => product)).size < 2) return [];
  const hours = book.rollups(HOUR, tank, ['volume'], { from: startOf(period.from, HOUR), to: period.to + 1 });
  return hours.flatMap((next, index): TimedAdjustment[] => {
    const last = hours[index - 1];
    if (!last || last.product === next.product) return [];
    const isRecorded = ({ kind, time }: TimedAdjustment) =>
      kind === 'product' && time > last.lastTime - HOUR && time <= next.lastTime;
    if (recorded.some(isRecorded)) return [];
    const { held } = book.at(last.lastTime, [tank])(tank);
    const heel = Object.fromEntries(MEASURES.map((measure) => [measure, held.get(measure)?.value]));
    const [formerProduct, product] = [last.product || undefined, next.product || undefined];
    const what = phrase('adjusted_product', formerProduct, product);
    return [{ kind: 'product', what, formerProduct, product, before: heel, after: heel, time: last.lastTime + 1 }];
  });
}

import type { FigureName } from '../records/figures.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { KnownFigures } from './situation.ts';

/** The last figures of a tank at or before a time, unless they were older than `patience` then, or rested on a dip. */
export function storedFigures(history: HistoryReader, tank: string, time: number, patience: number): KnownFigures {
  const series = new Map(history.series('tank', [tank]).map((one) => [one.id, one]));
  const figures: KnownFigures = {};
  let isStandIn = false;
  for (const page of history.samples([...series.keys()], { from: time - patience, to: time + 1 })) {
    for (const { series: id, value, quality } of page) {
      const { quantity, basis } = series.get(id) ?? {};
      figures[quantity as FigureName] = value ?? undefined;
      if (quantity === 'level') isStandIn = basis === 'entered' && quality > 0;
    }
  }
  return isStandIn ? { ...figures, level: undefined } : figures;
}

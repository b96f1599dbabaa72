import type { FigureName, TankFigure } from '../records/figures.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { isStandIn } from '../tanks/stand-ins.ts';
import type { KnownFigures } from './situation.ts';

/** What can be used of a tank's present figures. */
export function knownFigures(figures: (TankFigure & { stale?: boolean })[]): KnownFigures {
  const usable = figures.filter((one) => !one.stale && (one.quantity !== 'level' || !isStandIn(one)));
  return Object.fromEntries(usable.map(({ quantity, value }) => [quantity, value ?? undefined]));
}

/** The last figures of a tank at or before a time, unless they were older than `patience` then, or rested on a dip. */
export function storedFigures(history: HistoryReader, tank: string, time: number, patience: number): KnownFigures {
  const series = new Map(history.series('tank', [tank]).map((one) => [one.id, one]));
  const figures: KnownFigures = {};
  let isDipped = false;
  for (const page of history.samples([...series.keys()], { from: time - patience, to: time + 1 })) {
    for (const { series: id, value, quality } of page) {
      const { quantity, basis } = series.get(id) ?? {};
      figures[quantity as FigureName] = value ?? undefined;
      if (quantity === 'level') isDipped = basis === 'entered' && quality > 0;
    }
  }
  return isDipped ? { ...figures, level: undefined } : figures;
}

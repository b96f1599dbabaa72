/** The figures and movements of a gap that an instrument's archive has filled. */

import type { Past } from '../storage/history/past.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import type { Entries } from './entries.ts';
import type { Unsent } from './influx.ts';
import type { Farm } from './playback.ts';
import { hullOf, rework, startsOf } from './rework.ts';
import type { Reworked } from './tank-rework.ts';

export interface Gap {
  tank: string;
  period: Period;
  /** No readings are known to have come for it. The live core has booked one movement across it, from end to end. */
  isBooked?: true;
}

export interface FilledGap {
  pasts: Past[];
  unsent?: Unsent;
  /** A movement in it is too recent to settle, so it is to be gone through again. */
  isUnfinished: boolean;
}

/** It stores nothing itself. The chunks are few, as no archive holds much. */
export async function fillGap(gap: Gap, farm: Farm, history: HistoryReader, entries: Entries): Promise<FilledGap> {
  const { period, isBooked } = gap;
  const tank = farm.tanks.find(({ id }) => id === gap.tank);
  const pasts: Past[] = [];
  const isDoubled = () => history.movements(period, gap.tank).some(({ start }) => start !== period.from);
  if (!tank || (isBooked && !isDoubled())) return { pasts, isUnfinished: false };
  const [outcome] = await rework(
    { purpose: 'gap', tasks: [{ tank, period }], buses: farm.buses, history, entries, hasCollector: true },
    { store: async (past) => void pasts.push(past) },
  );
  const { removed, added, instants, isUnfinished } = outcome as Reworked;
  // The booked movement may have reached InfluxDB after it was taken out of the history.
  const starts = [startsOf([...removed, ...added]) ?? [], isBooked ? period : []].flat();
  const unsent = {
    tank: tank.id,
    figures: instants > 0 ? [period] : [],
    movements: starts.length > 0 ? hullOf(starts) : undefined,
  };
  return { pasts, isUnfinished, unsent: instants > 0 || unsent.movements ? unsent : undefined };
}

/** The past, as the core is fed with it: in order of time, an instant at a time. */
import type { Input, Reading } from '../records/readings.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { type Period, QUALITIES, type StoredSeries } from '../storage/history/series.ts';

export interface PastReading extends Reading {
  /** It is from a file, and the history lacks it. */
  isNew: boolean;
}

/** All that was read at one instant. */
export interface Tick {
  time: number;
  readings: PastReading[];
  /** The tanks for which the history has figures at this instant, of those that were asked about. */
  figured?: string[];
}

/** What readings have in common over many instants. */
export type Label = Omit<Reading, 'time' | 'value'>;

/** Gives every reading the same shape, which keeps the core quick. */
export function readingAt(time: number, value: number | null, label: Label): PastReading {
  const { bus, device, channel, quantity, unit, quality, reason, source } = label;
  return { time, bus, device, channel, quantity, value, unit, quality, reason, source, every: undefined, isNew: false };
}

export const inputOf = ({ owner, channel, quantity }: StoredSeries): Input => ({ device: owner, channel, quantity });

/** A series of a tank's figures gives no readings, and only marks the ticks as `figured`. */
export function* storedTicks(history: HistoryReader, series: StoredSeries[], period: Period): Generator<Tick> {
  const byId = new Map(series.map((one) => [one.id, one]));
  let tick: Tick | undefined;
  for (const page of history.samples([...byId.keys()], period)) {
    for (const { time, series: id, value, quality, reason, archived } of page) {
      if (tick?.time !== time) {
        if (tick) yield tick;
        tick = { time, readings: [], figured: undefined };
      }
      const { kind, bus, owner: device, channel, quantity, unit } = byId.get(id) as StoredSeries;
      if (kind === 'tank') {
        tick.figured ??= [];
        tick.figured.push(device);
        continue;
      }
      const mark = { quality: QUALITIES[quality], reason: reason ?? undefined };
      const label = { bus, device, channel, quantity, unit, source: archived ? 'archive' : undefined, ...mark };
      tick.readings.push(readingAt(time, value, label as Label));
    }
  }
  if (tick) yield tick;
}

export function* within(ticks: Iterable<Tick>, { from, to }: Period): Generator<Tick> {
  for (const tick of ticks) if (tick.time >= from && tick.time < to) yield tick;
}

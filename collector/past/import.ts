import { InputMap } from '../records/input-map.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import type { PastStore } from './chunks.ts';
import type { Entries } from './entries.ts';
import type { ReadingFile } from './files/reading-file.ts';
import type { FileSeries } from './files/sorter.ts';
import type { Farm } from './playback.ts';
import { hullOf, rework } from './rework.ts';
import type { Reworked, Task } from './tank-rework.ts';
import { inputsOf } from './tank-series.ts';
import { inputOf, type PastReading, type Tick } from './ticks.ts';

export interface ImportOptions {
  farm: Farm;
  history: HistoryReader;
  entries: Entries;
  hasCollector: boolean;
  progress?(done: number, total: number): void;
}

/** The file's readings, by what became of them. */
export interface Tally {
  new: number;
  /** The history has the same. */
  known: number;
  /** It has another value at that time, which stays. */
  contradicted: number;
}

export interface Imported {
  period: Period;
  tally: Tally;
  tanks: Reworked[];
}

/** Stores the readings that the history lacks, with their figures, and brings the movements around them up to date. */
export async function importReadings(
  file: Pick<ReadingFile, 'series' | 'ticks'>,
  { farm, ...setting }: ImportOptions,
  destination: PastStore,
): Promise<Imported> {
  const inFile = new InputMap<FileSeries>();
  for (const series of file.series) inFile.set(series, series);
  const tasks = farm.tanks.flatMap((tank): Task[] => {
    const own = inputsOf(tank).flatMap((input) => inFile.get(input) ?? []);
    if (own.length === 0 || typeof tank.source !== 'object') return [];
    const every = Math.min(...own.map(({ first, last, count }) => (last - first) / Math.max(1, count - 1)));
    return [{ tank, period: periodOf(own), every }];
  });
  const series = setting.history.series('reading').filter((one) => inFile.get(inputOf(one)));
  const merge = new Merge();
  const period = periodOf(file.series);
  const additions = { period, series, mergeInto: (stored: Iterator<Tick>) => merge.ticks(file.ticks, stored) };
  const tanks = await rework({ ...setting, purpose: 'import', buses: farm.buses, tasks, additions }, destination);
  return { period, tally: merge.tally, tanks };
}

const periodOf = (series: FileSeries[]) => hullOf(series.map(({ first, last }) => ({ from: first, to: last + 1 })));

/** Lays a file's ticks over the stored ones. What is stored always wins. */
class Merge {
  readonly tally: Tally = { new: 0, known: 0, contradicted: 0 };

  /** The latest of each series. */
  private readonly stored = new InputMap<PastReading>();

  *ticks(fromFile: Iterable<Tick>, stored: Iterator<Tick>): Generator<Tick> {
    let next: Tick | undefined = stored.next().value;
    for (const tick of fromFile) {
      for (; next && next.time < tick.time; next = stored.next().value) yield next;
      const same = next?.time === tick.time ? next : undefined;
      if (same) next = stored.next().value;
      yield this.joined(tick.readings, same ?? { ...tick, readings: [] });
    }
    for (; next; next = stored.next().value) yield next;
  }

  private joined(readings: PastReading[], tick: Tick): Tick {
    for (const reading of tick.readings) this.stored.set(reading, reading);
    for (const reading of readings) {
      const twin = this.stored.get(reading);
      if (twin?.time === tick.time) {
        this.tally[twin.value === reading.value ? 'known' : 'contradicted'] += 1;
        continue;
      }
      reading.isNew = true;
      this.tally.new += 1;
      tick.readings.push(reading);
    }
    return tick;
  }
}

import { groupBy } from '../../platform/group-by.ts';
import { DAY, HOUR, MINUTE } from '../../time/duration.ts';
import type { Database } from '../sqlite.ts';
import { Additions } from './additions.ts';
import type { BatchTable } from './blocks/batch-table.ts';
import { RAW } from './blocks/block-format.ts';
import { type BlockTable, spanOf } from './blocks/block-table.ts';
import { FamilyHour } from './family-hour.ts';
import { OldRows } from './old-rows.ts';
import { ROWS_A_PAGE } from './pages.ts';
import { fullest, hoursOf, minutesOf, type Rollups } from './rollups.ts';
import { GOOD, type Tracks, within, withSamples } from './samples.ts';
import { type Period, type Rollup, startOf } from './series.ts';
import { familiesOf } from './series-table.ts';

export interface StoredSample {
  time: number;
  series: number;
  value: number | null;
  quality: number;
  reason: string | null;
  archived: number;
}

/** Held at once. An hour that has more is unpacked again for each part of it. */
const MOST = { samples: 1_000_000, rollups: 250_000 };
const FIRST_FORMAT_WITH_BLOCKS = 3;

/** The series of one question. */
interface Selection {
  series: number[];
  familyOf: Map<number, number>;
  byFamily: Map<number, Set<number>>;
}

/** Reads samples and roll-ups in order of time, from the blocks, the batches and the rows of older formats together. */
export class SeriesReader {
  private readonly old: OldRows;
  private hasBlocks = false;

  constructor(
    private readonly database: Database,
    private readonly tables: { blocks: BlockTable; batches: BatchTable },
  ) {
    this.old = new OldRows(database);
  }

  *samples(series: number[], { from, to }: Period): Generator<StoredSample[]> {
    const selection = this.select(series);
    for (let start = from; start < to && series.length > 0; ) {
      const slice = this.atOneInstant(() => this.sampleSlice(selection, { from: start, to }));
      if (!slice) return;
      yield* inOrder(slice.tracks, slice.from);
      start = slice.to;
    }
  }

  *rollups(step: number, series: number[], { from, to }: Period): Generator<Rollup[]> {
    const selection = this.select(series);
    const stepsFor = (rows: number) => Math.floor(rows / series.length);
    const span = step * Math.max(1, stepsFor(5 * ROWS_A_PAGE), Math.min(spanOf(step) / step, stepsFor(MOST.rollups)));
    for (let start = Math.ceil(from / step) * step; start < to && series.length > 0; ) {
      const slice = this.atOneInstant(() => {
        const first = Math.max(start, this.firstRollupFrom(step, start));
        if (first >= to) return undefined;
        // Where it can, a slice ends with a block.
        const end = span < spanOf(step) ? first + span : startOf(first + span, spanOf(step));
        const period = { from: first, to: Math.min(end, Math.ceil(to / step) * step) };
        return { rollups: step === HOUR ? this.hours(selection, period) : this.minutes(selection, period), ...period };
      });
      if (!slice) return;
      const rollups = slice.rollups.sort((one, other) => one.time - other.time || one.series - other.series);
      for (let at = 0; at < rollups.length; at += ROWS_A_PAGE) yield rollups.slice(at, at + ROWS_A_PAGE);
      start = slice.to;
    }
  }

  /** No roll-up of this step lies between `from` and the result, which may be a little earlier than either. */
  private firstRollupFrom(step: number, from: number): number {
    const { blocks, batches } = this.present ?? {};
    return earliest(
      this.old.firstRollupFrom(step, from),
      batches?.firstFrom(from),
      ...(step === HOUR ? [HOUR] : [MINUTE, RAW]).map((tier) => blocks?.firstFrom(tier, startOf(from, spanOf(tier)))),
    );
  }

  /** The collector may upgrade the file while it is being read. */
  private get present(): SeriesReader['tables'] | undefined {
    this.hasBlocks ||= (this.database.value('PRAGMA user_version') ?? 0) >= FIRST_FORMAT_WITH_BLOCKS;
    return this.hasBlocks ? this.tables : undefined;
  }

  /** Samples move from table to table as they are sealed, and must be seen in one of them. */
  private atOneInstant<Result>(read: () => Result): Result {
    this.database.exec('SAVEPOINT slice');
    try {
      return read();
    } finally {
      this.database.exec('RELEASE slice');
    }
  }

  private select(series: number[]): Selection {
    const familyOf = familiesOf(this.database, series);
    const grouped = [...groupBy([...familyOf.keys()], (one) => familyOf.get(one) ?? one)];
    return { series, familyOf, byFamily: new Map(grouped.map(([family, members]) => [family, new Set(members)])) };
  }

  /** The first samples of the period: those of an hour, or of as much of it as may be held. */
  private sampleSlice({ series, familyOf, byFamily }: Selection, period: Period) {
    const { blocks, batches } = this.present ?? {};
    const first = earliest(
      this.old.firstSampleFrom(period.from),
      batches?.firstFrom(period.from),
      blocks?.firstFrom(RAW, startOf(period.from, HOUR)),
    );
    const from = Math.max(period.from, first);
    if (from >= period.to) return undefined;
    const hour = startOf(from, HOUR);
    const unsealed = new Additions((one) => familyOf.get(one));
    let to = this.old.readSamples(series, { from, to: Math.min(period.to, hour + HOUR) }, unsealed);
    // One that has moved to a free millisecond may have come from anywhere in its minute.
    batches?.visitOverlapping({ from: startOf(from, MINUTE), to: Math.ceil(to / MINUTE) * MINUTE }, unsealed.addSample);
    const tracks: Tracks = new Map();
    let size = 0;
    const keep = (all: Tracks) => {
      for (const [one, track] of all) {
        const part = within(track, { from, to });
        tracks.set(one, part);
        size += part.times.length;
      }
    };
    for (const [family, wanted] of byFamily) {
      const own: Tracks = blocks?.samples(hour, family, wanted, from) ?? new Map();
      for (const [one, track] of unsealed.at(hour, family)?.samples ?? [])
        own.set(one, withSamples(own.get(one), track));
      keep(own);
      while (size > MOST.samples && to - from > 1) {
        [to, size] = [from + Math.ceil((to - from) / 2), 0];
        keep(tracks);
      }
    }
    return { tracks, from, to };
  }

  private unsealed(step: number, { series, familyOf }: Selection, period: Period): Additions {
    const additions = new Additions((one) => familyOf.get(one));
    this.old.readRollups(step, series, period, additions);
    this.present?.batches.visitOverlapping(period, additions.addSample);
    return additions;
  }

  private minutes(selection: Selection, period: Period): Rollup[] {
    const [unsealed, blocks] = [this.unsealed(MINUTE, selection, period), this.present?.blocks];
    const found: Rollup[] = [];
    for (let time = startOf(period.from, HOUR); time < period.to; time += HOUR) {
      for (const [family, wanted] of selection.byFamily) {
        const hour = new FamilyHour(
          blocks,
          { time, family },
          { addition: unsealed.at(time, family), wanted, from: period.from },
        );
        for (const holding of hour.holdings) found.push(...minutesOf(holding).filter(isIn(period)));
      }
    }
    return found;
  }

  private hours(selection: Selection, period: Period): Rollup[] {
    const blocks = this.present?.blocks;
    const unsealed = groupBy(
      this.unsealed(HOUR, selection, period).all,
      ({ time, family }) => `${startOf(time, DAY)}/${family}`,
    );
    const found: Rollup[] = [];
    for (let time = startOf(period.from, DAY); time < period.to; time += DAY) {
      for (const [family, wanted] of selection.byFamily) {
        const day: Rollups = blocks?.rollups({ step: HOUR, time, family }, wanted) ?? new Map();
        for (const addition of unsealed.get(`${time}/${family}`) ?? []) {
          for (const [series, list] of addition.hours) day.set(series, fullest(day.get(series), list));
          if (addition.samples.size === 0) continue;
          for (const holding of new FamilyHour(blocks, addition, { addition, wanted }).holdings)
            day.set(holding.series, hoursOf(holding, day.get(holding.series) ?? []));
        }
        for (const list of day.values()) found.push(...list.filter(isIn(period)));
      }
    }
    return found;
  }
}

const earliest = (...times: (number | undefined)[]) =>
  Math.min(...times.map((time) => time ?? Number.POSITIVE_INFINITY));

const isIn =
  ({ from, to }: Period) =>
  ({ time }: Rollup) =>
    time >= from && time < to;

/** By time, and then by series. Sorts plain numbers, each made of a sample's time and its track's place. */
function* inOrder(tracks: Tracks, from: number): Generator<StoredSample[]> {
  const sorted = [...tracks]
    .sort(([one], [other]) => one - other)
    .map(([series, track]) => ({ series, track, next: 0 }));
  const keys = new Float64Array(sorted.reduce((sum, { track }) => sum + track.times.length, 0));
  let size = 0;
  for (const [place, { track }] of sorted.entries())
    for (const time of track.times) keys[size++] = Math.floor(time - from) * sorted.length + place;
  keys.sort();
  for (let start = 0; start === 0 || start < size; start += ROWS_A_PAGE) {
    const page: StoredSample[] = [];
    for (const key of keys.subarray(start, start + ROWS_A_PAGE)) {
      const source = sorted[key % sorted.length];
      if (!source) continue;
      const { series, track } = source;
      const at = source.next++;
      const { quality, reason, archived } = track.marks[at] ?? GOOD;
      const value = track.values[at] ?? Number.NaN;
      page.push({
        time: track.times[at] ?? 0,
        series,
        value: Number.isNaN(value) ? null : value,
        quality,
        reason,
        archived,
      });
    }
    yield page;
  }
}

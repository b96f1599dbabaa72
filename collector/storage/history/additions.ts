import { HOUR } from '../../time/duration.ts';
import type { Visitor } from './blocks/batch.ts';
import type { Rollups } from './rollups.ts';
import { emptyTrack, type Track, type Tracks } from './samples.ts';
import { type Rollup, startOf } from './series.ts';
import { entryOf } from './series-numbers.ts';

/** What is to join the blocks of one family and one hour. Its lists are in no order. */
export interface Addition {
  time: number;
  family: number;
  samples: Tracks;
  minutes: Rollups;
  hours: Rollups;
}

/** A track takes the memory of some thirty samples, and sparse data has one for each. */
const MOST_EXTRA_TRACKS = 40_000;

/** Sorts samples and roll-ups by the blocks that they belong in. */
export class Additions {
  size = 0;

  private readonly byKey = new Map<string, Addition>();
  /** Where the last sample of each series went. */
  private readonly latest = new Map<number, { time: number; track: Track }>();

  private extraTracks = 0;

  /** What belongs to no family is passed over. */
  constructor(private readonly familyOf: (series: number) => number | undefined) {}

  get all(): Addition[] {
    return [...this.byKey.values()];
  }

  /** Whether it holds this many, or as much as sparse data may take. */
  isFull(most: number): boolean {
    return this.size >= most || this.extraTracks >= MOST_EXTRA_TRACKS;
  }

  at(time: number, family: number): Addition | undefined {
    return this.byKey.get(`${time}/${family}`);
  }

  open(time: number, family: number): Addition {
    const empty = () => ({ time, family, samples: new Map(), minutes: new Map(), hours: new Map() });
    return entryOf(this.byKey, `${time}/${family}`, empty);
  }

  readonly addSample: Visitor = (series, time, value, mark) => {
    const track = this.trackFor(series, startOf(time, HOUR));
    if (!track) return;
    track.times.push(time);
    track.values.push(value);
    track.marks.push(mark);
    this.size += 1;
  };

  addRollup(step: number, rollup: Rollup): void {
    const family = this.familyOf(rollup.series);
    if (family === undefined) return;
    const { minutes, hours } = this.open(startOf(rollup.time, HOUR), family);
    entryOf(step === HOUR ? hours : minutes, rollup.series, (): Rollup[] => []).push(rollup);
    this.size += 1;
  }

  private trackFor(series: number, time: number): Track | undefined {
    const latest = this.latest.get(series);
    if (latest?.time === time) return latest.track;
    const family = this.familyOf(series);
    if (family === undefined) return undefined;
    const track = entryOf(this.open(time, family).samples, series, emptyTrack);
    if (latest && track.times.length === 0) this.extraTracks += 1;
    this.latest.set(series, { time, track });
    return track;
  }
}

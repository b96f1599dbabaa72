import { MINUTE } from '../../time/duration.ts';
import type { Addition } from './additions.ts';
import type { Wanted } from './blocks/block-format.ts';
import type { BlockTable } from './blocks/block-table.ts';
import { fullest, type Holding, type Rollups } from './rollups.ts';
import { emptyTrack, type Tracks, withSamples } from './samples.ts';

/** One hour of one family: its sealed samples and minutes, with what has been added since. Readers and sealing share it. */
export class FamilyHour {
  readonly samples: Tracks;
  /** Those that are stored. The rest follow from the samples. */
  readonly minutes: Rollups;

  /** Sealed samples that all lie before `from` are left out. */
  constructor(
    blocks: BlockTable | undefined,
    { time, family }: Pick<Addition, 'time' | 'family'>,
    { addition, wanted, from }: { addition?: Addition; wanted?: Wanted; from?: number } = {},
  ) {
    this.samples = blocks?.samples(time, family, wanted, from) ?? new Map();
    this.minutes = blocks?.rollups({ step: MINUTE, time, family }, wanted) ?? new Map();
    for (const [series, track] of addition?.samples ?? [])
      this.samples.set(series, withSamples(this.samples.get(series), track));
    for (const [series, list] of addition?.minutes ?? [])
      this.minutes.set(series, fullest(this.minutes.get(series), list));
  }

  get holdings(): Holding[] {
    return [...new Set([...this.samples.keys(), ...this.minutes.keys()])].map((series) => ({
      series,
      track: this.samples.get(series) ?? emptyTrack(),
      minutes: this.minutes.get(series) ?? [],
    }));
  }
}

import type { Archive, Job } from '../drivers/capabilities.ts';
import type { Reading } from '../records/readings.ts';
import type { Clock } from '../time/clock.ts';
import { type ArchiveSource, archiveReadings, clockOffset, shownAt, ZONE_MARGIN } from './archive-time.ts';

/** Times are milliseconds since the Unix epoch. Kept with the journal, so that it always matches what was stored. */
export interface Coverage {
  /** The latest usable live reading. */
  seenAt?: number;
  /** Both ends are live readings. `offset` is fixed at the first attempt, so that another gives the same times. */
  gaps: { from: number; to: number; offset?: number }[];
}

const SHORTEST_GAP = 30_000;
const MOST_GAPS = 1000;
const READINGS_AT_ONCE = 1000;
/** Notices the times for which a device has no live readings, and fills them from its archive. */
export class Gaps {
  private seenAtMonotonic?: number;
  /** Gaps on the monotonic clock, until the system clock can place them. One with no start began before this run. */
  private readonly unplaced: { from?: number; to: number }[] = [];

  constructor(
    readonly coverage: Coverage,
    private readonly device: Omit<ArchiveSource, 'offset'> & { every: number },
    private readonly clock: Clock,
    /** False while the clock is in doubt, or the saved coverage is yet to be read. */
    private readonly canPlace: () => boolean,
  ) {}

  seen(time: number): void {
    const { coverage, seenAtMonotonic: before } = this;
    const now = this.clock.now();
    const shortest = Math.max(SHORTEST_GAP, 3 * this.device.every);
    // Within one run the monotonic clock decides, so that setting the system clock makes no gap.
    if (before === undefined || now - before > shortest) this.unplaced.push({ from: before, to: now });
    this.seenAtMonotonic = now;
    if (!this.canPlace()) return;
    for (const gap of this.unplaced.splice(0)) {
      const to = Math.floor(time - (now - gap.to));
      const from = gap.from === undefined ? (coverage.seenAt ?? to) : Math.ceil(time - (now - gap.from));
      if (to - from > shortest) coverage.gaps = [...coverage.gaps, { from, to }].slice(-MOST_GAPS);
    }
    coverage.seenAt = time;
  }

  /** Returns the number of readings recovered, and the damage met on the way. */
  async fill(archive: Archive, job: Job, keep: (readings: Reading[]) => Promise<void>) {
    const { coverage, device } = this;
    const gaps = [...coverage.gaps];
    const measured = await clockOffset(archive, job, device.timezone, this.clock);
    if (!this.canPlace()) throw new Error('the system clock is in doubt');
    const placed = gaps.map((gap) => ({ ...device, ...Object.assign(gap, { offset: gap.offset ?? measured }) }));
    const { records, damage } = await archive.read(Math.min(...placed.map((gap) => shownAt(gap.from, gap))), job);
    let recovered = 0;
    for (const gap of placed) {
      const batch: Reading[] = [];
      const isNear = ({ time }: { time: number }) => time >= earliest && time <= latest;
      const [earliest, latest] = [shownAt(gap.from, gap), shownAt(gap.to, gap) + 2 * ZONE_MARGIN];
      for (const record of records.filter(isNear)) {
        const readings = archiveReadings(record, gap).filter(({ time }) => time > gap.from && time < gap.to);
        recovered += readings.length;
        if (batch.push(...readings) >= READINGS_AT_ONCE) await keep(batch.splice(0));
      }
      await keep(batch);
    }
    coverage.gaps = coverage.gaps.filter((gap) => !gaps.includes(gap));
    return { recovered, damage };
  }
}

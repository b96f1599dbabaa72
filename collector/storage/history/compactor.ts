import { DAY, HOUR, MINUTE } from '../../time/duration.ts';
import { isCorruption } from '../sqlite.ts';
import { Additions } from './additions.ts';
import type { BlockKey } from './blocks/block-format.ts';
import { seal } from './sealing.ts';
import type { HistoryWriter } from './writer.ts';

/** Each sealing writes the open hour's blocks again, so it waits for this long, or for this many samples. */
const SEAL_AFTER = { time: 15 * MINUTE, samples: 1_000_000 };
/** The file is rewritten without its free pages if that is quick and gains a little, or if it gains much. */
const SHRINKING = [
  { upTo: 256 * 2 ** 20, freeForEachUsed: 1 / 16 },
  { upTo: Number.POSITIVE_INFINITY, freeForEachUsed: 3 },
];
const LEAST_GAIN = 2 ** 16;

/**
 * Seals batches, and the rows of older formats, into blocks. It works in short transactions and removes what it has
 * sealed last, so after a kill it only does that part again.
 */
export class Compactor {
  /** Set while a salvage adds to the old tables, and counts on the order of rows. */
  isSalvaging = false;

  private job?: Generator<void>;
  private unsealed = 0;
  private dueAt?: number;
  private mayShrink = true;
  /** The batches up to this one are due. Live samples keep coming, and nobody must wait for those. */
  private dueThrough = 0;
  private readonly lostDays: BlockKey[] = [];

  constructor(private readonly writer: HistoryWriter) {}

  /** Whether samples come faster than they are sealed. */
  get isBehind(): boolean {
    return this.unsealed > 2 * SEAL_AFTER.samples;
  }

  noteAdded(samples: number): void {
    this.unsealed += samples;
  }

  /** A day's hourly roll-ups are made again from its samples and minutes. */
  noteDamaged(key: BlockKey): void {
    if (key.step === HOUR) this.lostDays.push(key);
  }

  /** To be called when a transaction is undone. */
  abandon(): void {
    this.job = undefined;
  }

  /** Does a piece of what is due. Returns whether there was nothing left but to shrink the file. */
  workUntil(deadline: number): boolean {
    this.job ??= this.nextJob();
    if (this.job) {
      this.advance(this.job, deadline);
      return false;
    }
    if (this.mayShrink && !this.isSalvaging) this.shrink();
    return true;
  }

  /** Makes all that is stored by now due. */
  hurry(): void {
    this.dueThrough = this.writer.batches.lastId ?? 0;
    this.mayShrink = true;
  }

  sealBatches(): void {
    while (this.job || this.writer.batches.lastId !== undefined) {
      this.job ??= this.batchSteps();
      this.advance(this.job, Number.POSITIVE_INFINITY);
    }
  }

  private nextJob(): Generator<void> | undefined {
    const { firstId } = this.writer.batches;
    const hasOldRows = !this.isSalvaging && this.writer.old.areLeft;
    // What an earlier run left is sealed at once, but not before the old rows that it continues.
    this.dueAt ??= performance.now() + (hasOldRows ? SEAL_AFTER.time : 0);
    const isDue = this.unsealed >= SEAL_AFTER.samples || performance.now() >= this.dueAt;
    if (firstId !== undefined && (isDue || (firstId <= this.dueThrough && !hasOldRows))) return this.batchSteps();
    if (hasOldRows) return this.oldRowSteps();
    if (isDue) [this.unsealed, this.dueAt] = [0, performance.now() + SEAL_AFTER.time];
    const lostDay = this.lostDays.pop();
    return lostDay && this.lostDaySteps(lostDay);
  }

  private advance(job: Generator<void>, deadline: number): void {
    this.writer.transaction(() => {
      do if (job.next().done) this.job = undefined;
      while (this.job && performance.now() < deadline);
    });
  }

  private *batchSteps(): Generator<void> {
    const { batches, blocks, series } = this.writer;
    const additions = new Additions(series.familyOf);
    let through = 0;
    for (through of batches.visitAll(additions.addSample)) {
      if (additions.isFull(SEAL_AFTER.samples)) break;
      yield;
    }
    const hasAll = through >= (batches.lastId ?? 0);
    const before = this.unsealed;
    yield* seal(blocks, additions.all);
    batches.removeUpTo(through);
    this.unsealed = Math.max(0, this.unsealed - (hasAll ? before : additions.size));
    if (hasAll) this.dueAt = performance.now() + SEAL_AFTER.time;
  }

  private *oldRowSteps(): Generator<void> {
    const { old, blocks, series } = this.writer;
    const additions = new Additions(series.familyOf);
    const removeThem = yield* old.take(additions, ({ series: id, time }, step) =>
      this.writer.noteUnpublished(id, time + step - MINUTE),
    );
    yield* seal(blocks, additions.all);
    removeThem();
    this.mayShrink = true;
  }

  private lostDaySteps({ time, family }: BlockKey): Generator<void> {
    const additions = new Additions(() => family);
    for (let hour = time; hour < time + DAY; hour += HOUR) additions.open(hour, family);
    return seal(this.writer.blocks, additions.all);
  }

  private shrink(): void {
    const { database } = this.writer;
    this.mayShrink = false;
    const used = database.usedBytes;
    const free = (database.value('PRAGMA freelist_count') ?? 0) * (database.value('PRAGMA page_size') ?? 0);
    const isWorthIt = SHRINKING.some(({ upTo, freeForEachUsed }) => used <= upTo && free >= used * freeForEachUsed);
    try {
      if (isWorthIt && free >= LEAST_GAIN) database.exec('VACUUM; PRAGMA wal_checkpoint(TRUNCATE)');
    } catch (error) {
      // Without room for the copy, the file keeps its size and its free pages are used again.
      if (isCorruption(error)) throw error;
    }
  }
}

import type { AlarmEvent } from '../../records/alarm-changes.ts';
import type { Sample } from '../../records/readings.ts';
import type { TankRecord } from '../../records/tank-records.ts';
import { HOUR } from '../../time/duration.ts';
import { messageOf } from '../../words/errors.ts';
import type { Phrase } from '../../words/phrase.ts';
import type { Entry } from '../journal/entry.ts';
import { NewerStoreError } from '../migrate.ts';
import type { HistoryConfig } from '../settings.ts';
import { HistoryFile } from './history-file.ts';
import type { Past } from './past.ts';
import { Recall, type Recalled } from './recall.ts';
import { PageFile } from './salvage/page-file.ts';
import { scrub } from './scrub.ts';
import { type LabelledRollup, markPublished, prune, ROLLUPS_AT_ONCE, unpublishedRollups } from './upkeep.ts';

export type Job =
  | { kind: 'samples'; entries: Entry<Sample>[] }
  | { kind: 'tanks'; records: TankRecord[] }
  | { kind: 'past'; past: Past }
  | { kind: 'alarms'; records: AlarmEvent[] };

export interface UpkeepTimes {
  now: number;
  /** The time by which stored data grows old. */
  retentionTime: number;
}

export interface Upkeep {
  /** To be journalled for InfluxDB, and then marked as published. */
  rollups: LabelledRollup[];
  hasMore: boolean;
  isOverCap: boolean;
}

export interface Maintenance {
  /** What has happened to the file since the last report that was final, and what has been done about it. */
  report: Phrase[];
  isFinal: boolean;
  /** Whether to call again at once. */
  hasMore: boolean;
}

/** How long one call works at each job, in milliseconds. New data waits behind it. */
const PIECE = { salvage: 100, scrub: 10, recall: 100, lastCopy: 3000 };
const SCRUB_EVERY = 6 * HOUR;

/** All that a running hub does with its history. Every call waits for the disk, and none for long. */
export class HistoryStore {
  readonly file: HistoryFile;

  private scrubbing?: { revision: number; steps?: Generator<void>; dueAt: number };
  private recalling?: Generator<void, Recalled>;
  /** While a salvage runs, the roll-ups from before it are incomplete. */
  private salvagingSince?: number;

  constructor(name: string) {
    this.file = new HistoryFile(name);
  }

  /** Stores all of them in one commit, or none. */
  store(...jobs: Job[]): void {
    this.file.use((writer) =>
      writer.transaction(() => {
        for (const job of jobs) {
          if (job.kind === 'samples') writer.storeSamples(job.entries);
          if (job.kind === 'tanks') writer.storeTankRecords(job.records);
          if (job.kind === 'past') writer.storePast(job.past);
          if (job.kind === 'alarms') writer.storeEvents(job.records);
        }
      }),
    );
  }

  /** Does a piece of the work that brings all that is stored into its final form. Returns whether that is reached. */
  settle(): boolean {
    this.file.use(({ database }) => database.exec('PRAGMA wal_checkpoint(TRUNCATE)'));
    return true;
  }

  /** One round of roll-ups and retention. */
  keepUp(limits: HistoryConfig, { now, retentionTime }: UpkeepTimes, wantsRollups: boolean): Upkeep {
    return this.file.use(({ database }) => {
      const { isPending, isHeldUp } = this.file.salvage;
      this.salvagingSince = isPending ? (this.salvagingSince ?? now) : undefined;
      const rollups = wantsRollups ? unpublishedRollups(database, { from: this.salvagingSince ?? 0, to: now }) : [];
      // A sample that was removed and is then salvaged again would count twice in its roll-ups.
      const pruned = isPending && !isHeldUp ? undefined : prune(database, limits, now, retentionTime);
      const hasMore = rollups.length >= ROLLUPS_AT_ONCE || pruned !== undefined;
      return { rollups, hasMore, isOverCap: pruned === 'over the cap' };
    });
  }

  markPublished(rollups: LabelledRollup[]): void {
    this.file.use(({ database }) => markPublished(database, rollups));
  }

  /** Looks at the file, and does a piece of the salvage, or else of the search for damage. */
  maintain(): Maintenance {
    const { file } = this;
    const { salvage, incidents } = file;
    file.mend();
    const deadline = performance.now() + PIECE.salvage;
    if (!salvage.isPending) this.scrubPiece();
    else if (!salvage.copyUntil(deadline)) {
      let outcome: Phrase | undefined;
      file.use((writer) => {
        if (salvage.isPending) outcome = salvage.restoreUntil(deadline, writer);
      });
      if (outcome) incidents.push(outcome);
    }
    file.copySeries();
    if (!salvage.isPending) return { report: incidents.splice(0), isFinal: true, hasMore: false };
    return { report: [...incidents, salvage.progress], isFinal: false, hasMore: !salvage.isHeldUp };
  }

  /** Undefined until it has been called often enough. */
  recall(): Recalled | undefined {
    const steps = this.recalling ?? this.recallSteps();
    this.recalling = undefined;
    const deadline = performance.now() + PIECE.recall;
    do {
      const { done, value } = steps.next();
      if (done) return value;
    } while (performance.now() < deadline);
    this.recalling = steps;
    return undefined;
  }

  close(): void {
    try {
      this.file.mend();
      if (this.file.incidents.length > 0) this.file.salvage.copyUntil(performance.now() + PIECE.lastCopy);
    } finally {
      this.file.close();
    }
  }

  private scrubPiece(): void {
    this.file.use(({ database }) => {
      const [{ revision }, now] = [this.file, performance.now()];
      const known = this.scrubbing?.revision === revision ? this.scrubbing : undefined;
      if (known && now < known.dueAt) return;
      const steps = known?.steps ?? scrub(database);
      this.scrubbing = undefined;
      let isDone = false;
      while (!isDone && performance.now() < now + PIECE.scrub) isDone = steps.next().done === true;
      this.scrubbing = isDone ? { revision, dueAt: now + SCRUB_EVERY } : { revision, steps, dueAt: now };
    });
  }

  /** What is still to be salvaged is read where it lies, so that neither a long salvage nor a full disk holds this up. */
  private *recallSteps(): Generator<void, Recalled> {
    const { file } = this;
    const recall = new Recall();
    const { salvage } = file;
    try {
      if (file.exists) file.use(({ database }) => recall.readDatabase(database));
    } catch (error) {
      if (file.isOpen || error instanceof NewerStoreError || /is locked/.test(messageOf(error))) throw error;
      // On a full disk SQLite cannot make the index of its log. This is done at one go, as it may succeed at any time.
      Array.from(recall.readPages(file.pages()));
    }
    for (const source of salvage.files.toReversed()) {
      for (const step of recall.readPages(new PageFile(source.descriptors))) {
        yield step;
        // Its descriptors are closed, and its rows are in the history.
        if (!salvage.files.includes(source)) return yield* this.recallSteps();
      }
    }
    return recall.result;
  }
}

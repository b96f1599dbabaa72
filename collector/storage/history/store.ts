import type { AlarmEvent } from '../../records/alarm-changes.ts';
import type { Sample } from '../../records/readings.ts';
import type { TankRecord } from '../../records/tank-records.ts';
import { HOUR } from '../../time/duration.ts';
import { Fault, messageOf } from '../../words/errors.ts';
import type { Phrase } from '../../words/phrase.ts';
import type { Entry } from '../journal/entry.ts';
import { NewerStoreError } from '../migrate.ts';
import type { HistoryConfig } from '../settings.ts';
import type { Compactor } from './compactor.ts';
import { HistoryFile } from './history-file.ts';
import type { Past } from './past.ts';
import { Recall, type Recalled } from './recall.ts';
import { prune } from './retention.ts';
import { PageFile } from './salvage/page-file.ts';
import { scrub } from './scrub.ts';
import type { DueRollups, Taken } from './unpublished.ts';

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

export interface Upkeep extends DueRollups {
  isOverCap: boolean;
  /** Whether rows of an older format are still being sealed. */
  isUpgrading: boolean;
}

/** What is to become of the roll-ups that are due. A site without InfluxDB drops them. */
export type Publishing = 'take' | 'keep' | 'drop';

export interface Maintenance {
  /** What has happened to the file since the last report that was final, and what has been done about it. */
  report: Phrase[];
  isFinal: boolean;
  /** Whether to call again at once. */
  hasMore: boolean;
}

/** How long one call works at each job, in milliseconds. New data waits behind it. */
const PIECE = { salvage: 100, sealing: 250, scrub: 10, recall: 100, lastCopy: 3000 };
const NONE_DUE: DueRollups = { rollups: [], taken: [], hasMore: false };
/** Damaged blocks in one report. */
const MOST_NAMED = 10;
const SCRUB_EVERY = 6 * HOUR;

/** All that a running hub does with its history. Every call waits for the disk, and none for long. */
export class HistoryStore {
  readonly file: HistoryFile;

  private scrubbing?: { revision: number; steps?: Generator<void>; dueAt: number };
  private recalling?: Generator<void, Recalled>;
  /** While a salvage runs, the roll-ups from before it are incomplete. */
  private salvagingSince?: number;
  /** Set while a settling is under way, which covers all of the past that has been stored. */
  private settling?: Compactor;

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
    if (!jobs.some(({ kind }) => kind === 'past')) return;
    this.settling = undefined;
    // An import can outrun the sealing, and then waits for it.
    while (this.file.use(({ compactor }) => compactor.isBehind)) this.compact();
  }

  /** Does a piece of the work that brings all that is stored into its final form. Returns whether that is reached. */
  settle(): boolean {
    if (this.file.salvage.isPending) this.maintain();
    if (this.file.salvage.isHeldUp) throw new Fault(this.file.salvage.progress);
    if (this.file.salvage.isPending) return false;
    this.file.use(({ compactor }) => {
      if (this.settling !== compactor) compactor.hurry();
      this.settling = compactor;
    });
    if (!this.compact()) return false;
    this.settling = undefined;
    this.file.use(({ database }) => database.exec('PRAGMA wal_checkpoint(TRUNCATE)'));
    return true;
  }

  /** One round of roll-ups and retention. */
  keepUp(limits: HistoryConfig, { now, retentionTime }: UpkeepTimes, publishing: Publishing): Upkeep {
    return this.file.use((writer) => {
      const { unpublished } = writer;
      const isUpgrading = writer.old.areLeft;
      this.salvagingSince = this.file.salvage.isPending ? (this.salvagingSince ?? now) : undefined;
      // The old rows would count towards the cap, and new blocks be shed for them.
      const pruned = isUpgrading ? undefined : prune(writer, limits, now, retentionTime);
      if (publishing === 'drop') unpublished.dropHoursBefore(now);
      const period = { from: this.salvagingSince ?? 0, to: now };
      const due = publishing === 'take' ? writer.transaction(() => unpublished.take(period)) : NONE_DUE;
      return {
        ...due,
        hasMore: due.hasMore || pruned !== undefined,
        isOverCap: pruned === 'over the cap',
        isUpgrading,
      };
    });
  }

  markPublished(taken: Taken[]): void {
    this.file.use((writer) => writer.transaction(() => writer.unpublished.confirm(taken)));
  }

  /** Looks at the file, seals a little, and does a piece of the salvage or else of the search for damage. */
  maintain(): Maintenance {
    const { file } = this;
    const { salvage, incidents } = file;
    file.mend();
    this.compact();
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
    const { damage, compactor } = file.use((writer) => writer);
    incidents.push(...damage.splice(0).slice(0, MOST_NAMED));
    if (!salvage.isPending) return { report: incidents.splice(0), isFinal: true, hasMore: compactor.isBehind };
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

  /** Returns whether it has finished. */
  private compact(): boolean {
    return this.file.use(({ compactor }) => {
      compactor.isSalvaging = this.file.salvage.isPending;
      return compactor.workUntil(performance.now() + PIECE.sealing);
    });
  }

  private scrubPiece(): void {
    this.file.use((writer) => {
      const [{ revision }, now] = [this.file, performance.now()];
      const known = this.scrubbing?.revision === revision ? this.scrubbing : undefined;
      if (known && now < known.dueAt) return;
      const steps = known?.steps ?? scrub(writer);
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

import type { Log } from '../../collector/platform/log.ts';
import { builtFile } from '../../collector/platform/manifest.ts';
import { Thread } from '../../collector/platform/thread.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../collector/records/standing.ts';
import type { Recalled } from '../../collector/storage/history/recall.ts';
import type { Job, Maintenance, Publishing, Upkeep, UpkeepTimes } from '../../collector/storage/history/store.ts';
import type { Taken } from '../../collector/storage/history/unpublished.ts';
import { MANY_RECORDS, SCATTER } from '../../collector/storage/journal/rhythm.ts';
import type { HistoryConfig } from '../../collector/storage/settings.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';
import { causeOf, Fault } from '../../collector/words/errors.ts';
import { inEnglish, type Phrase, phrase, verbatim } from '../../collector/words/phrase.ts';
import { type PackedJob, type PendingJob, packJob } from './history-jobs.ts';
import type { HistoryService } from './history-thread.ts';

export const HISTORY_READER = 'history';

const THREAD = builtFile('workers/hub/history-thread.js');
/** A failure stands this long after the last of them: on a nearly full disk, small writes succeed between large ones that fail. */
const FAILURE_LASTS = 6000;
/** A repair may take a moment, but its alarm must last long enough to be heard. */
const REPORT_LASTS = 10_000;
/** An alarm keeps the text that it was raised with, so a short salvage is given time to say how it ended. */
const OUTCOME_AWAITED = 3000;
const STUCK_AFTER = 10_000;
const START_PATIENCE = 5000;
const CLOSE_PATIENCE = 5000;
const MAINTAIN_EVERY = 500;
/** The buses and the tanks send on the same beat, and the first waits this long for the rest. */
const GATHER_FOR = SCATTER + 50;

/**
 * The hub's use of the history, all of which runs on another thread. While that cannot be opened or written, the
 * journals keep its data. Nothing is created until something is stored or kept up.
 */
export class HistoryClient {
  /** Is shown each job once it is on disk, and before its sender hears so. */
  afterStore?: (job: PackedJob) => Promise<void>;

  private readonly thread = new Thread<HistoryService>(THREAD);
  private gathered?: { jobs: PackedJob[]; stored: Promise<void>; send(): void };
  private maintenance?: NodeJS.Timeout;
  private failure?: { cause: Phrase; at: number };
  private report?: { cause: Phrase; from: number; until: number };
  private isInspected = false;
  private hasWritten = false;
  private isClosed = false;

  constructor(
    private readonly file: string,
    private readonly log?: Log,
  ) {}

  get standing(): Standing {
    const { failure, report } = this;
    const now = performance.now();
    if (failure && now - failure.at < FAILURE_LASTS) return failing(this.named(failure.cause));
    if (this.thread.waitingFor > STUCK_AFTER) return failing(this.named(phrase('history_disk_silent')));
    if (report && now < report.until) return now < report.from ? UNKNOWN : failing(report.cause);
    return this.hasWritten && this.isInspected ? SOUND : UNKNOWN;
  }

  /**
   * Rejects only if the file is of a newer format, and changes nothing. Call it before any journal is opened: the journals
   * that it finds are how a history that was deleted is told from one that has yet to be made.
   */
  async refuseNewerFormat(): Promise<void> {
    const inspected = this.thread.call('inspect', this.file).catch(() => undefined);
    const refusal = await waitAtMost(START_PATIENCE, inspected);
    if (refusal) throw new Error(refusal);
  }

  /** Where the alarms stood, by their stored changes. Rejects if the file cannot be read, or the disk does not answer. */
  async recall(): Promise<Recalled> {
    while (!this.isClosed) {
      const piece = this.thread.call('recall', this.file).then((recalled) => ({ recalled }));
      const answer = await waitAtMost(STUCK_AFTER, piece);
      if (!answer) throw new Fault(phrase('history_disk_silent'));
      if (answer.recalled) return answer.recalled;
    }
    throw new Fault(phrase('history_closed'));
  }

  /** Resolves once it is on disk. */
  store(job: Job): Promise<void> {
    return this.storePacked(packJob(job));
  }

  storePacked({ json, count, isUrgent }: PendingJob): Promise<void> {
    this.gathered ??= this.startGathering();
    const { jobs, stored, send } = this.gathered;
    jobs.push(json);
    if (isUrgent || count >= MANY_RECORDS) send();
    return stored.then(() => this.afterStore?.(json));
  }

  /** Resolves once all that was stored before is in its final form. */
  async settle(): Promise<void> {
    while (!(await this.write(() => this.thread.call('settle', this.file))));
  }

  /** One round of retention, which also gives the roll-ups that are due, if they are wanted. */
  keepUp(limits: HistoryConfig, times: UpkeepTimes, publishing: Publishing): Promise<Upkeep> {
    return this.write(() => this.thread.call('keepUp', this.file, limits, times, publishing));
  }

  markPublished(taken: Taken[]): Promise<void> {
    return this.write(() => this.thread.call('markPublished', this.file, taken));
  }

  /** Gives up on a disk that does not answer. What was not confirmed is still in the journals. */
  async close(): Promise<void> {
    if (this.isClosed) return;
    this.gathered?.send();
    this.isClosed = true;
    clearTimeout(this.maintenance);
    await waitAtMost(
      CLOSE_PATIENCE,
      this.thread.call('close').catch(() => {}),
    );
    await waitAtMost(CLOSE_PATIENCE, this.thread.end());
  }

  private startGathering(): NonNullable<HistoryClient['gathered']> {
    const jobs: PackedJob[] = [];
    let send = () => {};
    const stored = new Promise<void>((resolve) => {
      send = () => {
        clearTimeout(timer);
        this.gathered = undefined;
        resolve(this.write(() => this.thread.call('store', this.file, jobs)));
      };
    });
    const timer = setTimeout(send, GATHER_FOR);
    return { jobs, stored, send };
  }

  private async write<Result>(call: () => Promise<Result>): Promise<Result> {
    if (this.isClosed) throw new Fault(phrase('history_closed'));
    if (!this.maintenance) this.maintainAfter(0);
    try {
      const result = await call();
      this.hasWritten = true;
      return result;
    } catch (error) {
      this.hasWritten = false;
      this.noteFailure(error);
      throw error;
    }
  }

  private maintainAfter(pause: number): void {
    this.maintenance = setTimeout(async () => {
      const done = await this.thread.call('maintain', this.file).catch((error) => this.noteFailure(error));
      if (done) this.noteMaintenance(done);
      if (!this.isClosed) this.maintainAfter(done?.hasMore ? 0 : MAINTAIN_EVERY);
    }, pause).unref();
  }

  private noteMaintenance({ report, isFinal }: Maintenance): void {
    this.isInspected = true;
    if (report.length === 0) return;
    const [cause, now] = [this.named(phrase('joined', '; ', report)), performance.now()];
    const from = this.report && now < this.report.until ? this.report.from : now + OUTCOME_AWAITED;
    this.report = isFinal
      ? { cause, from: now, until: now + REPORT_LASTS }
      : { cause, from, until: Number.POSITIVE_INFINITY };
    if (isFinal) this.log?.warn(inEnglish(cause));
  }

  private noteFailure(error: unknown): undefined {
    this.failure = { cause: causeOf(error), at: performance.now() };
  }

  private named(cause: Phrase): Phrase {
    return phrase('about', verbatim(this.file), cause);
  }
}

import type { Clock } from '../../time/clock.ts';
import { causeOf } from '../../words/errors.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import { disk } from '../disk.ts';
import type { PackedEntry, Want } from './entry.ts';
import type { Changes, Confirmation, FileOptions, FileReport } from './journal-file.ts';
import { type HeldEntry, type Memory, recordsIn } from './memory.ts';
import { Unanswered, Waiting } from './patience.ts';
import { COMMIT_WITHIN, MANY_RECORDS } from './rhythm.ts';

const STALLED_AFTER = 5000;
const CLOSE_WITHIN = 1500;
/** A disk that has failed is tried with no more entries than this. */
const TRIAL_ENTRIES = 100;

/** Keeps a journal's file in step with its memory, one write at a time, and never waits for it longer than it is told to. */
export class FileLink {
  /** As of the latest report. */
  bytes = 0;
  isReadable = true;
  hindrance?: Phrase;
  hasWritten = false;

  private readonly calls: Unanswered;
  private readonly syncs: Unanswered;
  private readonly waiting: Waiting;
  private written: Record<string, number> = {};
  private confirmed: Confirmation[] = [];
  private state?: { json: string; isSaved: boolean };
  /** Each append is a version. Those up to `toSync` are synced as soon as they are saved. */
  private readonly versions = { given: 0, saved: 0, toSync: 0, synced: 0 };
  /** The file may have the entries up to this number. */
  private sentThrough = 0;
  private fault?: Phrase;
  private due = { write: false, inspection: false };
  private cancelLaterWrite?: () => void;
  private isWriting = false;
  private isSyncing = false;
  private isStateSeen = false;
  private isClosed = false;

  constructor(
    private readonly file: FileOptions,
    private readonly memory: Memory,
    private readonly clock: Clock,
    private readonly reported: (report: FileReport) => void,
  ) {
    this.calls = new Unanswered(clock);
    this.syncs = new Unanswered(clock);
    this.waiting = new Waiting(clock);
  }

  /** Why new entries are not reaching the disk. */
  get failure(): Phrase | undefined {
    const isStalled = Math.max(this.calls.longest, this.syncs.longest) >= STALLED_AFTER;
    return isStalled ? phrase('disk_unanswering') : this.fault;
  }

  get isBehind(): boolean {
    return this.memory.unsaved.length > 0 || this.state?.isSaved === false;
  }

  /** The records that wait for a reader, as far as the file is known. */
  backlog(reader: string): number {
    const isWritten = ({ run, seq }: Confirmation) => run !== this.file.run || seq <= this.memory.savedThrough;
    const confirmed = this.confirmed.filter((one) => one.reader === reader && isWritten(one));
    const unsaved = this.memory.unsaved.filter(({ readers }) => readers.includes(reader));
    return Math.max(0, (this.written[reader] ?? 0) - recordsIn(confirmed)) + recordsIn(unsaved);
  }

  /** Saves what has been added to the memory, and with it `state`. */
  save(state?: string): void {
    if (state !== undefined) this.state = { json: state, isSaved: false };
    this.versions.given += 1;
    if (this.file.isStream) this.cancelLaterWrite ??= this.clock.after(COMMIT_WITHIN, () => this.writeSoon());
    else this.makeDurable();
  }

  /** Those of a stream go with its next write: a kill before that only repeats some entries. */
  confirm(confirmations: Confirmation[]): void {
    const inFile = confirmations.filter(({ run, seq }) => run !== this.file.run || seq <= this.sentThrough);
    this.confirmed.push(...inFile);
    // An earlier run's entries would not be known for repeats, once a reader has had some of this one's.
    const isBacklog = recordsIn(inFile) >= MANY_RECORDS || inFile.some(({ run }) => run !== this.file.run);
    if (inFile.length > 0 && (isBacklog || !this.file.isStream)) this.writeSoon();
  }

  /** Looks for damage, and tries a disk that has failed again. */
  inspect(): void {
    this.due = { write: true, inspection: true };
    this.versions.toSync = this.versions.given;
    void this.write();
  }

  committed(seq: number, patience: number): Promise<void> {
    const isDone = () => seq <= this.memory.savedThrough || this.fault !== undefined;
    if (patience > 0 && seq > this.sentThrough) this.writeSoon();
    return this.waiting.until(isDone, patience - this.calls.longest);
  }

  synced(patience: number): Promise<void> {
    const { given } = this.versions;
    this.makeDurable();
    const isDone = () => this.versions.synced >= given || this.fault !== undefined;
    return this.waiting.until(isDone, patience - Math.max(this.calls.longest, this.syncs.longest));
  }

  /** What only the file has for a reader. Undefined if that cannot be had in time. */
  async read({ reader, newestFirst, maxRecords }: Want, patience: number): Promise<PackedEntry[] | undefined> {
    if (!this.isReadable || this.isClosed || this.calls.longest >= patience) return undefined;
    const want = { reader, newestFirst, maxRecords };
    const reading = disk.call('readJournal', this.file, want, this.memory.releasedThrough, this.confirmed);
    const entries = this.calls.track(reading).catch(() => {
      this.isReadable = false;
      return undefined;
    });
    return this.within(patience - this.calls.longest, entries);
  }

  /** Resolves with the number of records that the disk has not taken by then. */
  async close(): Promise<number> {
    this.isClosed = true;
    this.cancelLaterWrite?.();
    this.due.inspection = true;
    // Sent even to a stalled disk, which may yet answer before the process ends.
    const closing = disk.call('closeJournal', this.file, this.changes(this.memory.unsaved), this.isStateSeen);
    const limit = this.calls.longest >= STALLED_AFTER ? 0 : CLOSE_WITHIN;
    const isWritten = await this.within(
      limit,
      closing.catch(() => false),
    );
    return isWritten ? 0 : recordsIn(this.memory.unsaved);
  }

  private async within<Result>(limit: number, work: Promise<Result>): Promise<Result | undefined> {
    let outcome: { result: Result } | undefined;
    void work.then((result) => {
      outcome = { result };
      this.waiting.review();
    });
    await this.waiting.until(() => outcome !== undefined, limit);
    return outcome?.result;
  }

  private makeDurable(): void {
    const { versions } = this;
    if (versions.toSync === versions.given) return;
    versions.toSync = versions.given;
    if (versions.saved < versions.given) this.writeSoon();
    else void this.sync();
  }

  private writeSoon(): void {
    this.due.write = true;
    if (!this.fault) void this.write();
  }

  private changes(entries: HeldEntry[], hasState = true): Changes {
    const { state, confirmed, memory, due } = this;
    const json = hasState && !state?.isSaved ? state?.json : undefined;
    return { savedThrough: memory.savedThrough, entries, confirmed, state: json, inspects: due.inspection };
  }

  private async write(): Promise<void> {
    if (this.isWriting) return;
    this.isWriting = true;
    for (let isTrial = this.fault !== undefined; this.due.write && !this.isClosed; isTrial = false) {
      const wasStateSeen = this.isStateSeen;
      const isWritten = await this.writeOnce(isTrial);
      // Gives the owner its turn to merge the state that was found, before that is replaced.
      if (this.isStateSeen && !wasStateSeen) await new Promise(setImmediate);
      if (!isWritten) break;
    }
    this.isWriting = false;
  }

  private async writeOnce(isTrial: boolean): Promise<boolean> {
    const { memory, state, isStateSeen } = this;
    const { unsaved } = memory;
    this.cancelLaterWrite?.();
    this.cancelLaterWrite = undefined;
    const entries = isStateSeen ? unsaved.slice(0, isTrial ? TRIAL_ENTRIES : undefined) : [];
    // The state must not get ahead of the entries that it was given with.
    const isAll = isStateSeen && entries.length === unsaved.length;
    const [version, confirmations] = [this.versions.given, this.confirmed.length];
    const through = entries.at(-1)?.seq ?? memory.savedThrough;
    const writing = disk.call('writeJournal', this.file, this.changes(entries, isAll));
    this.sentThrough = Math.max(this.sentThrough, through);
    this.due = { write: !isAll, inspection: false };
    const report = await this.calls.track(writing).catch((error): FileReport => ({ fault: causeOf(error) }));
    if (report.contents) this.confirmed.splice(0, confirmations);
    if (!report.fault) memory.savedThrough = through;
    this.hasWritten ||= !report.fault;
    if (!report.fault && isAll) {
      if (state) state.isSaved = true;
      this.versions.saved = version;
    }
    if (report.fault || isAll) this.fault = report.fault;
    this.take(report);
    return !report.fault;
  }

  private take(report: FileReport): void {
    const { contents, found, isNew, hindrance } = report;
    this.written = contents?.backlog ?? this.written;
    this.bytes = contents?.bytes ?? this.bytes;
    this.isReadable = contents !== undefined;
    this.isStateSeen ||= found !== undefined;
    this.hindrance = hindrance;
    if (isNew) {
      this.memory.savedThrough = this.memory.releasedThrough;
      if (this.state) this.state.isSaved = false;
      this.due.write = true;
    }
    this.reported(report);
    this.waiting.review();
    // After the readers have had their turn.
    if (this.isSyncDue) setImmediate(() => void this.sync());
  }

  private get isSyncDue(): boolean {
    const { saved, toSync, synced } = this.versions;
    return synced < Math.min(saved, toSync);
  }

  private async sync(): Promise<void> {
    if (this.isSyncing) return;
    this.isSyncing = true;
    while (this.isSyncDue && !this.isClosed) {
      const { saved } = this.versions;
      await this.syncs
        .track(disk.call('syncJournal', this.file))
        .catch((error) => this.reported({ incident: phrase('journal_unsynced', causeOf(error)) }));
      this.versions.synced = saved;
      this.waiting.review();
    }
    this.isSyncing = false;
  }
}

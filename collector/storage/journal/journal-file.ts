/** The part of a journal that runs on the disk's thread. */
import { writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { orNothing } from '../../platform/or-nothing.ts';
import { causeOf } from '../../words/errors.ts';
import type { Phrase } from '../../words/phrase.ts';
import { isCorruption } from '../sqlite.ts';
import type { EntryId, PackedEntry, Want } from './entry.ts';
import { markerOf } from './files.ts';
import { hasOthers, openNewest, type Place, renew } from './generations.ts';
import { recordsIn } from './memory.ts';
import { checkAccess, type OpenFile } from './open-file.ts';

export interface FileOptions extends Place {
  run: string;
  maxBytes: number;
  isStream: boolean;
}

export interface Confirmation extends EntryId {
  reader: string;
  count: number;
}

export interface Changes {
  /** `entries` replace whatever the file has of this run after this number. */
  savedThrough: number;
  entries: (PackedEntry & { readers: string[] })[];
  confirmed: Confirmation[];
  state?: string;
  /** Whether to look for damage first. */
  inspects: boolean;
}

/** What has happened since the last report. */
interface News {
  /** What the file held when it was first read. */
  found?: { state?: string; isWhole: boolean };
  /** The file was opened or begun anew, so it may lack what was saved before, and hold what was not there. */
  isNew?: boolean;
  incident?: Phrase;
  dropped?: number;
}

export interface FileReport extends News {
  /** Why the changes were not written. */
  fault?: Phrase;
  /** Trouble that did not keep them from being written. */
  hindrance?: Phrase;
  /** Absent while the file cannot be read. Otherwise the confirmations have been taken, even after a fault. */
  contents?: { backlog: Record<string, number>; bytes: number };
}

const FEW_RECORDS = 10;

/** Node's asynchronous calls share four threads with the lookup of hosts, so a stalled disk may have only one. */
let syncing: Promise<unknown> = Promise.resolve();

export class JournalFile {
  private file?: OpenFile;
  private news: News = {};
  private hindrance?: Phrase;
  /** Where the last write went, and the newest entry of this run that is there. */
  private written?: { file: OpenFile; through: number };
  /** Whether the last write worked. */
  private isProven = false;
  private hasBeenRead = false;

  constructor(private readonly options: FileOptions) {}

  write(changes: Changes): FileReport {
    const report: FileReport = {};
    try {
      this.use((file) => this.commit(file, changes, report), changes.inspects || !this.isProven);
    } catch (error) {
      report.fault = causeOf(error);
    }
    this.isProven = report.fault === undefined;
    const { news, hindrance } = this;
    this.news = {};
    return { ...report, ...news, hindrance };
  }

  /** The entries of this run that follow `upTo` are in the journal's memory, and are left out. */
  read(want: Want, upTo: number, confirmed: Confirmation[]): PackedEntry[] {
    return this.use(({ store }) => {
      for (const confirmation of confirmed) store.confirm(confirmation.reader, confirmation);
      return store.pending(want, { run: this.options.run, seq: upTo });
    });
  }

  /** Commits land in the write-ahead log, so syncing that file makes them durable, and holds up no further commit. */
  sync(): Promise<void> {
    const sync = async () => {
      try {
        const log = await open(`${this.file?.path}-wal`, 'r+');
        await log.datasync().finally(() => log.close());
      } catch (error) {
        // The next inspection deals with a log that is gone, or out of reach.
        if ((error as NodeJS.ErrnoException).syscall !== 'open') throw error;
      }
    };
    const synced = syncing.then(sync, sync);
    syncing = synced;
    return synced;
  }

  /** Returns whether the last changes were written. A state that its owner has not seen is kept. */
  close(changes: Changes, isStateSeen: boolean): boolean {
    const keepsState = !isStateSeen && orNothing(() => this.use(({ store }) => store.state === undefined)) !== true;
    const { fault } = this.write(keepsState ? { ...changes, state: undefined } : changes);
    orNothing(() => this.file?.isUsable() && this.file.store.database.exec('PRAGMA wal_checkpoint(TRUNCATE)'));
    this.file?.close();
    return fault === undefined;
  }

  private commit(file: OpenFile, changes: Changes, report: FileReport): void {
    const { run, readers, maxBytes } = this.options;
    const { store } = file;
    const { savedThrough, entries, confirmed, state } = changes;
    if (!this.hasBeenRead) {
      const isWhole = store.format > 0 && !this.news.incident && !this.hindrance;
      this.news.found = { state: store.state, isWhole };
      this.hasBeenRead = true;
    }
    for (const confirmation of confirmed) store.confirm(confirmation.reader, confirmation);
    try {
      const dropped = file.write(readers, () => {
        if (this.written?.file !== file || this.written.through !== savedThrough)
          store.removeAfter({ run, seq: savedThrough });
        for (const entry of entries) store.insert(entry, entry.readers);
        if (state !== undefined) store.saveState(state);
        // With nothing else to write, a commit would succeed without trying the disk.
        if (!this.isProven) store.touch();
        // A few records cannot overfill the file by much before the next inspection, and an alarm may be waiting for them.
        return changes.inspects || recordsIn(entries) > FEW_RECORDS ? store.trim(maxBytes) : 0;
      });
      this.news.dropped = dropped;
      if (this.written?.file !== file) orNothing(() => writeFileSync(markerOf(file.path), ''));
      this.written = { file, through: entries.at(-1)?.seq ?? savedThrough };
    } finally {
      report.contents = orNothing(() => ({ backlog: store.backlog(readers), bytes: store.bytes }));
    }
  }

  /** Runs `action` on the file, opening it or beginning it anew as needed. */
  private use<Result>(action: (file: OpenFile) => Result, inspects = false): Result {
    let file = this.file ?? this.adopt(openNewest(this.options, this.report));
    if (!file.isUsable() || !file.isInPlace()) file = this.renew(file, false);
    try {
      if (inspects) file = this.inspect(file);
      return action(file);
    } catch (error) {
      if (!isCorruption(error)) throw error;
      return action(this.renew(file, false));
    }
  }

  private inspect(file: OpenFile): OpenFile {
    file.verify();
    this.hindrance = undefined;
    try {
      checkAccess(file.path);
      const isWasteful = this.options.isStream && this.isProven && file.isWorthRenewing;
      return isWasteful || hasOthers(this.options, file) ? this.renew(file, true) : file;
    } catch (error) {
      this.hindrance = causeOf(error);
      return file;
    }
  }

  private renew(file: OpenFile, isSound: boolean): OpenFile {
    return this.adopt(renew(this.options, this.report, { file, isSound }));
  }

  private adopt(file: OpenFile): OpenFile {
    this.file = file;
    this.news.isNew = true;
    return file;
  }

  private readonly report = (incident: Phrase): void => {
    this.news.incident = incident;
  };
}

import { accessSync, constants, fstatSync, lstatSync, mkdirSync, readdirSync, readlinkSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { HISTORY_STEPS } from '../../../migrations/index.ts';
import { IS_WINDOWS } from '../../platform/windows.ts';
import { causeOf, Fault, messageOf } from '../../words/errors.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import { NewerStoreError } from '../migrate.ts';
import { type Interference, OpenHistory } from './open-history.ts';
import { closeDescriptors, type Descriptors, openDescriptors, PageFile } from './salvage/page-file.ts';
import { Salvage } from './salvage/salvage.ts';
import { PARTS } from './salvage/set-aside-file.ts';
import { DamageFound } from './scrub.ts';
import type { HistoryWriter } from './writer.ts';

const MOST_ATTEMPTS = 3;
/** A disk that spoils every new file must not be filled with them. */
const MOST_SET_ASIDE = 10;
/** libsql frees the descriptors of a failed opening only when it is collected. */
const REOPEN_AFTER = 1000;
/** Only what the file's own bytes can cause. A lock, a full disk or a lack of rights says nothing about them. */
const DAMAGE =
  /image is malformed|malformed database schema|file is not a database|unsupported file format|no such table/;

const isDamage = (error: unknown) => error instanceof DamageFound || DAMAGE.test(messageOf(error));
const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });

/** Keeps a sound history under its name, whatever is done to the file. It creates nothing until it is first used. */
export class HistoryFile {
  readonly path: string;
  /** What has happened to it, for the owner to report and remove. */
  readonly incidents: Phrase[] = [];
  /** Counts the times that it was opened, or written to by something else. */
  revision = 0;

  private open?: OpenHistory;
  private failedOpening?: { error: unknown; at: number };
  private knownSalvage?: Salvage;
  private peeked?: Descriptors;

  constructor(private readonly name: string) {
    // SQLite keeps the log beside the file that a link leads to.
    const isLink = lstatSync(name, { throwIfNoEntry: false })?.isSymbolicLink();
    this.path = isLink ? resolve(dirname(name), readlinkSync(name)) : name;
  }

  get salvage(): Salvage {
    this.knownSalvage ??= this.resumeSalvage();
    return this.knownSalvage;
  }

  get exists(): boolean {
    return this.open !== undefined || Boolean(statOf(this.path)?.size);
  }

  get isOpen(): boolean {
    return this.open !== undefined;
  }

  /** Only reads. Throws a `NewerStoreError`, and notes a history that a folder with a journal of alarms should have had. */
  inspectAtStart(): void {
    if (this.open) return;
    const hasRun = () => readdirSync(dirname(this.name)).some((name) => /^alarms-\d+\.db$/.test(name));
    if (!this.exists && hasRun()) this.note(phrase('history_missing'));
    const format = this.pages().format ?? 0;
    if (format > HISTORY_STEPS.length) throw new NewerStoreError(this.name, format, HISTORY_STEPS.length);
  }

  /** The file as it lies, for while it is not open. Valid until the next call. */
  pages(): PageFile {
    // A connection that failed to open may live on in libsql, and its locks with it: see `Descriptors`.
    const { database, wal } = this.peeked ?? {};
    const kept = database !== undefined && fstatSync(database).ino === statOf(this.path)?.ino ? database : undefined;
    closeDescriptors(kept === undefined ? { database, wal } : { wal });
    this.peeked = { database: kept };
    this.peeked = openDescriptors(this.path, kept);
    return new PageFile(this.peeked);
  }

  /** When it returns, what `work` wrote is in the file that has the name. It may be run again, in a new file. */
  use<Result>(work: (writer: HistoryWriter) => Result): Result {
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      try {
        this.mend();
        this.open ??= this.openOrWait();
        const result = this.open.use(work);
        if (!this.mend()) return result;
      } catch (error) {
        if (!isDamage(error)) throw error;
        if (!this.mend()) this.setAside(phrase('history_damaged', causeOf(error)));
      }
    }
    throw new Fault(phrase('history_keeps_failing'));
  }

  /** Undoes what has been done to the open file. Returns whether anything had. */
  mend(): boolean {
    try {
      const found = this.open?.interference();
      if (found === 'touched') this.revision += 1;
      if (!this.open || !found || found === 'touched') return false;
      this.answer(found, this.open);
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.setAside(phrase('history_damaged', causeOf(error)));
    }
    return true;
  }

  copySeries(): void {
    this.use(() => this.open?.copySeries());
  }

  close(): void {
    this.open?.close();
    this.open = undefined;
    this.knownSalvage?.close();
    this.releasePeeked();
  }

  private releasePeeked(): void {
    closeDescriptors(this.peeked ?? {});
    this.peeked = undefined;
  }

  private note(incident: Phrase): void {
    if (this.incidents.at(-1)?.code !== incident.code) this.incidents.push(incident);
  }

  private resumeSalvage(): Salvage {
    const salvage = new Salvage(this.path);
    if (salvage.isPending) this.note(phrase('history_salvage_resumed'));
    return salvage;
  }

  private answer(found: Exclude<Interference, 'touched'>, open: OpenHistory): void {
    if (found === 'deleted') this.rescue(open, phrase('history_deleted'));
    // The newcomer is salvaged too, and not opened: it may be an earlier file, to which libsql still has a connection.
    if (found === 'replaced') {
      open.unlink();
      this.salvage.add((file) => file.takeParts());
      this.rescue(open, phrase('history_replaced'));
    }
    if (found === 'header-damaged') this.setAside(phrase('history_damaged', phrase('history_header_gone')));
    if (found === 'wal-damaged') this.setAside(phrase('history_wal_damaged'));
    // The log belongs to the database that is gone, and must not be laid over this one.
    if (found === 'overwritten') {
      this.allowRenaming();
      this.salvage.add((file) => file.takeParts(['']));
      this.setAside(phrase('history_replaced'));
    }
    if (found !== 'wal-deleted') return;
    try {
      open.renewWal();
      this.note(phrase('history_wal_renewed'));
    } catch {
      this.rescue(open, phrase('history_wal_deleted'), ['']);
    }
  }

  private openOrWait(): OpenHistory {
    const { failedOpening } = this;
    if (failedOpening && performance.now() - failedOpening.at < REOPEN_AFTER) throw failedOpening.error;
    try {
      mkdirSync(dirname(this.name), { recursive: true });
      this.knownSalvage ??= this.resumeSalvage();
      const flaw = this.flawBeforeOpening();
      if (flaw) this.setAside(flaw);
      this.revision += 1;
      return new OpenHistory(this.path);
    } catch (error) {
      if (!isDamage(error)) this.failedOpening = { error, at: performance.now() };
      throw error;
    }
  }

  /** What SQLite would take for an error that may pass, or would put right by silently discarding the log. */
  private flawBeforeOpening(): Phrase | undefined {
    const present = PARTS.map((part) => this.path + part).filter(statOf);
    if (present.some((path) => !statOf(path)?.isFile())) return phrase('history_not_a_file');
    // SQLite would open a file that it may not write to for reading, and never try again.
    for (const path of present) accessSync(path, constants.R_OK | constants.W_OK);
    if (!statOf(`${this.path}-wal`)?.size) return undefined;
    if (!this.exists) return phrase('history_missing');
    const { isHeaderBroken, commitsAfterBreak } = this.pages().wal;
    return isHeaderBroken || commitsAfterBreak > 1 ? phrase('history_wal_damaged') : undefined;
  }

  /** The connection is closed after the renaming, as SQLite then leaves the files as they are. */
  private setAside(incident: Phrase): void {
    if (this.salvage.files.length >= MOST_SET_ASIDE) throw new Fault(phrase('history_keeps_failing'));
    this.allowRenaming();
    const { open } = this;
    this.salvage.add((file) => file.takeParts());
    this.open = undefined;
    this.releasePeeked();
    this.note(incident);
    open?.close();
  }

  /** Windows renames no file that SQLite has open. */
  private allowRenaming(): void {
    if (!IS_WINDOWS) return;
    const { open } = this;
    this.open = undefined;
    open?.closeUntouched();
  }

  /** Saves through the open descriptors what has lost its name. `named` are the parts that still have theirs. */
  private rescue(open: OpenHistory, incident: Phrase, named: string[] = []): void {
    mkdirSync(dirname(this.name), { recursive: true });
    this.salvage.add((file) => {
      if (named.length > 0) file.takeParts(named);
      open.unlink();
      file.takeDescriptors(open.descriptors);
    });
    this.open = undefined;
    this.releasePeeked();
    this.note(incident);
    open.writer.close();
  }
}

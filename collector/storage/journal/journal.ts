import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { Incident } from '../../records/incident.ts';
import { retimed } from '../../records/retimed.ts';
import { type Standing, standingOf, UNKNOWN } from '../../records/standing.ts';
import type { Clock } from '../../time/clock.ts';
import type { ClockMonitor, DoubtedSetting } from '../../time/clock-monitor.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import { type Entry, type EntryId, type JsonEntry, type PackedEntry, parsed, unzipped, type Want } from './entry.ts';
import { FileLink } from './file-link.ts';
import type { FileReport } from './journal-file.ts';
import { Memory, recordsIn } from './memory.ts';
import { PATIENCE } from './patience.ts';
import { INSPECT_EVERY, MANY_RECORDS, SETTLED_AFTER } from './rhythm.ts';

export interface JournalOptions<Item> {
  folder: string;
  name: string;
  readers: readonly string[];
  /** Which of them an entry is for, if not all. */
  readersOf?(records: Item[]): readonly string[];
  maxBytes: number;
  /** Whether it holds a steady stream of samples, and so keeps to the rhythm that spares the disk. */
  isStream?: boolean;
  /** How much of what is saved stays in memory too, for the readers that keep up. */
  keptBytes?: number;
  clock: Clock;
  /** Absent if it is another host's clock that stamps the records. */
  clockMonitor?: ClockMonitor;
}

export interface Opened<State> {
  state?: State;
  /** False if the file was missing or damaged, so that entries or the state may have been lost. */
  isWhole: boolean;
}

const KEPT_BYTES = 2 ** 19;
/** Shares of the cap. */
const FILLING = { from: 0.8, until: 0.7 };
const TICK = 1000;
/** Every reader waits this long for its backlog, as going on without it makes that late. */
const LEAST_READING_PATIENCE = 1000;

/**
 * A durable queue with several readers. It lives in memory, and its file follows on another thread, so it neither throws
 * nor waits for the disk's sake: while the file is in trouble the readers still get every new entry, and `problem` says so.
 */
export class Journal<Item, State = never> extends EventEmitter<{ changed: [] }> {
  readonly run = randomUUID();
  /** Resolves when the file has first been read, however late. Until then no state that is given replaces the saved one. */
  readonly opened: Promise<Opened<State>>;
  /** Records lost to a size cap. */
  dropped = 0;

  private readonly memory: Memory;
  private readonly file: FileLink;
  private readonly incident: Incident;
  /** The readers for which the file may have what memory has not. Each value is new whenever the file may have more. */
  private readonly inFileOnly = new Map<string, symbol>();
  /** For each reader, the first entry that it was last given from memory. */
  private readonly reached = new Map<string, number>();
  private seq = 0;
  private ticks = 0;
  private neverSaved = 0;
  private isFilling = false;
  private settleOpened?(opened: Opened<State>): void;
  private cancelTick?: () => void;
  private closing?: Promise<number>;

  constructor(private readonly options: JournalOptions<Item>) {
    super();
    this.setMaxListeners(0);
    const { folder, name, readers, maxBytes, isStream = false, keptBytes = KEPT_BYTES, clock } = options;
    this.opened = new Promise((resolve) => {
      this.settleOpened = resolve;
    });
    this.incident = new Incident(clock);
    this.memory = new Memory(Math.min(keptBytes, maxBytes / 4));
    const file = { run: this.run, folder, name, readers, maxBytes, isStream };
    this.file = new FileLink(file, this.memory, clock, (report) => this.hear(report));
    this.expectInFile(readers);
    this.tick();
  }

  get problem(): Phrase | undefined {
    const { failure, hindrance } = this.file;
    if (failure) return phrase('journal_unwritable', this.options.folder, failure);
    const { standing } = this.incident;
    return hindrance ?? (standing.state === 'failing' ? standing.cause : undefined);
  }

  /** Its `problem`, or else a warning while it is near its cap. */
  get concern(): Phrase | undefined {
    const share = this.file.bytes / this.options.maxBytes;
    this.isFilling = share > (this.isFilling ? FILLING.until : FILLING.from);
    return this.problem ?? (this.isFilling ? phrase('journal_filling', Math.round(100 * share)) : undefined);
  }

  /** By its `concern`. It is not sound before the disk has shown that, so a restart clears no alarm. */
  get standing(): Standing {
    const { concern } = this;
    return concern || this.file.hasWritten ? standingOf(concern) : UNKNOWN;
  }

  /** Whether closing it now would lose what waits in memory. */
  get isUnsaved(): boolean {
    return this.file.failure !== undefined && this.file.isBehind;
  }

  /** Whether every reader has confirmed all that there is, as far as the file can be read. */
  get isDelivered(): boolean {
    const isInFile = this.inFileOnly.size > 0 && this.file.isReadable;
    return !isInFile && !this.options.readers.some((reader) => this.memory.has(reader));
  }

  get isClockInDoubt(): boolean {
    return this.options.clockMonitor?.doubt !== undefined;
  }

  /** The entry appended last. */
  get newest(): EntryId {
    return { run: this.run, seq: this.seq };
  }

  backlog(reader: string): number {
    return this.file.backlog(reader);
  }

  /** Whether a store may leave what waits for it until its next beat. */
  canWaitForBeat(reader: string): boolean {
    if (!this.options.isStream || !this.isSettled) return false;
    const waiting = this.backlog(reader);
    return waiting > 0 && waiting < MANY_RECORDS;
  }

  /**
   * Adds an entry for each list of records, to be committed in one transaction with the state. `stamped` is for records
   * that were stamped some time ago, when the clock may have been set otherwise.
   */
  append(groups: Item[][], state?: State, stamped?: { doubt?: DoubtedSetting }): void {
    if (this.closing) return;
    const { readers: all, readersOf, clockMonitor } = this.options;
    const doubt = stamped ? stamped.doubt : clockMonitor?.doubt;
    const before = this.seq;
    for (const records of groups) {
      const readers = records.length > 0 ? [...(readersOf?.(records) ?? all)] : [];
      if (readers.length === 0) continue;
      this.seq += 1;
      this.memory.add({ ...this.newest, count: records.length, body: JSON.stringify(records), doubt, readers });
    }
    if (this.seq === before && state === undefined) return;
    if (this.file.failure) this.release();
    this.file.save(state === undefined ? undefined : JSON.stringify(state));
    this.emit('changed');
  }

  /**
   * The next entries for a reader, once they are committed or its `patience` is over. They come again until they are
   * confirmed. A backlog that cannot be read is passed over for now.
   */
  async take(want: Want, patience = PATIENCE.store): Promise<Entry<Item>[]> {
    return (await this.takeJson(want, patience)).map(parsed<Item>);
  }

  async takeJson(want: Want, patience: number): Promise<JsonEntry[]> {
    const { reader, newestFirst } = want;
    while (this.inFileOnly.has(reader) && !(newestFirst && this.memory.has(reader))) {
      const expectation = this.inFileOnly.get(reader);
      const older = await this.file.read(want, Math.max(patience, LEAST_READING_PATIENCE));
      if (!older && want.waitsForBacklog) return [];
      if (!older) break;
      if (older.length > 0) return older.map((entry) => this.asJson(entry, !newestFirst && this.isLate(reader, entry)));
      if (this.inFileOnly.get(reader) === expectation) this.inFileOnly.delete(reader);
    }
    const pending = this.memory.pending(want);
    // Taking the rest of a stream too would cost a commit of its own.
    const saved =
      this.options.isStream && patience > 0 ? pending.filter(({ seq }) => seq <= this.memory.savedThrough) : [];
    const held = saved.length > 0 ? saved : pending;
    const [first, last] = [held[0], held.at(-1)];
    if (!first || !last) return [];
    this.reached.set(reader, first.seq);
    await this.file.committed(Math.max(first.seq, last.seq), patience);
    return held.map((entry) => this.asJson(entry, false));
  }

  confirm(reader: string, entries: (Entry<Item> | JsonEntry)[]): void {
    for (const { run, seq } of entries) if (run === this.run) this.memory.confirm(reader, seq);
    const countOf = (entry: Entry<Item> | JsonEntry) => ('count' in entry ? entry.count : entry.records.length);
    this.file.confirm(entries.map((entry) => ({ reader, run: entry.run, seq: entry.seq, count: countOf(entry) })));
  }

  /** Resolves when all that was appended would survive a power cut, or the disk has failed, or `patience` is over. */
  synced(patience = PATIENCE.alarm): Promise<void> {
    return this.file.synced(patience);
  }

  /** Resolves with the number of records that no disk took, and that some reader never got. */
  close(): Promise<number> {
    this.cancelTick?.();
    this.closing ??= this.file.close().then((unsaved) => unsaved + this.neverSaved);
    return this.closing;
  }

  private get isSettled(): boolean {
    return this.ticks * TICK > SETTLED_AFTER;
  }

  private tick(): void {
    this.cancelTick = this.options.clock.after(TICK, () => this.tick());
    if (!this.isSettled || this.problem || (this.ticks * TICK) % INSPECT_EVERY === 0) this.file.inspect();
    this.ticks += 1;
    // For the readers that wait for the clock to be believed.
    this.emit('changed');
  }

  private hear({ found, isNew, incident, dropped, contents }: FileReport): void {
    if (incident) this.incident.report(incident);
    if (dropped) this.noteDropped(dropped);
    if (found) this.settleOpened?.({ state: found.state && JSON.parse(found.state), isWhole: found.isWhole });
    if (isNew) this.expectInFile(this.options.readers);
    for (const reader of this.inFileOnly.keys()) if (contents?.backlog[reader] === 0) this.inFileOnly.delete(reader);
    this.release();
    if (this.inFileOnly.size > 0 && this.file.isReadable) this.emit('changed');
  }

  private release(): void {
    const released = this.memory.release();
    for (const { readers } of released) this.expectInFile(readers);
    const lost = recordsIn(released.filter(({ seq }) => seq > this.memory.savedThrough));
    this.neverSaved += lost;
    if (lost > 0) this.noteDropped(lost);
  }

  private expectInFile(readers: readonly string[]): void {
    for (const reader of readers) this.inFileOnly.set(reader, Symbol());
  }

  private noteDropped(records: number): void {
    this.dropped += records;
    this.incident.report(phrase('journal_dropping', this.dropped));
  }

  private isLate(reader: string, { run, seq }: EntryId): boolean {
    const reached = this.reached.get(reader);
    return reached !== undefined && (run !== this.run || seq < reached);
  }

  private asJson({ run, seq, count, body, doubt }: PackedEntry, isLate: boolean): JsonEntry {
    const stamped = unzipped(body) ?? '[]';
    const correct = doubt && this.options.clockMonitor?.correction(doubt);
    const json = correct
      ? JSON.stringify(JSON.parse(stamped).map((record: object) => retimed(record, correct)))
      : stamped;
    return isLate ? { run, seq, count, json, late: true } : { run, seq, count, json };
  }
}

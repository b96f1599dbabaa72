import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { open } from 'node:fs/promises';
import type { Clock } from '../../time/clock.ts';
import { messageOf } from '../../words/errors.ts';
import { NewerStoreError } from '../migrate.ts';
import { isCorruption } from '../sqlite.ts';
import { type Entry, pack, unpack } from './entry.ts';
import { openJournalFile } from './files.ts';
import { JournalStore, type Order, type Want } from './store.ts';

export interface JournalOptions<Item> {
  folder: string;
  name: string;
  readers: readonly string[];
  /** Which of them an entry is for, if not all. */
  readersOf?(records: Item[]): readonly string[];
  maxBytes: number;
  clock: Clock;
}

const MOST_BYTES_IN_MEMORY = 16 * 2 ** 20;
/** Shares of the cap. */
const FILLING = { from: 0.8, until: 0.7 };
const RETRY_DISK_AFTER = 1000;
/** Damage and drops are moments, but they must last long enough to be seen as an alarm. */
const INCIDENT_LASTS = 60_000;

/**
 * A durable queue with several readers. It never throws for the disk's sake: while the file cannot be written, entries
 * wait in memory, where the readers still get them, and `problem` says so.
 */
export class Journal<Item, State = never> extends EventEmitter<{ appended: [] }> {
  /** Records lost to the size cap. */
  dropped = 0;

  private readonly run = randomUUID();
  private seq: number;
  private disk?: JournalStore;
  private readonly memory = new JournalStore(':memory:');
  /** The entries put in memory since the last save. Some may have been confirmed or dropped since. */
  private readonly unsaved: number[] = [];
  private unsavedState?: Buffer;
  /** Confirmations that the disk has not taken yet, by reader. */
  private readonly confirmed = new Map<string, Set<number>>();
  private diskFault?: { cause: string; at: number };
  private incident?: { cause: string; at: number };
  private syncing: Promise<void> = Promise.resolve();
  private syncQueued = false;
  private isFilling = false;

  constructor(private readonly options: JournalOptions<Item>) {
    super();
    // If the file cannot be read now, the time gives numbers above any that it may turn out to hold.
    this.seq = this.onDisk((disk) => disk.newest ?? 0) ?? options.clock.wall() * 1000;
  }

  get problem(): string | undefined {
    if (this.diskFault)
      return `cannot write in ${this.options.folder} (${this.diskFault.cause}); new records wait in memory`;
    return this.incident && this.options.clock.now() - this.incident.at < INCIDENT_LASTS
      ? this.incident.cause
      : undefined;
  }

  /** Whether closing it now would lose what waits in memory. */
  get isUnsaved(): boolean {
    return this.unsaved.length > 0 || this.unsavedState !== undefined;
  }

  /** Its `problem`, or else a warning while it is near its cap. */
  get concern(): string | undefined {
    if (this.problem) return this.problem;
    const share = (this.onDisk((disk) => disk.bytes) ?? 0) / this.options.maxBytes;
    this.isFilling = share > (this.isFilling ? FILLING.until : FILLING.from);
    return this.isFilling
      ? `it is ${Math.round(100 * share)} % full; at journal.maxSize its oldest records will be dropped`
      : undefined;
  }

  /** The state given with the latest `append`, in this process or an earlier one. */
  get state(): State | undefined {
    const body = this.unsavedState ?? this.onDisk((disk) => disk.state);
    return body && unpack(body);
  }

  backlog(reader: string): number {
    return (
      (this.onDisk((disk) => disk.backlog(reader)) ?? 0) + (this.unsaved.length > 0 ? this.memory.backlog(reader) : 0)
    );
  }

  /**
   * Adds an entry for each list of records, all in one transaction. When this returns they survive the process;
   * `synced` says when they survive a power cut too.
   */
  append(groups: Item[][], state?: State): void {
    if (state !== undefined) this.unsavedState = pack(state);
    for (const records of groups.filter((group) => group.length > 0)) {
      this.seq += 1;
      this.unsaved.push(this.seq);
      this.memory.insert(
        { run: this.run, seq: this.seq, count: records.length, body: pack(records) },
        this.options.readersOf?.(records) ?? this.options.readers,
      );
    }
    this.save();
    if (this.diskFault) this.dropped += this.trim(this.memory, MOST_BYTES_IN_MEMORY);
    this.emit('appended');
  }

  /** The next entries for a reader. They come again until they are confirmed. */
  take(want: Want): Entry<Item>[] {
    const onDisk = this.onDisk((disk) => disk.pending(want, this.confirmed.get(want.reader))) ?? [];
    const inMemory = this.unsaved.length > 0 ? this.memory.pending(want) : [];
    // The disk's list may be cut short, and an in-order reader must not be handed what lies beyond the cut.
    const orders: Order[] = want.newestFirst ? [...inMemory, ...onDisk] : onDisk.length > 0 ? onDisk : inMemory;
    const entries: Entry<Item>[] = [];
    let records = 0;
    for (const { seq, count } of orders) {
      if (records >= want.maxRecords) break;
      const entry = this.load(seq);
      if (!entry) break;
      entries.push(entry);
      records += count;
    }
    return entries;
  }

  confirm(reader: string, entries: Entry<Item>[]): void {
    const seqs = entries.map(({ seq }) => seq);
    if (this.unsaved.length > 0) this.memory.confirm(reader, seqs);
    const confirmed = this.confirmed.get(reader) ?? new Set();
    for (const seq of seqs) confirmed.add(seq);
    this.confirmed.set(reader, confirmed);
    this.save();
  }

  /** Moves what is waiting in memory to the disk. Worth calling now and then, so that a quiet journal recovers too. */
  save(): void {
    if (this.diskFault && this.options.clock.now() - this.diskFault.at < RETRY_DISK_AFTER) return;
    const { memory, unsaved } = this;
    if (unsaved.length === 0 && this.confirmed.size === 0 && !this.unsavedState && !this.diskFault) return;
    const dropped = this.onDisk((disk) => {
      let trimmed = 0;
      disk.atomically(() => {
        for (const [reader, seqs] of this.confirmed) disk.confirm(reader, seqs);
        for (const seq of unsaved) {
          const entry = memory.entry(seq);
          if (entry) disk.insert(entry, memory.readersOf(seq));
        }
        if (this.unsavedState) disk.saveState(this.unsavedState);
        // With nothing else to write, a commit would succeed without trying the disk.
        if (this.diskFault) disk.touch();
        if (unsaved.length > 0) trimmed = this.trim(disk, this.options.maxBytes);
      });
      return trimmed;
    });
    if (dropped === undefined) return;
    for (const seq of unsaved.splice(0)) memory.remove(seq);
    this.dropped += dropped;
    this.confirmed.clear();
    this.unsavedState = undefined;
    this.diskFault = undefined;
    this.queueSync();
  }

  synced(): Promise<void> {
    return this.syncing;
  }

  async close(): Promise<void> {
    this.diskFault = undefined;
    this.save();
    await this.syncing;
    this.disk?.close();
    this.memory.close();
  }

  private load(seq: number): Entry<Item> | undefined {
    const read = (store: JournalStore) => {
      const packed = store.entry(seq);
      const records = packed && unpack<Item[]>(packed.body);
      return packed && records && { run: packed.run, seq, records };
    };
    return (
      read(this.memory) ??
      this.onDisk((disk) => {
        const entry = read(disk);
        if (!entry && disk.readersOf(seq).length > 0) throw new Error(`entry ${seq} is corrupt`);
        return entry;
      })
    );
  }

  /** Drops the oldest entries until the store fits, and returns the number of records that they held. */
  private trim(store: JournalStore, maxBytes: number): number {
    let dropped = 0;
    while (store.bytes > maxBytes && store.oldest !== store.newest) dropped += store.remove(store.oldest ?? 0);
    if (dropped > 0)
      this.report(
        `it is full, and its oldest undelivered records are being dropped (${this.dropped + dropped} so far)`,
      );
    return dropped;
  }

  /** Runs `action` on the file, opening or salvaging it as needed. Undefined means that the disk has failed. */
  private onDisk<T>(action: (disk: JournalStore) => T): T | undefined {
    const { folder, name, readers, clock } = this.options;
    const reopen = (isDamaged: boolean) => {
      this.disk?.close();
      this.disk = undefined;
      const { store, damage } = openJournalFile(folder, name, readers, isDamaged);
      if (damage) this.report(damage);
      this.disk = store;
      return store;
    };
    try {
      const disk = this.disk ?? reopen(false);
      try {
        return action(disk);
      } catch (error) {
        if (!isCorruption(error)) throw error;
        // Readers may be idle because of what could not be read.
        setImmediate(() => this.emit('appended'));
        return action(reopen(true));
      }
    } catch (error) {
      if (error instanceof NewerStoreError) throw error;
      this.diskFault = { cause: messageOf(error), at: clock.now() };
      return undefined;
    }
  }

  private report(cause: string): void {
    this.incident = { cause, at: this.options.clock.now() };
  }

  /** Commits land in the write-ahead log, so syncing that file off the main thread makes them durable. */
  private queueSync(): void {
    if (this.syncQueued) return;
    this.syncQueued = true;
    this.syncing = this.syncing.then(async () => {
      this.syncQueued = false;
      try {
        const log = await open(`${this.disk?.file}-wal`, 'r+');
        await log.datasync().finally(() => log.close());
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
          this.report(`the disk did not confirm a write: ${messageOf(error)}`);
      }
    });
  }
}

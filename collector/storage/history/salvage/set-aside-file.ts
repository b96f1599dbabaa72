/** A history that was set aside is `history.db.salvaging-N` until its rows are saved, and `history.db.damaged-N` from then on. */
import { appendFileSync, existsSync, fstatSync, readdirSync, readSync, renameSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { closeDescriptors, type Descriptors, openDescriptors } from './page-file.ts';
import { SERIES_COPY } from './series-copy.ts';

/** In the order of renaming. After a crash halfway, a log without its database is noticed; the reverse would not be. */
export const PARTS = ['', '-wal', '-shm'] as const;
const ALL_PARTS = [...PARTS, SERIES_COPY];
const COPIED_AT_ONCE = 4 * 2 ** 20;

export class SetAsideFile {
  readonly path: string;
  readonly finalPath: string;

  private held?: Descriptors;
  /** The bytes of each part that have been copied, for a file that has only its descriptors left. */
  private copied?: Record<keyof Descriptors, number>;

  constructor(
    private readonly history: string,
    readonly number: number,
  ) {
    this.path = `${history}.salvaging-${number}`;
    this.finalPath = `${history}.damaged-${number}`;
  }

  /** The numbers in use beside a history, in rising order. */
  static numbers(history: string, state: 'salvaging' | 'damaged'): number[] {
    const prefix = `${basename(history)}.${state}-`;
    const names = existsSync(dirname(history)) ? readdirSync(dirname(history)) : [];
    const numbers = names.flatMap(
      (name) => (name.startsWith(prefix) && Number.parseInt(name.slice(prefix.length), 10)) || [],
    );
    return [...new Set(numbers)].sort((one, other) => one - other);
  }

  /** Kept open, so that the salvage outlives the deletion of the folder. */
  get descriptors(): Descriptors {
    this.held ??= openDescriptors(this.path);
    return this.held;
  }

  /** Differs from that of an earlier file of the same number, and between a deleted file and a copy that was cut short. */
  get identity(): string {
    const { database, wal } = this.descriptors;
    return [this.number, ...[database, wal].map(sizeOf)].join('-');
  }

  get bytesToCopy(): number {
    const { held, copied } = this;
    return held && copied ? sizeOf(held.database) + sizeOf(held.wal) - copied.database - copied.wal : 0;
  }

  /** Takes these parts of the history, by renaming them. */
  takeParts(parts: readonly string[] = ALL_PARTS): void {
    const present = parts.filter((part) => existsSync(this.history + part));
    if (!present.includes('')) appendFileSync(this.path, '');
    for (const part of present) renameSync(this.history + part, this.path + part);
  }

  /** Takes a history that has lost its name. `copyPiece` gives it one, so that it can outlast this process. */
  takeDescriptors(descriptors: Descriptors): void {
    this.held = descriptors;
    this.copied = { database: 0, wal: 0 };
  }

  copyPiece(): void {
    const { held, copied } = this;
    if (!held || !copied) return;
    const part = copied.wal < sizeOf(held.wal) ? 'wal' : 'database';
    const [descriptor, target] = [held[part], part === 'wal' ? `${this.path}-wal` : this.path];
    if (descriptor === undefined) return;
    appendFileSync(this.path, '');
    // The copy itself says how far it has come, as a write may have failed halfway.
    const from = statSync(target, { throwIfNoEntry: false })?.size ?? 0;
    const piece = Buffer.allocUnsafe(COPIED_AT_ONCE);
    const length = readSync(descriptor, piece, 0, piece.length, from);
    appendFileSync(target, piece.subarray(0, length), { flush: true });
    copied[part] = from + length;
  }

  markSalvaged(): void {
    for (const part of ALL_PARTS) if (existsSync(this.path + part)) renameSync(this.path + part, this.finalPath + part);
    this.close();
  }

  close(): void {
    closeDescriptors(this.held ?? {});
    this.held = this.copied = undefined;
  }
}

const sizeOf = (descriptor: number | undefined) => (descriptor === undefined ? 0 : fstatSync(descriptor).size);

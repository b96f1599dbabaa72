import { type PackedEntry, type Want, zipped } from './entry.ts';

export interface HeldEntry extends PackedEntry {
  /** Those that have yet to confirm it. */
  readers: string[];
}

const MOST_UNSAVED_BYTES = 16 * 2 ** 20;

/** The newest entries of a journal. It lets go of the oldest first, so all that only the file has is older than these. */
export class Memory {
  /** The entries up to this number are in the file. */
  savedThrough = 0;
  /** Those up to this one are no longer here. */
  releasedThrough = 0;

  private readonly entries = new Map<number, HeldEntry>();
  private readonly byReader = new Map<string, Set<HeldEntry>>();
  private bytes = 0;

  /** Above `keptBytes`, saved entries are let go, and new ones are compressed. */
  constructor(private readonly keptBytes: number) {}

  get unsaved(): HeldEntry[] {
    return [...this.entries.values()].filter(({ seq }) => seq > this.savedThrough);
  }

  add(entry: HeldEntry): void {
    // Copied, as zlib returns a view of a much larger buffer.
    if (this.bytes > 2 * this.keptBytes) entry.body = new Uint8Array(zipped(entry.body));
    this.entries.set(entry.seq, entry);
    for (const reader of entry.readers) this.byReader.set(reader, (this.byReader.get(reader) ?? new Set()).add(entry));
    this.bytes += entry.body.length;
  }

  pending({ reader, newestFirst, maxRecords }: Want): HeldEntry[] {
    const waiting = this.byReader.get(reader) ?? [];
    const entries: HeldEntry[] = [];
    let records = 0;
    for (const entry of newestFirst ? [...waiting].reverse() : waiting) {
      if (records >= maxRecords) break;
      entries.push(entry);
      records += entry.count;
    }
    return entries;
  }

  has(reader: string): boolean {
    return Boolean(this.byReader.get(reader)?.size);
  }

  confirm(reader: string, seq: number): void {
    const entry = this.entries.get(seq);
    if (!entry || !this.byReader.get(reader)?.delete(entry)) return;
    entry.readers = entry.readers.filter((other) => other !== reader);
    if (entry.readers.length === 0) this.remove(entry);
  }

  /** Lets go of what there is no room for, and returns it. An entry that is not saved is then lost. */
  release(): HeldEntry[] {
    const released: HeldEntry[] = [];
    for (const entry of this.entries.values()) {
      if (this.bytes <= (entry.seq <= this.savedThrough ? this.keptBytes : MOST_UNSAVED_BYTES)) break;
      this.remove(entry);
      this.releasedThrough = entry.seq;
      released.push(entry);
    }
    return released;
  }

  private remove(entry: HeldEntry): void {
    this.entries.delete(entry.seq);
    for (const reader of entry.readers) this.byReader.get(reader)?.delete(entry);
    this.bytes -= entry.body.length;
  }
}

export const recordsIn = (entries: { count: number }[]) => entries.reduce((sum, { count }) => sum + count, 0);

import { groupBy } from '../platform/group-by.ts';
import { type Entry, type EntryKind, type EntryOf, isOnlyForTheRecord } from './entries.ts';

/** All that people have entered. Nothing is ever erased: a later entry replaces an earlier one, and takes its place in the order. */
export class Ledger {
  /** Rises whenever the entries may have changed. */
  revision = 0;

  /** Those that count, each in the place of the entry that it first corrected. */
  standing: readonly Entry[] = [];

  private entries: Entry[] = [];
  private byKindAndTank = new Map<string, Entry[]>();
  private entriesById = new Map<string, Entry>();
  private successors = new Map<string, Entry>();
  private places = new Map<string | undefined, number>();

  constructor(entries: Entry[] = []) {
    this.take(entries);
  }

  /** In the order that they were entered, with those that no longer count. */
  get all(): readonly Entry[] {
    return this.entries;
  }

  /** The last of each kind that a running site depends on, which is all that must outlive the loss of the file. */
  get inForce(): Entry[] {
    const lasts = [...this.byKindAndTank.values()].flatMap((alike) => [...groupBy(alike, slotOf).values()]);
    const kept = lasts.flatMap((alike) => alike.slice(-1)).filter((entry) => slotOf(entry) !== undefined);
    return kept.sort((one, other) => this.placeOf(one.id) - this.placeOf(other.id));
  }

  /** Takes entries, oldest first, beside those that it has. Returns those of its own that were not among them. */
  take(given: Entry[]): Entry[] {
    const unique = new Map(given.map((entry) => [entry.id, entry]));
    const missing = this.entries.filter(({ id }) => !unique.has(id));
    // The order of one file holds however its clock was set; only two sources need their times.
    this.entries = missing.length > 0 ? [...missing, ...unique.values()].sort(byTime) : [...unique.values()];
    this.successors = new Map(this.entries.flatMap((entry) => (entry.replaces ? [[entry.replaces, entry]] : [])));
    this.places = new Map();
    for (const [place, { id, replaces }] of this.entries.entries())
      this.places.set(id, this.places.get(replaces) ?? place);
    this.entriesById = new Map(this.entries.map((entry) => [entry.id, entry]));
    const originals = this.entries.filter(({ replaces }) => !replaces || !this.byId(replaces));
    this.standing = originals.map((entry) => this.finalFormOf(entry));
    this.byKindAndTank = groupBy(this.standing, ({ kind, tank }) => `${kind}/${tank}`);
    this.revision += 1;
    return missing;
  }

  /** A tank's entries of one kind that count, oldest first. */
  of<Kind extends EntryKind>(kind: Kind, tank: string): readonly EntryOf<Kind>[] {
    return (this.byKindAndTank.get(`${kind}/${tank}`) ?? []) as EntryOf<Kind>[];
  }

  /** The same for all tanks, one after another. */
  ofAll<Kind extends EntryKind>(kind: Kind): EntryOf<Kind>[] {
    return [...this.byKindAndTank.values()].filter(([first]) => first?.kind === kind).flat() as EntryOf<Kind>[];
  }

  byId(id: string): Entry | undefined {
    return this.entriesById.get(id);
  }

  successorOf({ id }: Pick<Entry, 'id'>): Entry | undefined {
    return this.successors.get(id);
  }

  /** Whether an entry has a later place in the order than the one with that id, if there is one. */
  follows({ id }: Entry, other: string | undefined): boolean {
    return this.placeOf(id) > this.placeOf(other);
  }

  private placeOf(id: string | undefined): number {
    return this.places.get(id) ?? -1;
  }

  private finalFormOf(entry: Entry): Entry {
    const successor = this.successorOf(entry);
    return successor ? this.finalFormOf(successor) : entry;
  }
}

const byTime = (one: Entry, other: Entry) => one.time - other.time;

/** An entry ends the force of the earlier ones of its kind, tank and slot. One that is only for the record has no slot. */
function slotOf(entry: Entry): string | undefined {
  if (entry.kind === 'value') return entry.input;
  if (entry.kind === 'finish') return entry.batch ? 'plan' : 'stop';
  if (entry.kind === 'limit') return entry.limit;
  return isOnlyForTheRecord(entry) ? undefined : '';
}

import type { TankFigure } from '../records/figures.ts';
import type { Reading } from '../records/readings.ts';
import { type Past, PastRecords } from '../storage/history/past.ts';
import { entryOf } from '../storage/history/series-numbers.ts';
import { HOUR } from '../time/duration.ts';

/** Where the past is stored: through the hub, or straight into the history. */
export interface PastStore {
  store(past: Past): Promise<void>;
  /** Says that this is a good moment to seal what has been stored. */
  seal?(): void;
}

/** A running collector's own data waits behind each chunk. */
const SAMPLES_A_CHUNK = 30_000;
/** Sealing a part of an hour writes that hour's blocks again, so within one, samples are held for much longer. */
const HOLD = { betweenHours: 120_000, withinAnHour: 2_000_000 };
/** Sealing holds all its samples in memory, unpacked. */
const SAMPLES_A_SEALING = 100_000;

/** The chunks of a few tanks or gauges, which can be sealed apart from those of the others. */
class Group {
  size = 0;

  private readonly packed: Past[] = [];
  private open = new PastRecords();

  add(record: Reading | TankFigure): void {
    this.open.add(record);
    if (++this.size % SAMPLES_A_CHUNK > 0) return;
    this.packed.push(this.open.pack());
    this.open = new PastRecords();
  }

  get chunks(): Past[] {
    return this.open.size > 0 ? [...this.packed, this.open.pack()] : this.packed;
  }
}

/** Deals out tanks, or channels, to a few groups, in the order that they are met. */
class Groups {
  readonly all: Group[] = [];

  private readonly byOwner = new Map<string, Group[]>();
  private owners = 0;

  constructor(private readonly shape: { ownersEach: number; most: number }) {}

  of(owner: string, channel = 0): Group {
    const channels = entryOf(this.byOwner, owner, (): Group[] => []);
    const known = channels[channel];
    if (known) return known;
    const place = Math.floor(this.owners++ / this.shape.ownersEach) % this.shape.most;
    this.all[place] ??= new Group();
    channels[channel] = this.all[place];
    return this.all[place];
  }
}

const emptyGroups = () => ({
  figures: new Groups({ ownersEach: 16, most: 12 }),
  readings: new Groups({ ownersEach: 48, most: 4 }),
});

/** Gathers records in order of time, and stores them in an order that the history can seal in little time and memory. */
export class Chunks {
  private added = emptyGroups();
  /** By tank: its new figures for a stretch in which every stored one is to go. */
  private readonly stretches = new Map<string, { from: number; to: number; records: PastRecords }>();
  private readonly replacements: Past[] = [];
  private size = 0;
  private replacing = 0;
  private hour = Number.NaN;

  constructor(private readonly destination: PastStore) {}

  /** To be asked before the records of each instant: whether to `store` first. */
  isDueBefore(time: number): boolean {
    const [hour, before] = [Math.floor(time / HOUR), this.hour];
    this.hour = hour;
    // What replaces is sealed as it is stored.
    if (this.replacing >= SAMPLES_A_SEALING) return true;
    return this.size >= (hour === before ? HOLD.withinAnHour : HOLD.betweenHours);
  }

  addReading(reading: Reading): void {
    this.added.readings.of(reading.device, reading.channel).add(reading);
    this.size += 1;
  }

  /** A tank's figures at one instant. They take the place of the stored ones, if it `hasStored` any. */
  addFigures(tank: string, time: number, figures: TankFigure[], hasStored: boolean): void {
    if (hasStored && !this.stretches.has(tank))
      this.stretches.set(tank, { from: time, to: time, records: new PastRecords() });
    const stretch = this.stretches.get(tank);
    const records = stretch?.records ?? this.added.figures.of(tank);
    for (const figure of figures) records.add(figure);
    this.size += figures.length;
    if (!stretch) return;
    stretch.to = time + 1;
    this.replacing += figures.length;
  }

  /** It is stored before the figures that are added after it. */
  addWhole(past: Past): void {
    this.replacements.push(past);
  }

  /** The tank has stored figures at this point that must stay. */
  keepStored(tank: string): void {
    const stretch = this.stretches.get(tank);
    if (!stretch) return;
    const { from, to, records } = stretch;
    this.replacements.push(records.pack({ tank, figures: { from, to } }));
    this.stretches.delete(tank);
  }

  /** The readings go last, so whatever a kill cuts off is still new to the next run. */
  async store(): Promise<void> {
    for (const tank of [...this.stretches.keys()]) this.keepStored(tank);
    for (const chunk of this.replacements.splice(0)) await this.destination.store(chunk);
    const groups = [...this.added.figures.all, ...this.added.readings.all];
    [this.added, this.size, this.replacing] = [emptyGroups(), 0, 0];
    let unsealed = 0;
    for (let group = groups.shift(); group; group = groups.shift()) {
      for (const chunk of group.chunks) await this.destination.store(chunk);
      unsealed += group.size;
      if (unsealed < SAMPLES_A_SEALING && groups.length > 0) continue;
      this.destination.seal?.();
      unsealed = 0;
    }
  }
}

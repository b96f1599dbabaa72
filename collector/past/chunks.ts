import type { TankFigure } from '../records/figures.ts';
import type { Reading } from '../records/readings.ts';
import { type Past, PastRecords } from '../storage/history/past.ts';
import { HOUR } from '../time/duration.ts';

/** Where the past is stored: through the hub, or straight into the history. */
export interface PastStore {
  store(past: Past): Promise<void>;
  /** Says that this is a good moment to seal what has been stored. */
  seal?(): void;
}

/** A running collector's own data waits behind each chunk. */
const SAMPLES_A_CHUNK = 40_000;
/** Sealing holds its samples in memory. Within an hour it also writes that hour's blocks again, so there it waits longer. */
const SEAL_AFTER = { betweenHours: 120_000, withinAnHour: 600_000 };

/** Gathers records in order of time, and stores them a chunk at a time. */
export class Chunks {
  private additions = new PastRecords();
  /** By tank: its new figures for a stretch in which every stored one is to go. */
  private readonly stretches = new Map<string, { from: number; to: number; records: PastRecords }>();
  private ended: Past[] = [];
  private size = 0;
  private unsealed = 0;
  private hour = Number.NaN;
  private isSealDue = false;

  constructor(private readonly destination: PastStore) {}

  /** To be asked before the records of each instant: whether to `store` first. */
  isDueBefore(time: number): boolean {
    const hour = Math.floor(time / HOUR);
    this.isSealDue = this.unsealed + this.size >= SEAL_AFTER[hour === this.hour ? 'withinAnHour' : 'betweenHours'];
    this.hour = hour;
    return this.isSealDue || this.size >= SAMPLES_A_CHUNK;
  }

  addReading(reading: Reading): void {
    this.additions.add(reading);
    this.size += 1;
  }

  /** A tank's figures at one instant. They take the place of the stored ones, if it `hasStored` any. */
  addFigures(tank: string, time: number, figures: TankFigure[], hasStored: boolean): void {
    if (hasStored && !this.stretches.has(tank))
      this.stretches.set(tank, { from: time, to: time, records: new PastRecords() });
    const stretch = this.stretches.get(tank);
    if (stretch) stretch.to = time + 1;
    for (const figure of figures) (stretch?.records ?? this.additions).add(figure);
    this.size += figures.length;
  }

  /** It is stored before the figures that are added after it. */
  addWhole(past: Past): void {
    this.ended.push(past);
  }

  /** The tank has stored figures at this point that must stay. */
  keepStored(tank: string): void {
    const stretch = this.stretches.get(tank);
    if (!stretch) return;
    const { from, to, records } = stretch;
    this.ended.push(records.pack({ tank, figures: { from, to } }));
    this.stretches.delete(tank);
  }

  /** The readings go last, so whatever a kill cuts off is still new to the next run. */
  async store(): Promise<void> {
    for (const tank of [...this.stretches.keys()]) this.keepStored(tank);
    const chunks = this.additions.size > 0 ? [...this.ended, this.additions.pack()] : this.ended;
    this.unsealed = this.isSealDue ? 0 : this.unsealed + this.size;
    [this.additions, this.ended, this.size] = [new PastRecords(), [], 0];
    for (const chunk of chunks) await this.destination.store(chunk);
    if (this.isSealDue) this.destination.seal?.();
  }
}

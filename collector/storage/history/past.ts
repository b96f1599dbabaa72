import type { TankFigure } from '../../records/figures.ts';
import type { Reading } from '../../records/readings.ts';
import type { TankFact, TankMovement } from '../../records/tank-records.ts';
import { SampleBatch } from './blocks/batch.ts';
import { valueToKeep } from './resolution.ts';
import { markOf } from './samples.ts';
import type { Period } from './series.ts';
import { keyOf, type SeriesKey, SeriesNumbers } from './series-numbers.ts';

/** Records of the past, in a compact form that passes as JSON. Where a series has a sample at that time already, it stays. */
export interface Past {
  /** The samples name their series by its place in this list. */
  series: SeriesKey[];
  /** A `SampleBatch`, in Base64. */
  samples: string;
  movements: TankMovement[];
  facts: TankFact[];
  /** What is removed first, in the same transaction: a tank's figures, its adjustments, and its movements that start in a period. */
  replaces?: { tank: string; figures?: Period; adjustments?: Period; movements?: Period };
}

/** Gathers a `Past`, and keeps no object for a sample. */
export class PastRecords {
  private readonly series: SeriesKey[] = [];
  private readonly numbers = new SeriesNumbers((key) => this.series.push(key) - 1);
  private readonly samples = new SampleBatch();
  private readonly movements: TankMovement[] = [];
  private readonly facts: TankFact[] = [];

  get size(): number {
    return this.samples.size + this.movements.length + this.facts.length;
  }

  add(record: Reading | TankFigure | TankMovement | TankFact): void {
    if ('start' in record) this.movements.push(record);
    else if ('fact' in record) this.facts.push(record);
    else this.samples.add(this.numbers.numberOf(keyOf(record)), record.time, valueToKeep(record), markOf(record));
  }

  pack(replaces?: Past['replaces']): Past {
    return {
      series: this.series,
      samples: this.samples.pack().toString('base64'),
      movements: this.movements,
      facts: this.facts,
      replaces,
    };
  }
}

import type { Phrase } from '../words/phrase.ts';
import type { Roof, TankConfig } from './settings.ts';
import type { Curve } from './volume-curve.ts';

/** One of the tables of a tank whose tables have dates. */
export interface DatedTable {
  /** Its file, without the folder. */
  name: string;
  /** The instants at which it begins and ceases to be valid. */
  validFrom?: number;
  validUntil?: number;
  /** The same, as they are told to people. */
  firstDay?: string;
  lastDay?: string;
  roof?: Roof;
  curve?: Curve;
  fault?: Phrase;
}

/** A tank's configuration, with its table read. Where tables have dates, `tankAt` gives it with that of another time. */
export interface Tank extends TankConfig {
  curve?: Curve;
  /** Why the table that it names cannot be used. It then has no volume. */
  tableFault?: Phrase;
  /** Why the volumes from its table are uncertain. */
  tableDoubt?: Phrase;
  /** In order of time. */
  datedTables?: DatedTable[];
  tableInForce?: DatedTable;
}

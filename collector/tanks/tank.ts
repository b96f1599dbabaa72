import type { Phrase } from '../words/phrase.ts';
import type { TankConfig } from './settings.ts';
import type { Curve } from './volume-curve.ts';

/** A tank's configuration, with its table read. */
export interface Tank extends TankConfig {
  curve?: Curve;
  /** Why the table that it names cannot be used. It then has no volume. */
  tableFault?: Phrase;
}

/** What the books need to know of a tank besides its figures and movements. */
import type { Phrase } from '../words/phrase.ts';
import type { Movement } from './tank-records.ts';

export const MEASURES = ['volume', 'volume_15', 'mass'] as const;
export type MovedMeasure = (typeof MEASURES)[number];
/** Only the tanks that ask for these have them, and no movement or ticket states them. */
export const FURTHER_MASSES = ['net_mass', 'mass_in_air', 'total_mass'] as const;
export const BOOK_MEASURES = [...MEASURES, ...FURTHER_MASSES];
export type Measure = (typeof BOOK_MEASURES)[number];
export const isFurtherMass = (measure: Measure) => FURTHER_MASSES.some((further) => further === measure);
/** In m³ and kg. One that is not known is absent. */
export type Measured = Partial<Record<Measure, number>>;

export const measuredIn = ({ volume, standardVolume, mass }: Omit<Movement, 'start' | 'end'>): Measured => ({
  volume,
  volume_15: standardVolume,
  mass,
});

export const PRODUCT_GROUPS = ['refined', 'crude', 'lubricant', 'lpg', 'water', 'other'] as const;
export type Group = (typeof PRODUCT_GROUPS)[number];

/** The same liquid, reckoned anew. Its fact has the time of the first figures on the new terms. */
export interface Adjustment {
  kind: 'density' | 'sediment' | 'table' | 'correction' | 'product' | 'recalculation';
  what: Phrase;
  product?: string;
  /** Of a product change. */
  formerProduct?: string;
  before: Measured;
  after: Measured;
}

/** How the site file has had a tank since the time of the fact. */
export type Listing = { isRemoved: true } | { isRemoved?: false; product?: string; patience: number };

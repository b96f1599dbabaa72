import type { TankFigure } from './figures.ts';
import type { DeviceEvent } from './readings.ts';

/** Amounts are positive; one that was not known at both ends is absent. `start` and `end` are wall times. */
export interface Movement {
  kind: 'receipt' | 'dispatch';
  start: number;
  end: number;
  volume: number;
  standardVolume?: number;
  mass?: number;
  /** Part of it was not seen, so it may be the net of several. */
  spansGap: boolean;
}

export interface TankMovement extends Movement {
  tank: string;
  product?: string;
}

/** Something rare that is known of a tank. Its `details` are plain JSON, and one with the same `id` replaces it. */
export interface TankFact<Details extends object = object> {
  fact: 'entry' | 'adjustment' | 'listing' | 'leak-test' | 'operation' | 'alarm-phrase';
  id: string;
  time: number;
  tank: string;
  details: Details;
}

/** What the inventory journals for the stores. */
export type TankRecord = TankFigure | TankMovement | TankFact | DeviceEvent;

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

/** What the inventory journals for the stores. */
export type TankRecord = TankFigure | TankMovement | DeviceEvent;

/**
 * A table is written in parts, and between them the instrument works out volumes from some of each. A mark in the saved
 * state covers that time, and outlasts a crash or a failed write until a whole table has been read back.
 */
import { baseOf, type Measurement, unmeasured } from '../records/readings.ts';
import { phrase } from '../words/phrase.ts';
import type { SavedState } from './capabilities.ts';

const FROM_THE_TABLE = ['volume', 'standard_volume', 'mass', 'net_mass'];
const noteOf = (channel: number) => `unfinishedTable${channel}`;

export const isTableUnfinished = (savedState: SavedState, channel: number) => savedState.get(noteOf(channel)) === true;

export function markTable(savedState: SavedState, channel: number, state: 'unfinished' | 'whole'): Promise<void> {
  return savedState.set(noteOf(channel), state === 'unfinished' || undefined);
}

/** Makes bad whatever rests on an unfinished table. */
export function judgeByTable(savedState: SavedState, measurements: Measurement[]): Measurement[] {
  return measurements.map((one) =>
    FROM_THE_TABLE.includes(baseOf(one.quantity)) && isTableUnfinished(savedState, one.channel)
      ? unmeasured(one, phrase('table_unfinished'))
      : one,
  );
}

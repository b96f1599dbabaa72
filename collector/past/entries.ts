/** What operators had entered, as it stood at each time. An entry that was corrected later counts as corrected all along. */
import { type CorrectionEntry, type Entry, entriesIn, isOnlyForTheRecord, whenOf } from '../ledger/entries.ts';
import { Ledger } from '../ledger/ledger.ts';
import { readEntered } from '../storage/entered-file.ts';
import type { TankConfig } from '../tanks/settings.ts';

/** Those that count, in the order that they were made. */
export type Entries = readonly Entry[];

export const readEntries = (file: string): Entries => new Ledger(entriesIn(readEntered(file))).standing;

/** Each entry's `time` is when it comes into force, and they are in that order. */
export function timelineOf(entries: Entries, tanks: TankConfig[]): Entry[] {
  const validFor = new Map(tanks.map(({ id, enteredValidFor }) => [id, enteredValidFor]));
  const entered = entries
    .filter((entry) => validFor.has(entry.tank) && !isOnlyForTheRecord(entry))
    .map((entry) => ({ ...entry, time: whenOf(entry), when: whenOf(entry) }));
  return entries.reduce((timeline, entry) => {
    const lasts = validFor.get(entry.tank);
    return entry.kind === 'correction' && lasts ? corrected(timeline, entry, lasts) : timeline;
  }, inOrder(entered));
}

function corrected(timeline: Entry[], { from, to, ...given }: CorrectionEntry, validFor: number): Entry[] {
  const isSameInput = (entry: Entry) =>
    entry.kind === 'value' && entry.tank === given.tank && entry.input === given.input;
  const atEnd = timeline.findLast((one) => isSameInput(one) && one.time <= to);
  // It holds for the whole of its period, so it is given again whenever it would grow old.
  const renewals = Array.from({ length: Math.ceil((to - from) / validFor) }, (_, count): Entry => {
    const time = from + count * validFor;
    return { ...given, kind: 'value', id: `${given.id}/${time}`, time };
  });
  const outside = timeline.filter((one) => !isSameInput(one) || one.time < from || one.time > to);
  return inOrder([...outside, ...renewals, ...(atEnd ? [{ ...atEnd, id: `${atEnd.id}/${to}`, time: to }] : [])]);
}

const inOrder = (timeline: Entry[]) => timeline.sort((one, other) => one.time - other.time);

/** What operators had entered, as it stood at each time. */
import { existsSync, readFileSync } from 'node:fs';
import { type Correction, correctionsIn, type EnteredValue, enteredIn } from '../tanks/entered.ts';
import type { TankConfig } from '../tanks/settings.ts';

export interface Entries {
  values: EnteredValue[];
  /** In the order that they were made: the later one wins. */
  corrections: Correction['corrects'][];
}

/** A value, and when it comes into force. */
export type InForce = { from: number; value: EnteredValue };

export function readEntries(file: string): Entries {
  const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
  return { values: enteredIn(text), corrections: correctionsIn(text).map(({ corrects }) => corrects) };
}

/** In order of time. */
export function timelineOf({ values, corrections }: Entries, tanks: TankConfig[]): InForce[] {
  const validFor = new Map(tanks.map(({ id, enteredValidFor }) => [id, enteredValidFor]));
  const entered = values.filter(({ tank }) => validFor.has(tank)).map((value) => ({ from: value.time, value }));
  return corrections.reduce((timeline, correction) => {
    const lasts = validFor.get(correction.tank);
    return lasts ? corrected(timeline, correction, lasts) : timeline;
  }, inOrder(entered));
}

function corrected(timeline: InForce[], { from, to, ...given }: Correction['corrects'], validFor: number): InForce[] {
  const isSameInput = ({ value }: InForce) => value.tank === given.tank && value.input === given.input;
  const atEnd = timeline.findLast((one) => isSameInput(one) && one.from <= to);
  // It holds for the whole of its period, so it is given again whenever it would grow old.
  const renewals = Array.from({ length: Math.ceil((to - from) / validFor) }, (_, count): InForce => {
    const time = from + count * validFor;
    return { from: time, value: { id: `corrected/${given.tank}/${given.input}/${time}`, time, who: '', ...given } };
  });
  const outside = timeline.filter((one) => !isSameInput(one) || one.from < from || one.from > to);
  return inOrder([...outside, ...renewals, ...(atEnd ? [{ from: to, value: atEnd.value }] : [])]);
}

const inOrder = (timeline: InForce[]) => timeline.sort((one, other) => one.from - other.from);

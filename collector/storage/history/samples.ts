import type { TankFigure } from '../../records/figures.ts';
import type { Reading } from '../../records/readings.ts';
import { MINUTE, SECOND } from '../../time/duration.ts';
import { type Period, QUALITIES } from './series.ts';

/** All that is kept of a sample besides its time and value. Nearly all samples share one. */
export interface Mark {
  /** An index into `QUALITIES`. */
  quality: number;
  reason: string | null;
  /** 1 if it came from the instrument's archive. */
  archived: number;
  /** It is certainly not stored yet, so it takes the next free millisecond if another sample has its own. */
  isNew?: true;
}

export const GOOD: Mark = { quality: 0, reason: null, archived: 0 };
export const GOOD_AND_NEW: Mark = { ...GOOD, isNew: true };

export function markOf(record: Reading | TankFigure, isNew = false): Mark {
  const archived = Number('source' in record && record.source === 'archive');
  if (record.quality === 'good' && record.reason === undefined && !archived) return isNew ? GOOD_AND_NEW : GOOD;
  const mark = { quality: QUALITIES.indexOf(record.quality), reason: record.reason ?? null, archived };
  return isNew && !archived ? { ...mark, isNew } : mark;
}

/** Gives each mark a number, the same for equal ones. */
export class MarkList {
  readonly marks: Mark[] = [];

  private readonly numbers = new Map<string, number>();
  private last?: { mark: Mark; number: number };

  numberOf(mark: Mark): number {
    if (mark === this.last?.mark) return this.last.number;
    const key = JSON.stringify([mark.quality, mark.reason, mark.archived, mark.isNew]);
    const number = this.numbers.get(key) ?? this.marks.push(mark) - 1;
    this.numbers.set(key, number);
    this.last = { mark, number };
    return number;
  }
}

/** The samples of one series. A value of NaN is none. */
export interface Track {
  times: number[];
  values: number[];
  marks: Mark[];
}

/** By series. */
export type Tracks = Map<number, Track>;

export const emptyTrack = (): Track => ({ times: [], values: [], marks: [] });

const settled = (mark: Mark): Mark => {
  if (!mark.isNew) return mark;
  return mark.quality === 0 && mark.reason === null && !mark.archived ? GOOD : { ...mark, isNew: undefined };
};

/**
 * `held` and the result are in order of time, with one sample for each. `added` is in the order that it came. Adding a
 * sample a second time changes nothing, which is what makes every step of the history safe to repeat after a kill.
 */
export function withSamples(held: Track = emptyTrack(), added?: Track): Track {
  if (!added) return held;
  const all = {
    times: held.times.concat(added.times),
    values: held.values.concat(added.values),
    marks: held.marks.concat(added.marks.map(settled)),
  };
  if (all.times.every((time, at) => at === 0 || time > (all.times[at - 1] ?? 0))) return all;
  const isDouble = (one: number, other: number) =>
    (all.values[one] === all.values[other] || Object.is(all.values[one], all.values[other])) &&
    (['quality', 'reason', 'archived'] as const).every((part) => all.marks[one]?.[part] === all.marks[other]?.[part]);
  const places = new Map<number, number>();
  for (const [at, time] of all.times.entries()) {
    // After the clock is set back, a new sample can meet a millisecond that its series has used.
    const mayMove = added.marks[at - held.times.length]?.isNew;
    const withinItsMinute = time % MINUTE < MINUTE - SECOND ? 1 : -1;
    let free = time;
    while (mayMove && !isDouble(places.get(free) ?? at, at)) free += withinItsMinute;
    if (!places.has(free)) places.set(free, at);
  }
  const times = [...places.keys()].sort((one, other) => one - other);
  return {
    times,
    values: times.map((time) => all.values[places.get(time) ?? 0] ?? Number.NaN),
    marks: times.map((time) => all.marks[places.get(time) ?? 0] ?? GOOD),
  };
}

/** Of a track that is in order. */
export function within(track: Track, { from, to }: Period): Track {
  const indexOf = (limit: number) => track.times.findLastIndex((time) => time < limit) + 1;
  const [start, end] = [indexOf(from), indexOf(to)];
  const { times, values, marks } = track;
  return { times: times.slice(start, end), values: values.slice(start, end), marks: marks.slice(start, end) };
}

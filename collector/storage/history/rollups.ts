/**
 * Roll-ups are worked out from the samples that are held. One that is stored speaks for samples that have expired or are
 * lost, and some of those may come again, so it is never added to another: the one that covers more samples stands.
 */
import { HOUR, MINUTE } from '../../time/duration.ts';
import type { Track } from './samples.ts';
import { type Rollup, startOf } from './series.ts';

/** By series, each list in order of time. */
export type Rollups = Map<number, Rollup[]>;

/** All that is known of one series in some period. */
export interface Holding {
  series: number;
  track: Track;
  minutes: Rollup[];
}

export function minutesOf({ series, track, minutes }: Holding): Rollup[] {
  return reconciled(series, track, MINUTE, minutes);
}

export function hoursOf(holding: Holding, stored: Rollup[]): Rollup[] {
  const hours = reconciled(holding.series, holding.track, HOUR, stored);
  return holding.minutes.length === 0 ? hours : fullest(hours, summed(minutesOf(holding)));
}

/** The stored minutes that the samples alone would not give again. */
export function minutesToKeep(holding: Holding): Rollup[] {
  if (holding.minutes.length === 0) return [];
  const derived = new Map(minutesOf({ ...holding, minutes: [] }).map((minute) => [minute.time, minute]));
  return minutesOf(holding).filter((minute) => !isSame(minute, derived.get(minute.time)));
}

/** For each step, the one of more samples, or else the first; with the extremes of both. */
export function fullest(first: Rollup[] = [], second: Rollup[] = []): Rollup[] {
  if (second.length === 0) return first;
  const byTime = new Map(first.map((rollup) => [rollup.time, rollup]));
  for (const other of second) {
    const one = byTime.get(other.time);
    byTime.set(other.time, one ? { ...(other.count > one.count ? other : one), ...extremes(one, other) } : other);
  }
  return [...byTime.values()].sort((one, other) => one.time - other.time);
}

/** Adds a roll-up that has no sample in common with the total. In place, as a year's trend does it some 15,000 times. */
export function addTo(total: Rollup, { min, max, sum, count, uncertain, last, lastTime }: Rollup): void {
  total.min = Math.min(total.min, min);
  total.max = Math.max(total.max, max);
  total.sum += sum;
  total.count += count;
  total.uncertain += uncertain;
  if (lastTime <= total.lastTime) return;
  total.last = last;
  total.lastTime = lastTime;
}

const extremes = (one: Rollup, other: Rollup) => ({
  min: Math.min(one.min, other.min),
  max: Math.max(one.max, other.max),
});

const isSame = (one: Rollup, other?: Rollup) =>
  (['min', 'sum', 'max', 'last', 'lastTime', 'count', 'uncertain'] as const).every(
    (part) => one[part] === other?.[part],
  );

function reconciled(series: number, track: Track, step: number, stored: Rollup[]): Rollup[] {
  const derived = rolledUp(series, track, step);
  if (stored.length === 0) return derived;
  return fullest(fullest(stored, rolledUp(series, track, step, stored)), derived);
}

/** A step that is among the `stored` goes on from there, with the samples that follow its last. */
function rolledUp(series: number, { times, values, marks }: Track, step: number, stored: Rollup[] = []): Rollup[] {
  const rollups: Rollup[] = [];
  let open: Rollup | undefined;
  for (let at = 0; at < times.length; at++) {
    const sampled = times[at] ?? 0;
    const value = values[at] ?? Number.NaN;
    if (Number.isNaN(value)) continue;
    if (!open || sampled >= open.time + step) {
      const time = startOf(sampled, step);
      const before = stored.find((rollup) => rollup.time === time);
      open = before
        ? { ...before }
        : { time, series, min: value, sum: 0, max: value, last: value, lastTime: time - 1, count: 0, uncertain: 0 };
      rollups.push(open);
    }
    if (sampled <= open.lastTime) continue;
    open.min = Math.min(open.min, value);
    open.max = Math.max(open.max, value);
    open.sum += value;
    open.last = value;
    open.lastTime = sampled;
    open.count += 1;
    open.uncertain += marks[at]?.quality ?? 0;
  }
  return rollups;
}

function summed(minutes: Rollup[]): Rollup[] {
  const hours = new Map<number, Rollup>();
  for (const minute of minutes) {
    const time = startOf(minute.time, HOUR);
    const before = hours.get(time);
    if (before) addTo(before, minute);
    else hours.set(time, { ...minute, time });
  }
  return [...hours.values()];
}

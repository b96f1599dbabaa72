/** The measures of ISA-18.2 that say whether people can keep up with their alarms. */

import type { Row } from '../export/sheet.ts';
import { groupBy } from '../platform/group-by.ts';
import { type AlarmChange, FLOOD } from '../records/alarm-changes.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { ALWAYS, type Period } from '../storage/history/series.ts';
import { DAY, MINUTE } from '../time/duration.ts';
import { EVERYTHING } from './selection.ts';

const CHATTER = { times: 3, within: MINUTE };
const STANDING_AFTER = DAY;
const MOST_FREQUENT = 10;

type Raising = Pick<AlarmChange, 'alarm' | 'time'>;

export interface AlarmLoad extends Period {
  /** Those that asked for attention. One that was shelved, suppressed or out of service did not. */
  alarms: number;
  meanPer10Minutes: number;
  mostIn10Minutes: number;
  /** By the clock, leaving out those without an alarm. */
  intervals: { time: number; count: number }[];
  floods: (Period & { count: number })[];
  frequent: { alarm: string; count: number }[];
  /** With the most times that each was raised within a minute. */
  chattering: { alarm: string; count: number }[];
  standing: { alarm: string; since: number; status: string }[];
}

export function alarmLoad(history: HistoryReader, period: Period, { hasTank } = EVERYTHING): AlarmLoad {
  const [raised, inView]: [Raising[], Raising[]] = [[], []];
  for (const page of history.alarms.pages(period)) {
    for (const { alarm, time, change, status, tank = '' } of page) {
      if (!hasTank(tank)) continue;
      if (change === 'raised') raised.push({ alarm, time });
      if (status === 'unacknowledged') inView.push({ alarm, time });
    }
  }
  const timesOf = (raisings: Raising[]) => raisings.map(({ time }) => time);
  const ranked = (raisings: Raising[], count: (ofOne: Raising[]) => number) =>
    [...groupBy(raisings, ({ alarm }) => alarm)]
      .map(([alarm, ofOne]) => ({ alarm, count: count(ofOne) }))
      .sort((one, other) => other.count - one.count);
  const tankOf = (alarm: string) => history.alarms.latest({ ...ALWAYS, alarm }, 1)[0]?.tank ?? '';
  const intervals = groupBy(timesOf(inView), (time) => time - (time % FLOOD.within));
  return {
    ...period,
    alarms: inView.length,
    meanPer10Minutes: Number((inView.length / Math.max(1, (period.to - period.from) / FLOOD.within)).toFixed(2)),
    mostIn10Minutes: mostWithin(timesOf(inView), FLOOD.within),
    intervals: [...intervals].map(([time, { length }]) => ({ time, count: length })),
    floods: floodsIn(timesOf(inView)),
    frequent: ranked(inView, ({ length }) => length).slice(0, MOST_FREQUENT),
    chattering: ranked(raised, (ofOne) => mostWithin(timesOf(ofOne), CHATTER.within)).filter(
      ({ count }) => count >= CHATTER.times,
    ),
    standing: history.alarms
      .activeAt(period.to)
      .filter(({ alarm, since }) => period.to - since > STANDING_AFTER && hasTank(tankOf(alarm))),
  };
}

/** For each of the times, the span of indexes that lie less than `window` before it. */
function* windows(times: number[], window: number): Generator<[first: number, last: number]> {
  let first = 0;
  for (const [last, time] of times.entries()) {
    while (time - (times[first] ?? time) >= window) first += 1;
    yield [first, last];
  }
}

function mostWithin(times: number[], window: number): number {
  let most = 0;
  for (const [first, last] of windows(times, window)) most = Math.max(most, last - first + 1);
  return most;
}

/** Any ten minutes count, not only those of the clock. Crowded windows that share an alarm are one flood. */
function floodsIn(times: number[]): AlarmLoad['floods'] {
  const spans: { first: number; last: number }[] = [];
  for (const [first, last] of windows(times, FLOOD.within)) {
    if (last - first + 1 <= FLOOD.moreThan) continue;
    const open = spans.at(-1);
    if (open && first <= open.last) open.last = last;
    else spans.push({ first, last });
  }
  return spans.map(({ first, last }) => ({ from: times[first] ?? 0, to: times[last] ?? 0, count: last - first + 1 }));
}

export const ALARM_LOAD_COLUMNS = ['measure', 'alarm', 'start', 'end', 'value'];

export function alarmLoadRows(load: AlarmLoad): Row[] {
  const whole = { start: load.from, end: load.to };
  return [
    { measure: 'alarms', ...whole, value: load.alarms },
    { measure: 'mean per 10 minutes', ...whole, value: load.meanPer10Minutes },
    { measure: 'most in 10 minutes', ...whole, value: load.mostIn10Minutes },
    ...load.floods.map(({ from, to, count }) => ({ measure: 'flood', start: from, end: to, value: count })),
    ...load.frequent.map(({ alarm, count }) => ({ measure: 'frequent', alarm, value: count })),
    ...load.chattering.map(({ alarm, count }) => ({ measure: 'chattering', alarm, value: count })),
    ...load.standing.map(({ alarm, since, status }) => ({ measure: 'standing', alarm, start: since, value: status })),
  ];
}

/** What a configuration would have made of past readings. */

import { watchesOn } from '../alarms/watch-list.ts';
import type { AlarmChange } from '../records/alarm-changes.ts';
import { InputMap } from '../records/input-map.ts';
import { type Input, inputKey } from '../records/readings.ts';
import type { TankMovement } from '../records/tank-records.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import { DIPPED_EVERY, REVIEW_EVERY } from '../tanks/patience.ts';
import type { Tank } from '../tanks/tank.ts';
import { readingFor } from '../tanks/tank-inputs.ts';
import { Watch, type WatchSettings } from '../watch/watch.ts';
import type { Entries } from './entries.ts';
import { slowedTo } from './pace.ts';
import { Playback } from './playback.ts';
import { inputsOf } from './tank-series.ts';
import { inputOf, storedTicks, type Tick } from './ticks.ts';

/** An alarm being raised or cleared. */
export type ReplayedAlarm = Pick<
  AlarmChange,
  'time' | 'alarm' | 'state' | 'priority' | 'status' | 'tank' | 'tanks' | 'device' | 'value' | 'text'
>;

export interface Replayed {
  /** The first and the last instant. Absent if there were no readings. */
  span?: { first: number; last: number };
  tanks: string[];
  /** The tanks that were left out, as there is no level of theirs. */
  absent: string[];
  alarms: ReplayedAlarm[];
  movements: TankMovement[];
}

/** So many readings at the start show how often each device was read. */
const READINGS_TO_SHOW_PACE = 30_000;
/** In a silence, the reviews are this share of its length apart, so that a long one takes no long time. */
const SILENCE_A_REVIEW = 0.05;

/** `series` are all that the ticks hold. */
export function replay(settings: WatchSettings, series: Input[], ticks: Iterator<Tick>, entries: Entries): Replayed {
  const head = headOf(ticks);
  const tanks = tanksWithLevels(settings.tanks, series);
  const ids = tanks.map(({ id }) => id);
  const absent = settings.tanks.map(({ id }) => id).filter((id) => !ids.includes(id));
  const [first] = head;
  if (!first) return { tanks: ids, absent, alarms: [], movements: [] };
  const alarms = settings.alarms.filter(({ tank = '' }) => !absent.includes(tank));
  const buses = slowedTo(head, settings.buses);
  const watch = new PastWatch({ ...settings, buses, tanks, alarms }, first.time, entries);
  for (const tick of head.splice(0)) watch.take(tick);
  for (let next = ticks.next(); !next.done; next = ticks.next()) watch.take(next.value);
  return { tanks: ids, absent, span: { first: first.time, last: watch.time }, ...watch.finish() };
}

/** Only the series that a tank or an alarm rests on are read. */
export function replayHistory(
  settings: WatchSettings,
  history: HistoryReader,
  period: Period,
  entries: Entries,
): Replayed {
  const needed = new Set([...settings.tanks.flatMap(inputsOf), ...watchesOn(settings)].map(inputKey));
  const series = history.series('reading').filter((one) => needed.has(inputKey(inputOf(one))));
  return replay(settings, series.map(inputOf), storedTicks(history, series, period), entries);
}

function headOf(ticks: Iterator<Tick>): Tick[] {
  const head: Tick[] = [];
  for (let size = 0; size < READINGS_TO_SHOW_PACE; ) {
    const { done, value } = ticks.next();
    if (done) break;
    head.push(value);
    size += value.readings.length;
  }
  return head;
}

/** A dipped tank needs no readings. */
function tanksWithLevels(tanks: Tank[], series: Input[]): Tank[] {
  const present = new InputMap<true>();
  for (const input of series) present.set(input, true);
  return tanks.filter((tank) => {
    const level = readingFor(tank, 'level');
    return !level || present.get(level);
  });
}

/** The watch, on a clock that the readings set. */
class PastWatch {
  private readonly watch: Watch;
  private readonly playback: Playback;
  private readonly alarms: ReplayedAlarm[] = [];
  private readonly movements: TankMovement[] = [];
  /** Nothing goes stale in less than a poll, so the reviews need be no closer. */
  private readonly reviewEvery: number;
  private reviewedAt: number;

  constructor(
    settings: WatchSettings,
    public time: number,
    entries: Entries,
  ) {
    const periods = settings.buses.flatMap(({ devices }) => devices.map(({ every }) => every));
    this.reviewEvery = Math.max(REVIEW_EVERY, Math.min(DIPPED_EVERY, ...periods));
    this.reviewedAt = time;
    this.watch = new Watch(settings, { clock: { now: () => this.time, wall: () => this.time }, hasWorkers: false });
    this.playback = new Playback(this.watch, settings, entries);
  }

  take({ time, readings }: Tick): void {
    const silentSince = this.time;
    for (;;) {
      const pause = Math.max(this.reviewEvery, Math.round(SILENCE_A_REVIEW * (this.time - silentSince)));
      const due = Math.max(this.time, Math.min(this.reviewedAt + pause, this.playback.nextEntry));
      if (due >= time) break;
      this.advance(due, [], true);
    }
    this.advance(time, readings, time >= this.reviewedAt + this.reviewEvery);
  }

  finish(): Pick<Replayed, 'alarms' | 'movements'> {
    this.watch.review();
    this.watch.finish();
    this.collect();
    return { alarms: this.alarms, movements: this.movements.sort((one, other) => one.start - other.start) };
  }

  private advance(time: number, readings: Tick['readings'], isReviewed: boolean): void {
    this.time = time;
    this.playback.play(time, readings);
    if (isReviewed) {
      this.watch.review();
      this.reviewedAt = time;
    }
    this.collect();
  }

  private collect(): void {
    const { records, changes } = this.watch.collect();
    for (const record of records) if ('start' in record) this.movements.push(record);
    for (const { change, time, alarm, state, priority, status, tank, tanks, device, value, text } of changes) {
      if (change === 'raised' || change === 'cleared')
        this.alarms.push({ time, alarm, state, priority, status, tank, tanks, device, value, text });
    }
  }
}

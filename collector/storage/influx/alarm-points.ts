/**
 * A point of `alarm_state` has the time at which the hub made the change, and the history does not keep that. So a change
 * that InfluxDB has keeps its time there, and any other gets the nearest time that keeps its alarm's changes in order.
 */

import { groupBy } from '../../platform/group-by.ts';
import { nextFreeTime } from '../../time/clock.ts';
import { DAY } from '../../time/duration.ts';
import type { AlarmLog } from '../history/alarm-log.ts';
import type { Period } from '../history/series.ts';
import { type InfluxClient, isRefusal, tagIs } from './client.ts';
import type { Points } from './history-points.ts';
import { changeLines } from './lines.ts';

/** The time of each change in `alarm_state`, by its id. */
export type HeldStates = Map<string, number>;

const ROWS_AT_ONCE = 20_000;
/** Changes this long before a period still bear on the order of those in it. */
const LEAD_IN = DAY;

/** Undefined if InfluxDB will not say, as to a user who may only write. */
export async function heldStates(client: InfluxClient, from: number): Promise<HeldStates | undefined> {
  const held: HeldStates = new Map();
  const ofSite = client.site === undefined ? '' : `${tagIs('site', client.site)} AND `;
  const select = `SELECT id FROM alarm_state WHERE ${ofSite}time >= ${Math.max(0, from - LEAD_IN)}ms LIMIT ${ROWS_AT_ONCE}`;
  try {
    for (let offset = 0; ; offset += ROWS_AT_ONCE) {
      const rows = await client.query(`${select} OFFSET ${offset}`);
      for (const { time, id } of rows) held.set(String(id), Date.parse(String(time)));
      if (rows.length < ROWS_AT_ONCE) return held;
    }
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

export function* alarmPoints(log: AlarmLog, period: Period, held: HeldStates): Generator<Points> {
  const times = stateTimes(log, period.from, held);
  for (const page of log.pages(period)) {
    for (const change of page) {
      const recorded = times.get(change.id);
      // One that has been made since is the running collector's to write.
      if (recorded === undefined) continue;
      yield { time: change.time, lines: changeLines({ ...change, recorded }) };
    }
  }
}

function stateTimes(log: AlarmLog, from: number, held: HeldStates): Map<string, number> {
  const changes: { id: string; alarm: string; row: number; time: number }[] = [];
  for (const page of log.pages({ from: from - LEAD_IN, to: Number.MAX_SAFE_INTEGER }))
    for (const { id, alarm, row, time } of page) changes.push({ id, alarm, row, time });
  changes.sort((one, other) => one.row - other.row);
  for (const own of groupBy(changes, ({ alarm }) => alarm).values()) {
    let previous = -1;
    for (const change of own) {
      change.time = held.get(change.id) ?? nextFreeTime(previous, change.time, Number.POSITIVE_INFINITY);
      previous = change.time;
    }
    let next = Number.POSITIVE_INFINITY;
    for (const change of own.toReversed()) {
      if (!held.has(change.id)) change.time = Math.min(change.time, next - 1);
      next = change.time;
    }
  }
  return new Map(changes.map(({ id, time }) => [id, time]));
}

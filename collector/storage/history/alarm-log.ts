import type { AlarmChange } from '../../alarms/states.ts';
import { type Database, withoutNulls } from '../sqlite.ts';
import type { Period } from './series.ts';

export type StoredChange = Omit<AlarmChange, 'recorded'> & { row: number };

export interface ChangeFilter extends Period {
  tank?: string;
  alarm?: string;
  /** Continues a list from the last change that it held. */
  before?: { time: number; row: number };
}

export const CHANGE_COLUMNS = [
  'time',
  'alarm',
  'change',
  'status',
  'state',
  'priority',
  'tank',
  'bus',
  'device',
  'value',
  'text',
  'who',
  'comment',
  'until',
  'id',
] as const;

const ROWS_A_PAGE = 4000;
/** Format 1 has no alarm states. Reading it as if it had lets an export work on a store that `run` has not upgraded. */
const FORMAT_1 = `(SELECT *, rowid, iif(state = 'active', 'raised', 'cleared') AS change,
  iif(state = 'active', 'unacknowledged', 'normal') AS status FROM alarm_event)`;

/** Reads the stored changes of alarms. */
export class AlarmLog {
  private readonly table: string;

  constructor(
    private readonly database: Database,
    format: number,
  ) {
    this.table = format === 1 ? FORMAT_1 : 'alarm_event';
  }

  /** Oldest first. */
  *pages({ from, to }: Period): Generator<StoredChange[]> {
    const select = `SELECT *, rowid AS row FROM ${this.table} WHERE (time, rowid) > (?, ?) AND time < ? ORDER BY time, rowid LIMIT ${ROWS_A_PAGE}`;
    for (let last: { time: number; row: number } | undefined = { time: from, row: 0 }; last; ) {
      const page = this.changes(select, last.time, last.row, to);
      last = page.at(-1);
      yield page;
    }
  }

  /** Newest first. */
  latest({ from, to, tank, alarm, before = { time: to, row: 0 } }: ChangeFilter, limit: number): StoredChange[] {
    const filters = Object.entries({ tank, alarm }).filter((filter): filter is [string, string] => Boolean(filter[1]));
    return this.changes(
      `SELECT *, rowid AS row FROM ${this.table} WHERE time >= ? AND (time, rowid) < (?, ?) ${filters.map(([name]) => `AND ${name} = ?`).join(' ')}
       ORDER BY time DESC, rowid DESC LIMIT ?`,
      from,
      before.time,
      before.row,
      ...filters.map(([, value]) => value),
      limit,
    );
  }

  /** The alarms whose condition held at an instant, the oldest first. Rows are in the order of the hub's changes. */
  activeAt(time: number): { alarm: string; since: number; status: string }[] {
    return this.database.all(
      `SELECT latest.alarm, raised.time AS since, latest.status
       FROM (SELECT max(rowid) AS last, max(iif(change = 'raised', rowid, 0)) AS first
             FROM ${this.table} WHERE time < ? GROUP BY alarm)
       JOIN ${this.table} AS latest ON latest.rowid = last
       JOIN ${this.table} AS raised ON raised.rowid = first
       WHERE latest.state = 'active' ORDER BY since`,
      time,
    );
  }

  private changes(sql: string, ...values: (number | string)[]): StoredChange[] {
    return this.database
      .all<object>(sql, ...values)
      .map((row) => ({ value: null, ...withoutNulls(row) }) as StoredChange);
  }
}

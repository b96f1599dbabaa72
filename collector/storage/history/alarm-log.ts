import type { AlarmChange } from '../../records/alarm-changes.ts';
import { type Database, withoutNulls } from '../sqlite.ts';
import { pagesByTime } from './pages.ts';
import type { Period } from './series.ts';

export type StoredChange = Omit<AlarmChange, 'recorded' | 'phrase' | 'tanks'> & { row: number };
export type WordedChange = StoredChange & Pick<AlarmChange, 'phrase'>;

type Raising = WordedChange & { clearedAt?: number };

export interface ChangeFilter extends Period {
  tank?: string;
  alarm?: string;
  priority?: string;
  change?: string;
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

/** A change's phrase is kept as a fact, whose id is the change's after this. */
export const PHRASE_OF = 'phrase/';

/** Format 1 has no alarm states. Reading it as if it had lets an export work on a store that `run` has not upgraded. */
const FORMAT_1 = `(SELECT *, rowid, iif(state = 'active', 'raised', 'cleared') AS change,
  iif(state = 'active', 'unacknowledged', 'normal') AS status FROM alarm_event)`;

/** Reads the stored changes of alarms. */
export class AlarmLog {
  private readonly table: string;
  private readonly phrase: string;

  constructor(
    private readonly database: Database,
    format: number,
  ) {
    this.table = format === 1 ? FORMAT_1 : 'alarm_event';
    this.phrase = format < 3 ? 'NULL' : `(SELECT details FROM tank_fact WHERE id = '${PHRASE_OF}' || changed.id)`;
  }

  /** Oldest first. */
  *pages(period: Period): Generator<StoredChange[]> {
    for (const page of pagesByTime(this.database, this.table, period)) yield page.map(changeOf);
  }

  /** The same, with the phrases of those that have one. */
  *wordedPages(period: Period): Generator<WordedChange[]> {
    const worded = `(SELECT *, rowid, ${this.phrase} AS phrase FROM ${this.table} AS changed)`;
    for (const page of pagesByTime(this.database, worded, period)) yield page.map(wordedChangeOf);
  }

  /** Newest first, with the phrases of those that have one. */
  latest(
    { from, to, tank, alarm, priority, change, before = { time: to, row: 0 } }: ChangeFilter,
    limit: number,
  ): WordedChange[] {
    const filters = Object.entries({ tank, alarm, priority, change }).filter((filter): filter is [string, string] =>
      Boolean(filter[1]),
    );
    return this.database
      .all<object>(
        `SELECT *, rowid AS row, ${this.phrase} AS phrase FROM ${this.table} AS changed
       WHERE time >= ? AND (time, rowid) < (?, ?) ${filters.map(([name]) => `AND ${name} = ?`).join(' ')}
       ORDER BY time DESC, rowid DESC LIMIT ?`,
        from,
        before.time,
        before.row,
        ...filters.map(([, value]) => value),
        limit,
      )
      .map(wordedChangeOf);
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

  /** The raisings of some tanks' alarms, and of some others, that held at any time in a period. Newest first. */
  raisedDuring({ from, to }: Period, of: { tanks: string[]; alarms: string[] }, limit: number): Raising[] {
    return this.database
      .all<object>(
        `SELECT *, changed.rowid AS row, ${this.phrase} AS phrase, (
           SELECT time FROM ${this.table} AS later
           WHERE later.alarm = changed.alarm AND later.time >= changed.time AND later.rowid > changed.rowid
             AND later.state = 'cleared' ORDER BY later.time LIMIT 1) AS clearedAt
         FROM ${this.table} AS changed
         WHERE change = 'raised' AND time < ?
           AND (tank IN (SELECT value FROM json_each(?)) OR alarm IN (SELECT value FROM json_each(?)))
           AND (clearedAt IS NULL OR clearedAt >= ?)
         ORDER BY time DESC LIMIT ?`,
        ...[to, JSON.stringify(of.tanks), JSON.stringify(of.alarms), from, limit],
      )
      .map(wordedChangeOf);
  }

  /** The last change of each of these kinds, for every alarm. */
  lastOfEach(kinds: (readonly string[])[]): StoredChange[] {
    const lasts = kinds.map((changes) => `max(iif(change IN (${changes.map((change) => `'${change}'`)}), rowid, 0))`);
    return this.database
      .all<object>(
        `SELECT *, rowid AS row FROM ${this.table} WHERE rowid IN (
           SELECT value FROM (SELECT json_array(${lasts}) AS lasts FROM ${this.table} GROUP BY +alarm), json_each(lasts))`,
      )
      .map(changeOf);
  }
}

export const changeOf = (row: object) => ({ value: null, ...withoutNulls(row) }) as StoredChange;

function wordedChangeOf(row: object): WordedChange {
  const { phrase, ...change } = row as { phrase: string | null };
  try {
    return phrase ? { ...changeOf(change), phrase: JSON.parse(phrase) } : changeOf(change);
  } catch {
    // A damaged phrase must not hide its change, which has the text.
    return changeOf(change);
  }
}

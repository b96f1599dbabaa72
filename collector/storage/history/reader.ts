import { existsSync } from 'node:fs';
import { HISTORY_STEPS } from '../../../migrations/index.ts';
import type { DeviceEvent } from '../../records/readings.ts';
import type { TankMovement } from '../../records/tank-records.ts';
import { HOUR, MINUTE } from '../../time/duration.ts';
import { Fault } from '../../words/errors.ts';
import { phrase } from '../../words/phrase.ts';
import { checkFormat } from '../migrate.ts';
import { Database, withoutNulls } from '../sqlite.ts';
import { AlarmLog } from './alarm-log.ts';
import { pagesByTime, ROWS_A_PAGE } from './pages.ts';
import type { Kind, Period, Rollup, StoredSeries } from './series.ts';

export interface StoredSample {
  time: number;
  series: number;
  value: number | null;
  quality: 0 | 1 | 2;
  reason: string | null;
  archived: number;
}

export type LastValue = { time: number; value: number; isUncertain: boolean };

const IN_SERIES = 'series IN (SELECT value FROM json_each(?))';

/** Reads the embedded store, in order of time and a page at a time. Safe while the collector is writing. */
export class HistoryReader {
  readonly alarms: AlarmLog;

  private readonly database: Database;

  constructor(file: string) {
    if (!existsSync(file)) throw new Fault(phrase('query_no_history', file));
    this.database = new Database(file);
    try {
      this.database.exec('PRAGMA query_only = ON');
      const format = checkFormat(this.database, HISTORY_STEPS);
      if (format === 0) throw new Fault(phrase('query_history_not_set_up', file));
      this.alarms = new AlarmLog(this.database, format);
    } catch (error) {
      this.database.close();
      throw error;
    }
  }

  series(kind: Kind): StoredSeries[] {
    return this.database.all('SELECT * FROM series WHERE kind = ? ORDER BY id', kind);
  }

  *samples(series: number[], { from, to }: Period): Generator<StoredSample[]> {
    const wanted = JSON.stringify(series);
    for (let start: number | undefined = from; start !== undefined && series.length > 0; ) {
      const next: number | undefined = this.database.value(
        `SELECT time FROM sample WHERE time > ? AND time < ? ORDER BY time LIMIT 1 OFFSET ${ROWS_A_PAGE}`,
        start,
        to,
      );
      yield this.database.all(
        `SELECT * FROM sample WHERE time >= ? AND time < ? AND +${IN_SERIES} ORDER BY time, series`,
        start,
        next ?? to,
        wanted,
      );
      start = next;
    }
  }

  /** Each row is looked up by its key, so the cost follows the size of the answer and not that of the store. */
  *rollups(step: number, series: number[], { from, to }: Period): Generator<Rollup[]> {
    const span = step * Math.max(1, Math.floor(ROWS_A_PAGE / series.length));
    const firstFrom = (time: number) =>
      this.database.value('SELECT min(time) FROM rollup WHERE step = ? AND time >= ? AND time < ?', step, time, to);
    for (
      let start = series.length > 0 ? firstFrom(from) : undefined;
      start !== undefined;
      start = firstFrom(start + span)
    ) {
      const times = Array.from(
        { length: Math.min(span, to - start + step - 1) / step },
        (_, index) => (start ?? 0) + index * step,
      );
      yield this.database.all(
        `SELECT time, series, min, sum, max, last, count, uncertain FROM rollup
         WHERE step = ? AND time IN (SELECT value FROM json_each(?)) AND ${IN_SERIES} ORDER BY time, series`,
        step,
        JSON.stringify(times),
        JSON.stringify(series),
      );
    }
  }

  /** The last usable value of each series at or before an instant, from the finest tier that still has it. */
  lastValues(series: number[], at: number): Map<number, LastValue> {
    const found = new Map<number, LastValue>();
    const take = (sql: string, ...values: number[]) => {
      const missing = JSON.stringify(series.filter((id) => !found.has(id)));
      for (const row of this.database.all<{ series: number; at: number; value: number; doubt: number }>(
        sql,
        ...values,
        missing,
      )) {
        if (row.at > (found.get(row.series)?.time ?? Number.NEGATIVE_INFINITY))
          found.set(row.series, { time: row.at, value: row.value, isUncertain: row.doubt > 0 });
      }
    };
    take(
      `SELECT series, max(time) AS at, value, quality AS doubt FROM sample WHERE time BETWEEN ? AND ? AND value NOT NULL AND +${IN_SERIES} GROUP BY series`,
      at - (at % MINUTE),
      at,
    );
    const oldest = this.database.value('SELECT min(time) FROM rollup WHERE step = ?', HOUR) ?? at;
    for (const [step, earliest] of [
      [MINUTE, at - HOUR],
      [HOUR, oldest],
    ] as const) {
      for (let time = at - (at % step); time >= earliest && found.size < series.length; time -= step) {
        take(
          `SELECT series, last_time AS at, last AS value, uncertain AS doubt FROM rollup WHERE step = ? AND time = ? AND last_time <= ? AND ${IN_SERIES}`,
          step,
          time,
          at,
        );
      }
    }
    return found;
  }

  /** Those that overlap the period. */
  movements({ from, to }: Period, tank?: string): TankMovement[] {
    const rows = this.database.all<Record<string, unknown>>(
      `SELECT tank, product, kind, start, end, volume, standard_volume AS standardVolume, mass, spans_gap AS spansGap
       FROM movement WHERE end > ? AND start < ? ${tank ? 'AND tank = ?' : ''} ORDER BY start, tank`,
      from,
      to,
      ...(tank ? [tank] : []),
    );
    return rows.map((row) => ({ ...withoutNulls(row), spansGap: row.spansGap === 1 }) as TankMovement);
  }

  *deviceEvents(period: Period): Generator<DeviceEvent[]> {
    for (const page of pagesByTime<DeviceEvent>(this.database, 'device_event', period))
      yield page.map(({ row, ...event }) => withoutNulls(event) as DeviceEvent);
  }

  close(): void {
    this.database.close();
  }
}

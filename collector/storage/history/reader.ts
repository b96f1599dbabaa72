import { existsSync } from 'node:fs';
import { HISTORY_STEPS } from '../../../migrations/index.ts';
import { createLog } from '../../platform/log.ts';
import type { DeviceEvent } from '../../records/readings.ts';
import type { TankFact, TankMovement } from '../../records/tank-records.ts';
import { DAY, HOUR, MINUTE } from '../../time/duration.ts';
import { Fault } from '../../words/errors.ts';
import { inEnglish, type Phrase, phrase } from '../../words/phrase.ts';
import { checkFormat } from '../migrate.ts';
import { Database, isCorruption, withoutNulls } from '../sqlite.ts';
import { AlarmLog } from './alarm-log.ts';
import { BatchTable } from './blocks/batch-table.ts';
import { BlockTable } from './blocks/block-table.ts';
import { pagesByTime } from './pages.ts';
import { type Kind, type Period, type Rollup, type StoredSeries, startOf } from './series.ts';
import { SeriesReader, type StoredSample } from './series-reader.ts';

export type LastValue = { time: number; value: number; isUncertain: boolean };

/** Reads the embedded store, in order of time and a page at a time. Safe while the collector is writing. */
export class HistoryReader {
  readonly alarms: AlarmLog;

  private readonly database: Database;
  private readonly reader: SeriesReader;

  /** `warn` is told once of each damaged block that an answer has to do without. */
  constructor(file: string, warn = (damage: Phrase) => createLog('history').warn(inEnglish(damage))) {
    if (!existsSync(file)) throw new Fault(phrase('query_no_history', file));
    this.database = new Database(file);
    const told = new Set<string>();
    const found = (place: unknown, damage: Phrase) => {
      if (!told.has(JSON.stringify(place))) warn(damage);
      told.add(JSON.stringify(place));
    };
    this.reader = new SeriesReader(this.database, {
      blocks: new BlockTable(this.database, { found, tolerates: isCorruption }),
      batches: new BatchTable(this.database, found),
    });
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

  /** Those of some devices or tanks, or else all. */
  series(kind: Kind, owners?: string[]): StoredSeries[] {
    const owned = owners ? 'AND owner IN (SELECT value FROM json_each(?))' : '';
    const values = owners ? [JSON.stringify(owners)] : [];
    return this.database.all(`SELECT * FROM series WHERE kind = ? ${owned} ORDER BY id`, kind, ...values);
  }

  samples(series: number[], period: Period): Generator<StoredSample[]> {
    return this.reader.samples(series, period);
  }

  rollups(step: number, series: number[], period: Period): Generator<Rollup[]> {
    return this.reader.rollups(step, series, period);
  }

  /** The last usable value of each series at or before an instant, from the finest tier that still has it. */
  lastValues(series: number[], at: number): Map<number, LastValue> {
    const found = new Map<number, LastValue>();
    const missing = () => series.filter((id) => !found.has(id));
    for (const page of this.samples(series, { from: startOf(at, MINUTE), to: at + 1 }))
      for (const { series: id, time, value, quality } of page)
        if (value !== null) found.set(id, { time, value, isUncertain: quality > 0 });
    const lookBack = (step: number, period: Period) => {
      for (const page of this.rollups(step, missing(), period))
        for (const { series: id, lastTime: time, last: value, uncertain } of page)
          if (time <= at) found.set(id, { time, value, isUncertain: uncertain > 0 });
    };
    lookBack(MINUTE, { from: at - HOUR, to: at + 1 });
    for (let [to, span] = [at + 1, DAY]; to > 0 && found.size < series.length; [to, span] = [to - span, 4 * span])
      lookBack(HOUR, { from: Math.max(0, to - span), to });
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

  /** Oldest first. A history that has not been upgraded has none. */
  facts<Details extends object>(fact: TankFact['fact'], { from, to }: Period, tank?: string): TankFact<Details>[] {
    if (!this.database.value("SELECT 1 FROM sqlite_schema WHERE name = 'tank_fact'")) return [];
    const rows = this.database.all<Omit<TankFact, 'details'> & { details: string }>(
      `SELECT * FROM tank_fact WHERE fact = ? AND time >= ? AND time < ? ${tank ? 'AND tank = ?' : ''} ORDER BY time, rowid`,
      ...[fact, from, to, ...(tank ? [tank] : [])],
    );
    return rows.map((row) => ({ ...row, details: JSON.parse(row.details) }));
  }

  *deviceEvents(period: Period): Generator<DeviceEvent[]> {
    for (const page of pagesByTime<DeviceEvent>(this.database, 'device_event', period))
      yield page.map(({ row, ...event }) => withoutNulls(event) as DeviceEvent);
  }

  close(): void {
    this.database.close();
  }
}

import { existsSync } from 'node:fs';
import { HISTORY_STEPS } from '../../migrations/index.ts';
import type { AlarmEvent } from '../alarms/events.ts';
import { isHealth, type Reading, type Sample } from '../readings.ts';
import type { Entry } from './journal/entry.ts';
import { checkFormat, openMigrated } from './migrate.ts';
import { Database, type SqlValue } from './sqlite.ts';

const QUALITIES = ['good', 'uncertain', 'bad'] as const;
const PAGE = 5000;

type SeriesKey = [kind: Kind, bus: string, device: string, channel: number, quantity: string, unit: string];
type Row = [time: number, series: number, value: number | null, quality: number, reason: string | null];
/** Health series are kept like readings, under their metric's name. */
export type Kind = 'reading' | 'health';

/** The embedded store's one writer. */
export class HistoryWriter {
  private readonly database: Database;
  private readonly seriesIds = new Map<string, number>();

  constructor(file: string) {
    this.database = openMigrated(file, HISTORY_STEPS);
    // The journals forget what is stored here, so it must be on the disk when we say so.
    this.database.exec('PRAGMA synchronous = FULL');
  }

  /** Stores journal entries. Storing one again changes nothing. */
  storeSamples(entries: Entry<Sample>[]): void {
    try {
      this.database.transaction(() => {
        for (const entry of entries) {
          const rows = entry.records.flatMap((sample) => this.rowsFor(sample));
          this.insert(rows, this.advanceCursor(entry));
        }
      });
    } catch (error) {
      this.seriesIds.clear();
      throw error;
    }
  }

  storeEvents(events: AlarmEvent[]): void {
    this.database.transaction(() => {
      for (const { id, time, alarm, state, priority, value, text, tank, bus, device } of events) {
        const values = [id, time, alarm, state, priority, value, text, tank ?? null, bus ?? null, device ?? null];
        this.database.run('INSERT OR IGNORE INTO alarm_event VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)', ...values);
      }
    });
  }

  close(): void {
    this.database.close();
  }

  /** Returns whether the entry is certainly new. */
  private advanceCursor({ run, seq }: Entry<Sample>): boolean {
    if (seq <= (this.database.value('SELECT seq FROM journal_cursor WHERE run = ?', run) ?? 0)) return false;
    this.database.run('INSERT OR REPLACE INTO journal_cursor VALUES (?, ?)', run, seq);
    return true;
  }

  private rowsFor(sample: Sample): Row[] {
    const { time, bus, device = '' } = sample;
    if (isHealth(sample)) {
      return Object.entries(sample.metrics).map(([metric, value]) => [
        time,
        this.seriesId(['health', bus, device, 0, metric, '']),
        value,
        0,
        null,
      ]);
    }
    const series = this.seriesId(['reading', bus, device, sample.channel, sample.quantity, sample.unit]);
    return [[time, series, sample.value, QUALITIES.indexOf(sample.quality), sample.reason ?? null]];
  }

  private seriesId(key: SeriesKey): number {
    const name = key.join('/');
    let id = this.seriesIds.get(name);
    if (id === undefined) {
      const columns = '(kind, bus, device, channel, quantity, unit)';
      this.database.run(`INSERT OR IGNORE INTO series ${columns} VALUES (?, ?, ?, ?, ?, ?)`, ...key);
      id = this.database.value(`SELECT id FROM series WHERE ${columns} = (?, ?, ?, ?, ?, ?)`, ...key) ?? 0;
      this.seriesIds.set(name, id);
    }
    return id;
  }

  /** After the clock is set back, a new row can meet a millisecond that its series has used, and takes the next free one. */
  private insert(rows: Row[], areNew: boolean): void {
    for (const [time, ...rest] of rows) {
      let free = time;
      while (this.database.run('INSERT OR IGNORE INTO sample VALUES (?, ?, ?, ?, ?)', free, ...rest) === 0 && areNew)
        free += 1;
    }
  }
}

export interface Selection {
  kind: Kind;
  /** Milliseconds since the Unix epoch: `from` is included, `to` is not. */
  from: number;
  to: number;
}

/** Yields stored readings in order of time, a page at a time. Safe while the collector is writing. */
export function* readHistory(file: string, { kind, from, to }: Selection): Generator<Reading[]> {
  if (!existsSync(file)) throw new Error(`there is no history at ${file}; it is created by "tankwatch run"`);
  const database = new Database(file);
  try {
    database.exec('PRAGMA query_only = ON');
    if (checkFormat(database, HISTORY_STEPS) === 0) return;
    let after: SqlValue[] = [from, 0];
    for (;;) {
      const rows = database.all<StoredRow>(SELECT_PAGE, ...after, to, kind);
      const last = rows.at(-1);
      if (!last) return;
      yield rows.map(({ series, quality, reason, ...row }) => ({
        ...row,
        quality: QUALITIES[quality],
        reason: reason ?? undefined,
      }));
      after = [last.time, last.series];
    }
  } finally {
    database.close();
  }
}

type StoredRow = Omit<Reading, 'quality' | 'reason'> & { series: number; quality: 0 | 1 | 2; reason: string | null };

const SELECT_PAGE = `
  SELECT time, series, bus, device, channel, quantity, value, unit, quality, reason
  FROM sample CROSS JOIN series ON series.id = sample.series
  WHERE (time, series) > (?, ?) AND time < ? AND kind = ?
  ORDER BY time, series LIMIT ${PAGE}`;

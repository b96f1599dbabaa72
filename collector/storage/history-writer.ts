import { HISTORY_STEPS } from '../../migrations/index.ts';
import type { AlarmEvent } from '../alarms/events.ts';
import { type DeviceEvent, type HealthSample, isHealth, isReading, type Reading, type Sample } from '../readings.ts';
import { type Kind, QUALITIES } from './history-reader.ts';
import type { Entry } from './journal/entry.ts';
import { openMigrated } from './migrate.ts';
import type { Database } from './sqlite.ts';

type SeriesKey = [kind: Kind, bus: string, device: string, channel: number, quantity: string, unit: string];
type Row = [series: number, value: number | null, quality: number, reason: string | null, archived: number];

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
          const isNew = this.advanceCursor(entry);
          for (const sample of entry.records) {
            if (isReading(sample)) this.storeReading(sample, isNew);
            else if (isHealth(sample)) this.storeHealth(sample, isNew);
            else this.storeDeviceEvent(sample);
          }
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

  private storeReading(
    { time, bus, device, channel, quantity, unit, value, quality, reason, source }: Reading,
    isNew: boolean,
  ): void {
    const series = this.seriesId(['reading', bus, device, channel, quantity, unit]);
    this.insert(
      time,
      [series, value, QUALITIES.indexOf(quality), reason ?? null, Number(source === 'archive')],
      isNew && !source,
    );
  }

  private storeHealth({ time, bus, device = '', metrics }: HealthSample, isNew: boolean): void {
    for (const [metric, value] of Object.entries(metrics)) {
      this.insert(time, [this.seriesId(['health', bus, device, 0, metric, '']), value, 0, null, 0], isNew);
    }
  }

  private storeDeviceEvent({ id, time, bus, device, kind, text, who }: DeviceEvent): void {
    const values = [id, time, bus, device, kind, text, who ?? null];
    this.database.run('INSERT OR IGNORE INTO device_event VALUES (?, ?, ?, ?, ?, ?, ?)', ...values);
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
  private insert(time: number, row: Row, isNew: boolean): void {
    let free = time;
    while (this.database.run('INSERT OR IGNORE INTO sample VALUES (?, ?, ?, ?, ?, ?)', free, ...row) === 0 && isNew)
      free += 1;
  }
}

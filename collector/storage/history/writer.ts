import { HISTORY_STEPS } from '../../../migrations/index.ts';
import type { AlarmEvent } from '../../records/alarm-changes.ts';
import { asChange } from '../../records/alarm-changes.ts';
import type { TankFigure } from '../../records/figures.ts';
import {
  type DeviceEvent,
  type HealthSample,
  isHealth,
  isReading,
  type Reading,
  type Sample,
} from '../../records/readings.ts';
import type { TankMovement, TankRecord } from '../../records/tank-records.ts';
import type { Entry } from '../journal/entry.ts';
import { openMigrated } from '../migrate.ts';
import type { Database } from '../sqlite.ts';
import { CHANGE_COLUMNS } from './alarm-log.ts';
import { visitBatch } from './blocks/batch.ts';
import type { Past } from './past.ts';
import { type Kind, QUALITIES } from './series.ts';

export type SeriesKey = [
  kind: Kind,
  bus: string,
  owner: string,
  channel: number,
  quantity: string,
  unit: string,
  basis: string,
  product: string,
];
type Row = [series: number, value: number | null, quality: number, reason: string | null, archived: number];

/** The embedded store's one writer. Storing anything a second time changes nothing. */
export class HistoryWriter {
  readonly database: Database;
  private readonly seriesIds = new Map<string, number>();
  private depth = 0;

  constructor(file: string) {
    this.database = openMigrated(file, HISTORY_STEPS);
    // The journals forget what is stored here, so it must be on the disk when we say so.
    this.database.exec('PRAGMA synchronous = FULL; PRAGMA cache_size = -16384; PRAGMA cell_size_check = ON');
  }

  storeSamples(entries: Entry<Sample>[]): void {
    this.transaction(() => {
      for (const entry of entries) {
        const isNew = this.advanceCursor(entry);
        for (const sample of entry.records) {
          if (isReading(sample)) this.storeReading(sample, isNew);
          else if (isHealth(sample)) this.storeHealth(sample, isNew);
          else this.storeDeviceEvent(sample);
        }
      }
    });
  }

  storeTankRecords(records: TankRecord[]): void {
    this.transaction(() => {
      for (const record of records) {
        if ('quantity' in record) this.storeFigure(record);
        else if ('start' in record) this.storeMovement(record);
        else this.storeDeviceEvent(record);
      }
    });
  }

  storePast({ series, samples, movements, replaces }: Past): void {
    this.transaction(() => {
      const { tank = '', figures, movements: moved } = replaces ?? {};
      const own = "series IN (SELECT id FROM series WHERE kind = 'tank' AND owner = ?) AND time >= ? AND time < ?";
      if (figures)
        for (const table of ['sample', 'rollup'])
          this.database.run(`DELETE FROM ${table} WHERE ${own}`, tank, figures.from, figures.to);
      if (moved)
        this.database.run(
          'DELETE FROM movement WHERE tank = ? AND start >= ? AND start < ?',
          tank,
          moved.from,
          moved.to,
        );
      const ids = series.map((key) => this.seriesId(key));
      visitBatch(Buffer.from(samples, 'base64'), (place, time, value, { quality, reason, archived }) =>
        this.insert(time, [ids[place] ?? 0, Number.isNaN(value) ? null : value, quality, reason, archived], false),
      );
      for (const movement of movements) this.storeMovement(movement);
    });
  }

  storeEvents(events: AlarmEvent[]): void {
    this.transaction(() => {
      for (const change of events.map(asChange)) {
        this.database.run(
          `INSERT OR IGNORE INTO alarm_event (${CHANGE_COLUMNS}) VALUES (${CHANGE_COLUMNS.map(() => '?')})`,
          ...CHANGE_COLUMNS.map((column) => change[column] ?? null),
        );
      }
    });
  }

  close(): void {
    this.database.close();
  }

  /** One that is begun within another is a part of that. */
  transaction(work: () => void): void {
    const isOutermost = this.depth++ === 0;
    try {
      if (isOutermost) this.database.transaction(work);
      else work();
    } catch (error) {
      this.seriesIds.clear();
      throw error;
    } finally {
      this.depth -= 1;
    }
  }

  /** Returns whether the entry is certainly new. */
  private advanceCursor({ run, seq }: Entry<Sample>): boolean {
    if (seq <= (this.database.value('SELECT seq FROM journal_cursor WHERE run = ?', run) ?? 0)) return false;
    this.database.run('INSERT OR REPLACE INTO journal_cursor VALUES (?, ?)', run, seq);
    return true;
  }

  private storeReading(reading: Reading, isNew: boolean): void {
    const { time, bus, device, channel, quantity, unit, value, quality, reason, source } = reading;
    const series = this.seriesId(['reading', bus, device, channel, quantity, unit, '', '']);
    this.insert(
      time,
      [series, value, QUALITIES.indexOf(quality), reason ?? null, Number(source === 'archive')],
      isNew && !source,
    );
  }

  private storeHealth({ time, bus, device = '', metrics }: HealthSample, isNew: boolean): void {
    for (const [metric, value] of Object.entries(metrics)) {
      this.insert(time, [this.seriesId(['health', bus, device, 0, metric, '', '', '']), value, 0, null, 0], isNew);
    }
  }

  private storeFigure({ time, tank, product = '', quantity, unit, basis, value, quality, reason }: TankFigure): void {
    const series = this.seriesId(['tank', '', tank, 0, quantity, unit, basis ?? '', product]);
    this.insert(time, [series, value, QUALITIES.indexOf(quality), reason ?? null, 0], false);
  }

  private storeMovement({
    tank,
    product,
    kind,
    start,
    end,
    volume,
    standardVolume,
    mass,
    spansGap,
  }: TankMovement): void {
    const values = [
      tank,
      start,
      end,
      product ?? null,
      kind,
      volume,
      standardVolume ?? null,
      mass ?? null,
      Number(spansGap),
    ];
    this.database.run('INSERT OR REPLACE INTO movement VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)', ...values);
  }

  private storeDeviceEvent({ id, time, bus, device, kind, text, who }: DeviceEvent): void {
    this.database.run(
      'INSERT OR IGNORE INTO device_event VALUES (?, ?, ?, ?, ?, ?, ?)',
      id,
      time,
      bus,
      device,
      kind,
      text,
      who ?? null,
    );
  }

  seriesId(key: SeriesKey): number {
    const name = key.join('/');
    let id = this.seriesIds.get(name);
    if (id === undefined) {
      const [columns, values] = [
        '(kind, bus, owner, channel, quantity, unit, basis, product)',
        '(?, ?, ?, ?, ?, ?, ?, ?)',
      ];
      this.database.run(`INSERT OR IGNORE INTO series ${columns} VALUES ${values}`, ...key);
      id = this.database.value(`SELECT id FROM series WHERE ${columns} = ${values}`, ...key) ?? 0;
      this.seriesIds.set(name, id);
    }
    return id;
  }

  /**
   * After the clock is set back, a new row can meet a millisecond that its series has used, and takes the next free one.
   * One that meets its own double is not new: it was salvaged from a file whose cursors were not.
   */
  private insert(time: number, row: Row, isNew: boolean): void {
    for (let free = time; ; free++) {
      if (this.database.run('INSERT OR IGNORE INTO sample VALUES (?, ?, ?, ?, ?, ?)', free, ...row) > 0 || !isNew)
        return;
      const sameRow = 'time = ? AND series = ? AND (value, quality, reason, archived) IS (?, ?, ?, ?)';
      if (this.database.value(`SELECT 1 FROM sample WHERE ${sameRow}`, free, ...row)) return;
    }
  }
}

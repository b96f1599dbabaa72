import { HISTORY_STEPS } from '../../../migrations/index.ts';
import { type AlarmEvent, asChange } from '../../records/alarm-changes.ts';
import type { TankFigure } from '../../records/figures.ts';
import { type DeviceEvent, isHealth, isReading, type Reading, type Sample } from '../../records/readings.ts';
import type { TankFact, TankMovement, TankRecord } from '../../records/tank-records.ts';
import { HOUR } from '../../time/duration.ts';
import { Fault } from '../../words/errors.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import type { Entry } from '../journal/entry.ts';
import { openMigrated } from '../migrate.ts';
import type { Database } from '../sqlite.ts';
import { Additions } from './additions.ts';
import { CHANGE_COLUMNS, PHRASE_OF } from './alarm-log.ts';
import { SampleBatch, type Visitor, visitBatch } from './blocks/batch.ts';
import { BatchTable } from './blocks/batch-table.ts';
import { RAW } from './blocks/block-format.ts';
import { BlockTable } from './blocks/block-table.ts';
import { Compactor } from './compactor.ts';
import { OldRows } from './old-rows.ts';
import type { Past } from './past.ts';
import { valueToKeep } from './resolution.ts';
import { PAGE_SIZE } from './salvage/page-file.ts';
import { GOOD, GOOD_AND_NEW, markOf } from './samples.ts';
import { erase, seal } from './sealing.ts';
import { type Period, type Rollup, startOf } from './series.ts';
import { entryOf, keyOf, type SeriesKey } from './series-numbers.ts';
import { SeriesReader } from './series-reader.ts';
import { SeriesTable } from './series-table.ts';
import { Unpublished } from './unpublished.ts';

/** What one hour has gained in the open transaction. */
interface Gathered {
  batch: SampleBatch;
  /** By family. */
  earliest: Map<number, number>;
}

/** The embedded store's one writer. Storing anything a second time changes nothing. */
export class HistoryWriter {
  readonly database: Database;
  readonly series: SeriesTable;
  readonly blocks: BlockTable;
  readonly batches: BatchTable;
  readonly old: OldRows;
  readonly unpublished: Unpublished;
  readonly compactor = new Compactor(this);
  /** The damaged blocks and batches that it has met, for the owner to report and remove. */
  readonly damage: Phrase[] = [];

  private readonly gathered = new Map<number, Gathered>();
  private depth = 0;

  constructor(file: string) {
    const database = openMigrated(file, HISTORY_STEPS, PAGE_SIZE);
    this.database = database;
    // The journals forget what is stored here, so it must be on the disk when we say so.
    database.exec('PRAGMA synchronous = FULL; PRAGMA cache_size = -16384; PRAGMA cell_size_check = ON');
    this.series = new SeriesTable(database);
    this.old = new OldRows(database);
    this.batches = new BatchTable(database, (id, damage) => {
      this.batches.remove(id);
      this.damage.push(damage);
    });
    this.blocks = new BlockTable(database, {
      found: (key, damage) => {
        this.blocks.setAside(key);
        this.compactor.noteDamaged(key);
        this.damage.push(damage);
      },
    });
    this.unpublished = new Unpublished(database, new SeriesReader(database, this));
  }

  storeSamples(entries: Entry<Sample>[]): void {
    this.transaction(() => {
      for (const entry of entries) {
        const isNew = this.advanceCursor(entry);
        for (const sample of entry.records) {
          if (isReading(sample)) this.storeValue(sample, isNew);
          else if (!isHealth(sample)) this.storeDeviceEvent(sample);
          else {
            const { time, bus, device = '', metrics } = sample;
            for (const [metric, value] of Object.entries(metrics)) {
              const series = this.seriesId(['health', bus, device, 0, metric, '', '', '']);
              this.addSample(series, time, value ?? Number.NaN, isNew ? GOOD_AND_NEW : GOOD);
            }
          }
        }
      }
    });
  }

  storeTankRecords(records: TankRecord[]): void {
    this.transaction(() => {
      for (const record of records) {
        if ('quantity' in record) this.storeValue(record, false);
        else if ('fact' in record) this.storeFact(record);
        else if ('start' in record) this.storeMovement(record);
        else this.storeDeviceEvent(record);
      }
    });
  }

  storePast({ series, samples, movements, facts, replaces }: Past): void {
    this.transaction(() => {
      const { tank = '', figures, adjustments, movements: moved } = replaces ?? {};
      const ids = series.map((key) => this.seriesId(key));
      const additions = new Additions(this.series.familyOf);
      if (figures) this.eraseFigures(tank, figures, additions);
      if (moved)
        this.database.run(
          'DELETE FROM movement WHERE tank = ? AND start >= ? AND start < ?',
          tank,
          moved.from,
          moved.to,
        );
      if (adjustments) {
        const within = "fact = 'adjustment' AND tank = ? AND time >= ? AND time < ?";
        this.database.run(`DELETE FROM tank_fact WHERE ${within}`, tank, adjustments.from, adjustments.to);
      }
      const add = figures ? additions.addSample : this.addSample;
      if (
        !visitBatch(Buffer.from(samples, 'base64'), (place, time, value, mark) =>
          add(ids[place] ?? 0, time, value, mark),
        )
      )
        throw new Error('the samples were damaged on their way to the history');
      for (const { time, family } of additions.all) this.noteUnpublished(family, time);
      Array.from(seal(this.blocks, additions.all));
      for (const movement of movements) this.storeMovement(movement);
      for (const fact of facts) this.storeFact(fact);
    });
  }

  /** For samples that are no longer at hand. */
  storeRollups(step: number, rollups: Rollup[]): void {
    this.transaction(() => {
      const additions = new Additions(this.series.familyOf);
      for (const rollup of rollups) additions.addRollup(step, rollup);
      Array.from(seal(this.blocks, additions.all));
    });
  }

  storeEvents(events: AlarmEvent[]): void {
    this.transaction(() => {
      for (const change of events.map(asChange)) {
        const added = this.database.run(
          `INSERT OR IGNORE INTO alarm_event (${CHANGE_COLUMNS}) VALUES (${CHANGE_COLUMNS.map(() => '?')})`,
          ...CHANGE_COLUMNS.map((column) => change[column] ?? null),
        );
        const { id, time, tank = '', phrase: details } = change;
        if (added > 0 && details) this.storeFact({ id: PHRASE_OF + id, fact: 'alarm-phrase', time, tank, details });
      }
    });
  }

  close(): void {
    this.database.close();
  }

  /** One that is begun within another is a part of that. */
  transaction<Result>(work: () => Result): Result {
    const isOutermost = this.depth++ === 0;
    try {
      if (!isOutermost) return work();
      return this.database.transaction(() => {
        const result = work();
        this.appendGathered();
        return result;
      });
    } catch (error) {
      this.gathered.clear();
      this.series.forget();
      this.compactor.abandon();
      throw error;
    } finally {
      this.depth -= 1;
    }
  }

  seriesId(key: SeriesKey): number {
    return this.series.idOf(key);
  }

  /** Within a transaction. */
  readonly addSample: Visitor = (series, time, value, mark) => {
    if (!mark.isNew && this.old.has(series, time)) return;
    const { batch, earliest } = entryOf(this.gathered, startOf(time, HOUR), emptyGathered);
    batch.add(series, time, value, mark);
    const family = this.series.familyOf(series) ?? series;
    if (!(time >= (earliest.get(family) ?? Number.NaN))) earliest.set(family, time);
  };

  noteUnpublished(series: number, time: number): void {
    const family = this.series.familyOf(series);
    if (family !== undefined && !this.series.isHealth(family)) this.unpublished.note(family, time);
  }

  private appendGathered(): void {
    for (const { batch, earliest } of this.gathered.values()) {
      this.batches.append(batch);
      this.compactor.noteAdded(batch.size);
      for (const [family, time] of earliest) this.noteUnpublished(family, time);
    }
    this.gathered.clear();
  }

  /** Opens an addition for each hour that has lost something, so that its roll-ups are made again. */
  private eraseFigures(tank: string, period: Period, additions: Additions): void {
    if (this.old.areLeft) throw new Fault(phrase('history_upgrading'));
    this.appendGathered();
    if ((this.batches.firstFrom(period.from) ?? period.to) < period.to) this.compactor.sealBatches();
    const family = this.series.familyOfTank(tank);
    if (family === undefined) return;
    const hours = this.database.all<{ time: number }>(
      'SELECT time FROM block WHERE step = ? AND time >= ? AND time < ? AND family = ?',
      ...[RAW, startOf(period.from, HOUR), period.to, family],
    );
    for (const { time } of hours) {
      erase(this.blocks, time, family, period);
      additions.open(time, family);
    }
  }

  /** Returns whether the entry is certainly new. */
  private advanceCursor({ run, seq }: Entry<Sample>): boolean {
    const advance =
      'INSERT INTO journal_cursor VALUES (?, ?) ON CONFLICT DO UPDATE SET seq = excluded.seq WHERE seq < excluded.seq';
    return this.database.run(advance, run, seq) > 0;
  }

  private storeValue(record: Reading | TankFigure, isNew: boolean): void {
    this.addSample(this.seriesId(keyOf(record)), record.time, valueToKeep(record), markOf(record, isNew));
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
    this.database.run(
      'INSERT OR REPLACE INTO movement VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)',
      ...[tank, start, end, product ?? null, kind, volume, standardVolume ?? null, mass ?? null, Number(spansGap)],
    );
  }

  private storeFact({ id, fact, time, tank, details }: TankFact): void {
    this.database.run(
      'INSERT OR REPLACE INTO tank_fact VALUES (?, ?, ?, ?, ?)',
      id,
      fact,
      time,
      tank,
      JSON.stringify(details),
    );
  }

  private storeDeviceEvent({ id, time, bus, device, kind, text, who }: DeviceEvent): void {
    this.database.run(
      'INSERT OR IGNORE INTO device_event VALUES (?, ?, ?, ?, ?, ?, ?)',
      ...[id, time, bus, device, kind, text, who ?? null],
    );
  }
}

const emptyGathered = (): Gathered => ({ batch: new SampleBatch(), earliest: new Map() });

import { Additions } from '../additions.ts';
import { visitBatch } from '../blocks/batch.ts';
import { isIntact, RAW, unpackRollups, unpackSamples } from '../blocks/block-format.ts';
import { GOOD } from '../samples.ts';
import { seal } from '../sealing.ts';
import type { SeriesKey } from '../series-numbers.ts';
import type { HistoryWriter } from '../writer.ts';
import type { Row, Value } from './btree-page.ts';
import { PageFile } from './page-file.ts';
import { RowFinder } from './row-finder.ts';
import { readSeriesCopy } from './series-copy.ts';
import type { SetAsideFile } from './set-aside-file.ts';
import { ALARM_COLUMNS, alarmValues, type Table } from './tables.ts';

const ROWS_A_COMMIT = 4000;
/** A block or a batch counts as a row for this many of its bytes. */
const BYTES_A_ROW = 25;
const marks = (values: unknown[]) => values.map(() => '?');

/**
 * Copies the intact rows of one set-aside file into the history, and yields often. Each commit also notes how far it has
 * come, in `journal_cursor`, so that after a restart the rows that are already in are only counted.
 */
export class Restorer {
  saved = 0;

  private readonly finder: RowFinder;
  private readonly series: Map<number, SeriesKey>;
  private hasSpoiltRows = false;

  constructor(
    readonly source: SetAsideFile,
    private readonly writer: HistoryWriter,
  ) {
    this.finder = new RowFinder(new PageFile(source.descriptors));
    this.series = new Map(readSeriesCopy(source.path, source.descriptors));
  }

  get hasLosses(): boolean {
    return this.finder.hasLosses || this.hasSpoiltRows;
  }

  /** The alarms' changes go in front of all that are stored, as their row ids give their order. */
  *restoreEvents(): Generator<void> {
    let newest: Row | undefined;
    for (const rows of this.finder.rowsOf('alarm_event')) {
      for (const row of rows) if (row.rowid > (newest?.rowid ?? 0)) newest = row;
      yield;
    }
    if (newest) this.makeRoomUpTo(newest);
    yield* this.copy('alarm_event', (rows) => this.storeChanges(rows));
    for (const table of ['movement', 'device_event', 'tank_fact'] as const)
      yield* this.copy(table, (rows) =>
        this.insert(
          table,
          rows.map(({ values }) => values),
        ),
      );
  }

  *restoreSamples(): Generator<void> {
    for (const table of ['series', 'series_key'] as const) {
      for (const rows of this.finder.rowsOf(table)) {
        for (const { rowid, values } of rows) {
          if (table === 'series') this.series.set(rowid, values.slice(1) as SeriesKey);
          else this.series.set(Number(values.at(-1)), values.slice(0, -1) as SeriesKey);
        }
        yield;
      }
    }
    yield* this.copy('sample', (rows) => this.insert('sample', this.renumbered(rows, 1)), 1);
    yield* this.copy('rollup', (rows) => this.storeOldRollups(rows), 2);
    yield* this.copy('block', (rows) => this.storeBlocks(rows));
    yield* this.copy('batch', (rows) => this.storeBatches(rows));
    yield* this.copy('unpublished', (rows) => this.storeMarks(rows), 1);
  }

  forgetProgress(): void {
    this.writer.database.run('DELETE FROM journal_cursor WHERE run LIKE ?', this.cursor('%'));
  }

  private *copy(table: Table, store: (rows: Row[]) => void, seriesColumn?: number): Generator<void> {
    const isNamed = ({ values }: Row) => seriesColumn === undefined || this.series.has(Number(values[seriesColumn]));
    const done = this.progress(table);
    const waiting: Row[] = [];
    let found = 0;
    const commit = () => this.commit(table, found, () => store(waiting.splice(0)));
    for (const rows of this.finder.rowsOf(table)) {
      const named = rows.filter(isNamed);
      this.hasSpoiltRows ||= named.length < rows.length;
      this.saved += named.length;
      found += rows.length;
      if (found > done) waiting.push(...named);
      if (weightOf(waiting) >= ROWS_A_COMMIT) commit();
      yield;
    }
    if (waiting.length > 0) commit();
  }

  /** The newest goes in at once, so that what the hub stores meanwhile comes after it. */
  private makeRoomUpTo(newest: Row): void {
    if (this.progress('room') > 0) return;
    const { database } = this.writer;
    this.commit('room', 1, () => {
      const shift = Math.max(newest.rowid, database.value('SELECT max(rowid) FROM alarm_event') ?? 0);
      database.run('UPDATE alarm_event SET rowid = rowid + ?', shift);
      this.storeChanges([newest]);
    });
  }

  /** One that a journal has delivered again moves back to its place. */
  private storeChanges(rows: Row[]): void {
    const sql = `INSERT OR REPLACE INTO alarm_event (rowid, ${ALARM_COLUMNS}) VALUES (?, ${marks(ALARM_COLUMNS)})`;
    for (const row of rows) this.writer.database.run(sql, row.rowid, ...alarmValues(row));
  }

  /** They wait there to be sealed. Of two for one step, that of more samples stands. */
  private storeOldRollups(rows: Row[]): void {
    const { database } = this.writer;
    for (const values of this.renumbered(rows, 2)) {
      const count = database.value(
        'SELECT count FROM rollup WHERE (step, time, series) = (?, ?, ?)',
        ...values.slice(0, 3),
      );
      if ((count ?? 0) < Number(values[8]))
        database.run(`INSERT OR REPLACE INTO rollup VALUES (${marks(values)})`, ...values);
    }
  }

  private storeBlocks(rows: Row[]): void {
    const additions = new Additions(this.writer.series.familyOf);
    for (const { values } of rows) {
      const [step = 0, time = 0, family = 0] = values.slice(0, 3).map(Number);
      const [key, block] = [{ step, time, family }, values.at(-1)];
      if (!isIntact(key, block)) this.hasSpoiltRows = true;
      else if (step === RAW) {
        for (const [series, { times, values, marks }] of unpackSamples(key, block))
          this.withSeries(series, (id) => {
            for (const [at, sampled] of times.entries())
              additions.addSample(id, sampled, values[at] ?? Number.NaN, marks[at] ?? GOOD);
          });
      } else {
        for (const [series, list] of unpackRollups(key, block))
          this.withSeries(series, (id) => {
            for (const rollup of list) additions.addRollup(step, { ...rollup, series: id });
          });
      }
    }
    Array.from(seal(this.writer.blocks, additions.all));
  }

  private storeBatches(rows: Row[]): void {
    for (const { values } of rows) {
      const isSound = visitBatch(values.at(-1) as Buffer, (series, ...sample) =>
        this.withSeries(series, (id) => this.writer.addSample(id, ...sample)),
      );
      this.hasSpoiltRows ||= !isSound;
    }
  }

  private storeMarks(rows: Row[]): void {
    for (const [, family, since, taken] of this.renumbered(rows, 1))
      this.writer.noteUnpublished(Number(family), Math.min(Number(since), Number(taken ?? since)));
  }

  private withSeries(series: number, store: (id: number) => void): void {
    const key = this.series.get(series);
    if (key) store(this.writer.seriesId(key));
    else this.hasSpoiltRows = true;
  }

  private insert(table: Table, rows: Value[][]): void {
    const sql = `INSERT OR IGNORE INTO ${table} VALUES (${marks(rows[0] ?? [])})`;
    for (const values of rows) this.writer.database.run(sql, ...values);
  }

  /** Each file numbers its series in its own way. */
  private renumbered(rows: Row[], column: number): Value[][] {
    return rows.map(({ values }) =>
      values.with(column, this.writer.seriesId(this.series.get(Number(values[column])) as SeriesKey)),
    );
  }

  private commit(stage: string, progress: number, work: () => void): void {
    this.writer.transaction(() => {
      work();
      this.writer.database.run('INSERT OR REPLACE INTO journal_cursor VALUES (?, ?)', this.cursor(stage), progress);
    });
  }

  private progress(stage: string): number {
    return this.writer.database.value('SELECT seq FROM journal_cursor WHERE run = ?', this.cursor(stage)) ?? 0;
  }

  private cursor(stage: string): string {
    return `salvage ${this.source.identity} ${stage}`;
  }
}

const weightOf = (rows: Row[]) =>
  rows.reduce((sum, { values }) => {
    const last = values.at(-1);
    return sum + (Buffer.isBuffer(last) ? last.length / BYTES_A_ROW : 1);
  }, 0);

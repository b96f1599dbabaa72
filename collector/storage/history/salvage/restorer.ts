import type { HistoryWriter, SeriesKey } from '../writer.ts';
import type { Row, Value } from './btree-page.ts';
import { mergeRollups } from './merge-rollups.ts';
import { PageFile } from './page-file.ts';
import { RowFinder } from './row-finder.ts';
import { readSeriesCopy } from './series-copy.ts';
import type { SetAsideFile } from './set-aside-file.ts';
import { ALARM_COLUMNS, alarmValues, type Table } from './tables.ts';

const ROWS_A_COMMIT = 4000;
const marks = (values: unknown[]) => values.map(() => '?');

/**
 * Copies the intact rows of one set-aside file into the history, and yields often. Each commit also notes how far it has
 * come, in `journal_cursor`, so that after a restart the rows that are already in are only counted.
 */
export class Restorer {
  saved = 0;

  private readonly finder: RowFinder;
  private readonly series: Map<number, SeriesKey>;
  private hasNamelessRows = false;

  constructor(
    readonly source: SetAsideFile,
    private readonly writer: HistoryWriter,
  ) {
    this.finder = new RowFinder(new PageFile(source.descriptors));
    this.series = new Map(readSeriesCopy(source.path, source.descriptors));
  }

  get hasLosses(): boolean {
    return this.finder.hasLosses || this.hasNamelessRows;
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
    for (const table of ['movement', 'device_event'] as const)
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
    yield* this.copy('rollup', (rows) => mergeRollups(this.writer.database, this.renumbered(rows, 2)), 2);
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
      this.hasNamelessRows ||= named.length < rows.length;
      this.saved += named.length;
      found += rows.length;
      if (found > done) waiting.push(...named);
      if (waiting.length >= ROWS_A_COMMIT) commit();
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

/** Formats 1 and 2 kept a row for each sample and roll-up. They are read where they lie until they have been sealed. */
import { HOUR, MINUTE } from '../../time/duration.ts';
import type { Database } from '../sqlite.ts';
import type { Additions } from './additions.ts';
import { ROWS_A_PAGE } from './pages.ts';
import { GOOD, type Mark } from './samples.ts';
import type { Period, Rollup } from './series.ts';

type SampleRow = Mark & { time: number; series: number; value: number | null };
type RollupRow = Rollup & { unpublished: number };

const IN_SERIES = 'series IN (SELECT value FROM json_each(?))';
const ROLLUP_COLUMNS = 'time, series, min, sum, max, last, last_time AS lastTime, count, uncertain';
/** Sealed at once. The more, the less often each block is written again. */
const AT_ONCE = { samples: 500_000, rollups: 100_000 };

export class OldRows {
  private newest?: number;

  constructor(private readonly database: Database) {}

  get areLeft(): boolean {
    return this.database.value('SELECT EXISTS (SELECT 1 FROM sample) OR EXISTS (SELECT 1 FROM rollup)') === 1;
  }

  /** Asked for most new samples, so it goes to the file only for a time that the old ones reach. */
  has(series: number, time: number): boolean {
    this.newest ??= this.database.value('SELECT max(time) FROM sample') ?? Number.NEGATIVE_INFINITY;
    return (
      time <= this.newest &&
      this.database.value('SELECT 1 FROM sample WHERE (time, series) = (?, ?)', time, series) === 1
    );
  }

  firstSampleFrom(from: number): number | undefined {
    return this.database.value('SELECT min(time) FROM sample WHERE time >= ?', from);
  }

  firstRollupFrom(step: number, from: number): number | undefined {
    return this.database.value('SELECT min(time) FROM rollup WHERE step = ? AND time >= ?', step, from);
  }

  /** Reads a page of samples, and returns where in the period that ends. */
  readSamples(series: number[], { from, to }: Period, into: Additions): number {
    const next = `SELECT time FROM sample WHERE time > ? AND time < ? ORDER BY time LIMIT 1 OFFSET ${5 * ROWS_A_PAGE}`;
    const end = this.database.value(next, from, to) ?? to;
    if ((this.firstSampleFrom(from) ?? end) >= end) return end;
    const page = `SELECT * FROM sample WHERE time >= ? AND time < ? AND +${IN_SERIES}`;
    for (const row of this.database.all<SampleRow>(page, from, end, JSON.stringify(series))) addSample(row, into);
    return end;
  }

  /** Each row is looked up by its key, so the cost follows the size of the answer and not that of the store. */
  readRollups(step: number, series: number[], { from, to }: Period, into: Additions): void {
    if ((this.firstRollupFrom(step, from) ?? to) >= to) return;
    const times = Array.from({ length: Math.ceil((to - from) / step) }, (_, index) => from + index * step);
    const rows = this.database.all<Rollup>(
      `SELECT ${ROLLUP_COLUMNS} FROM rollup WHERE step = ? AND time IN (SELECT value FROM json_each(?)) AND ${IN_SERIES}`,
      ...[step, JSON.stringify(times), JSON.stringify(series)],
    );
    for (const row of rows) into.addRollup(step, row);
  }

  /**
   * Takes the next rows to seal, and returns what removes them. The roll-ups go first, and the newest of them first, so
   * that the hour which new samples continue is whole at once.
   */
  *take(into: Additions, unpublished: (rollup: Rollup, step: number) => void): Generator<void, () => void> {
    const step = [HOUR, MINUTE].find((one) => this.firstRollupFrom(one, Number.MIN_SAFE_INTEGER) !== undefined);
    if (step === undefined) {
      const select = 'SELECT * FROM sample WHERE (time, series) > (?, ?) ORDER BY time, series';
      const last = yield* this.pages<SampleRow>(
        select,
        Number.MIN_SAFE_INTEGER,
        () => into.isFull(AT_ONCE.samples),
        (row) => addSample(row, into),
      );
      return () => {
        this.database.run('DELETE FROM sample WHERE (time, series) <= (?, ?)', ...last);
        this.newest = undefined;
      };
    }
    const select = `SELECT ${ROLLUP_COLUMNS}, unpublished FROM rollup
      WHERE step = ${step} AND (time, series) < (?, ?) ORDER BY time DESC, series DESC`;
    const last = yield* this.pages<RollupRow>(
      select,
      Number.MAX_SAFE_INTEGER,
      () => into.isFull(AT_ONCE.rollups),
      (row) => {
        into.addRollup(step, row);
        if (row.unpublished) unpublished(row, step);
      },
    );
    return () => this.database.run('DELETE FROM rollup WHERE step = ? AND (time, series) >= (?, ?)', step, ...last);
  }

  /** Returns the key of the last row. */
  private *pages<Row extends { time: number; series: number }>(
    select: string,
    start: number,
    isFull: () => boolean,
    take: (row: Row) => void,
  ): Generator<void, number[]> {
    let key = [start, 0];
    while (!isFull()) {
      const rows = this.database.all<Row>(`${select} LIMIT ${ROWS_A_PAGE}`, ...key);
      const last = rows.at(-1);
      if (!last) break;
      for (const row of rows) take(row);
      key = [last.time, last.series];
      yield;
    }
    return key;
  }
}

function addSample({ series, time, value, quality, reason, archived }: SampleRow, into: Additions): void {
  const isPlain = quality === 0 && reason === null && archived === 0;
  into.addSample(series, time, value ?? Number.NaN, isPlain ? GOOD : { quality, reason, archived });
}

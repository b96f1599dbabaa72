import type { Database } from '../sqlite.ts';
import type { Period } from './series.ts';

/** No page takes long, however little of it is wanted, so a caller can let other work in between them. */
export const ROWS_A_PAGE = 4000;

/** The rows of a table of events, oldest first. `row` orders those of one millisecond. */
export function* pagesByTime<Row extends { time: number }>(
  database: Database,
  table: string,
  { from, to }: Period,
): Generator<(Row & { row: number })[]> {
  const select = `SELECT *, rowid AS row FROM ${table} WHERE (time, rowid) > (?, ?) AND time < ? ORDER BY time, rowid LIMIT ${ROWS_A_PAGE}`;
  for (let last: { time: number; row: number } | undefined = { time: from, row: 0 }; last; ) {
    const page: (Row & { row: number })[] = database.all(select, last.time, last.row, to);
    last = page.at(-1);
    yield page;
  }
}

export type Cell = string | number | null | undefined;
export type Row = Record<string, Cell>;

/** Rows on their way out, a page at a time. */
export interface Sheet {
  columns: readonly string[];
  /** The columns that hold milliseconds since the Unix epoch. */
  times: readonly string[];
  /** The columns that hold numbers in some rows and text in others. */
  mixed?: readonly string[];
  /** The last columns, which an earlier release lacked. CSV has them after its local times, which thus keep their places. */
  added?: readonly string[];
  pages: Iterable<Row[]>;
}

export const SUBJECTS = ['readings', 'tanks', 'movements', 'events', 'alarms', 'health'] as const;

export const FORMATS = ['jsonl', 'csv', 'xlsx', 'parquet'] as const;
export type Format = (typeof FORMATS)[number];

/** What a wide export can give for a step. */
export const STATISTICS = ['min', 'mean', 'max', 'last'] as const;
export type Statistic = (typeof STATISTICS)[number];

/** Most cells repeat the one above, so the last text is kept. */
export function columnWriter(column: string, write: (cell: Cell) => string): (row: Row) => string {
  let [last, text]: [Cell, string] = [Number.NaN, ''];
  return (row) => {
    if (row[column] !== last) {
      last = row[column];
      text = write(last);
    }
    return text;
  };
}

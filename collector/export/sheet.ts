export type Cell = string | number | null | undefined;
export type Row = Record<string, Cell>;

/** Rows on their way out, a page at a time. */
export interface Sheet {
  columns: readonly string[];
  /** The columns that hold milliseconds since the Unix epoch. */
  times: readonly string[];
  pages: Iterable<Row[]>;
}

export const SUBJECTS = ['readings', 'tanks', 'movements', 'events', 'alarms', 'health'] as const;

export const FORMATS = ['jsonl', 'csv', 'xlsx'] as const;
export type Format = (typeof FORMATS)[number];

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

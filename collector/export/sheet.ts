export type Cell = string | number | null | undefined;
export type Row = Record<string, Cell>;

/** Rows on their way out, a page at a time. */
export interface Sheet {
  columns: readonly string[];
  /** The columns that hold milliseconds since the Unix epoch. */
  times: readonly string[];
  pages: Iterable<Row[]>;
}

export const FORMATS = ['jsonl', 'csv', 'xlsx'] as const;
export type Format = (typeof FORMATS)[number];

import type { tellingIn } from '../alarms/telling.ts';
import type { Language } from '../words/words.ts';
import type { Topic } from './topic.ts';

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
  /** What differs when a person asks for it. Pages that it gives have their notes and texts in words already. */
  forPeople?(reader: Reader): Partial<Sheet>;
  /** By column. Only a sheet for people has these, and what follows. */
  headings?: Map<string, string>;
  /** A workbook says its topic above the headings, and so needs none of the `captioned` columns. */
  caption?: { topic: Topic; captioned: string[] };
  decimalsOf?(column: string, row: Row): number;
}

export type Reader = ReturnType<typeof tellingIn> & { language: Language };

export const SUBJECTS = ['readings', 'tanks', 'movements', 'events', 'alarms', 'health'] as const;

export const FORMATS = ['jsonl', 'csv', 'xlsx', 'parquet'] as const;
export type Format = (typeof FORMATS)[number];

export const SPREADSHEETS = ['xlsx', 'csv'] as const;

export const CONTENT_TYPES: Record<Format, string> = {
  jsonl: 'application/jsonl; charset=utf-8',
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  parquet: 'application/vnd.apache.parquet',
};

/** What a wide export can give for a step. */
export const STATISTICS = ['min', 'mean', 'max', 'last'] as const;
export type Statistic = (typeof STATISTICS)[number];

/** Most cells repeat the one above, so the last text is kept. */
export function columnWriter<Text>(column: string, write: (cell: Cell) => Text): (row: Row) => Text {
  let [last, text]: [Cell, Text] = [undefined, write(undefined)];
  return (row) => {
    if (row[column] !== last) {
      last = row[column];
      text = write(last);
    }
    return text;
  };
}

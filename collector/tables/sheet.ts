/** The one shape into which text files and workbooks are read. */
import type { Cell } from '../input/cells.ts';
import { UsageError } from '../words/errors.ts';

export const MOST_ROWS = 100_000;

export interface Row {
  /** As an editor shows it, from 1. */
  number: number;
  /** By column from 0, left to right, without the empty ones. */
  cells: Map<number, Cell>;
}

export interface Sheet {
  file: string;
  /** Only in a workbook. */
  name?: string;
  /** Only in a text file. */
  delimiter?: string;
  /** Without the empty ones. */
  rows: Row[];
}

export function refusal({ file, name }: Pick<Sheet, 'file' | 'name'>, row: number | undefined, cause: string) {
  const place = row === undefined ? file : `${file}:${row}`;
  return new UsageError(name === undefined ? `${place}: ${cause}` : `${place}: sheet "${name}": ${cause}`);
}

export function tooManyRows(sheet: Pick<Sheet, 'file' | 'name'>) {
  return refusal(sheet, undefined, `it has more than the limit of ${MOST_ROWS.toLocaleString('en')} rows`);
}

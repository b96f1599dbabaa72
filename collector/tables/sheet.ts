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

type Source = Pick<Sheet, 'file' | 'name'>;

/** A message in the form `FILE:ROW: cause`. */
export function placed({ file, name }: Source, row: number | undefined, cause: string): string {
  const place = row === undefined ? file : `${file}:${row}`;
  return name === undefined ? `${place}: ${cause}` : `${place}: sheet "${name}": ${cause}`;
}

export const refusal = (sheet: Source, row: number | undefined, cause: string) =>
  new UsageError(placed(sheet, row, cause));

export function tooManyRows(sheet: Source) {
  return refusal(sheet, undefined, `it has more than the limit of ${MOST_ROWS.toLocaleString('en')} rows`);
}

/** A cell's number, or NaN. It may mistake a mark in thousands, so it serves to make out a layout and for no value. */
export function roughly(cell: Cell | undefined): number {
  if (typeof cell !== 'string') return cell ?? Number.NaN;
  return Number(cell.replace(/[ '’]|[.,](?=.*[.,])/g, '').replace(',', '.'));
}

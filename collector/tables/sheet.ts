/** The one shape into which text files and workbooks are read. */
import { UsageError } from '../words/errors.ts';

export const MOST_ROWS = 100_000;

/** A number only where a workbook stores one. */
export type Cell = string | number;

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

/** Evens out the ways to type one thing (³, −, kinds of space). Undefined for a cell that is blank or only a rule. */
export function cleanText(text: string): string | undefined {
  const clean = text
    .replace(/(?<=\p{L} ?)³/gu, '3')
    .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, '')
    .replace(/[−–—]/g, '-')
    .replace(/\s+/g, ' ')
    .replace(/^[ '"]+|[ '"]+$/g, '');
  return /^[-_=+ ]*$/.test(clean) ? undefined : clean;
}

/** A cell as a message shows it. */
export function quote(cell: Cell): string {
  const text = String(cell).replace(/\p{Cc}/gu, '?');
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}

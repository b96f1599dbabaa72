/**
 * Splits lines of CSV. A parser of whole files would let one stray quotation mark swallow every row after it, where
 * this costs that row alone.
 */
import type { Lines } from './lines.ts';
import { LONGEST_LINE } from './user-lines.ts';

const DELIMITERS = [';', '\t', ',', '|'] as const;
export type Delimiter = (typeof DELIMITERS)[number];

/** A title may take this many lines above the headings. */
export const HEAD_LINES = 50;
const LINES_A_CELL = 20;

/** A quoted cell, or a bare one, which may begin with a name in quotation marks. */
const patternFor = (mark: string) =>
  new RegExp(` *"((?:[^"]|"")*)" *([${mark}]|$)|(?! *"(?![^"${mark}]*"[^"]))([^${mark}]*)([${mark}]|$)`, 'y');
const CELL = new Map(DELIMITERS.map((delimiter) => [delimiter, patternFor(delimiter)]));

/** One way to read a line that may hold the headings. */
export interface Split {
  /** Its place among the lines, from 0. */
  at: number;
  delimiter: Delimiter;
  cells: string[];
}

/** Undefined if a quotation mark is opened and not closed. */
export function cellsIn(line: string, delimiter: Delimiter): string[] | undefined {
  if (!line.includes('"')) return line.split(delimiter);
  const pattern = CELL.get(delimiter) as RegExp;
  const cells: string[] = [];
  pattern.lastIndex = 0;
  for (let found = pattern.exec(line); found; found = pattern.exec(line)) {
    const [, quoted, afterQuoted, bare = '', afterBare] = found;
    cells.push(quoted?.replaceAll('""', '"') ?? bare);
    if (!afterQuoted && !afterBare) return cells;
  }
  return undefined;
}

/** Every way in which these lines have more than one cell, in order. */
export const splitsOf = (head: string[]): Split[] =>
  head
    .flatMap((line, at) =>
      line.length > LONGEST_LINE
        ? []
        : DELIMITERS.map((delimiter) => ({ at, delimiter, cells: cellsIn(line, delimiter) ?? [] })),
    )
    .filter(({ cells }) => cells.length > 1);

/**
 * The cells of the row that begins with `first`, taking more of `lines` if a cell holds line breaks. Undefined if a
 * quotation mark is opened and not closed before what looks like the next row.
 */
export function rowFrom(first: string, lines: Lines, { delimiter, cells: headings }: Split): string[] | undefined {
  const whole = cellsIn(first, delimiter);
  if (whole) return whole;
  let text = first;
  for (const [count, line] of lines.peek(LINES_A_CELL).entries()) {
    text += `\n${line}`;
    const isRow = !line.includes('"') && line.split(delimiter).length === headings.length;
    if (isRow || text.length > LONGEST_LINE || /^"?\d+[-./]\d+[-./]\d/.test(line)) break;
    const cells = cellsIn(text, delimiter);
    if (!cells) continue;
    lines.skip(count + 1);
    return cells;
  }
  return undefined;
}

const isFilled = (cell: string) => cell.trim() !== '';

/** Up to the last cell that is filled. A row is wider than its headings where a decimal comma has split a number. */
export const widthOf = (cells: string[]) => cells.findLastIndex(isFilled) + 1;

/** A blank row, a comment, or the fence around text that was copied from a page. */
export const isFiller = (line: string) => /^[\s;,|"]*$|^\s*#|^```\w*$/.test(line);

/** The row of totals that a report ends with. */
export const isTotal = (cells: string[]) =>
  /^\s*(totals?|sum|итого?|всего)(?![\p{L}\d])/iu.test(cells.find(isFilled) ?? '');

/**
 * Splits lines of CSV. A parser of whole files would let one stray quotation mark swallow every row after it, where
 * this costs that row alone.
 */
export const DELIMITERS = [';', '\t', ',', '|'] as const;
export type Delimiter = (typeof DELIMITERS)[number];

const patternFor = (delimiter: string) =>
  new RegExp(` *"((?:[^"]|"")*)" *([${delimiter}]|$)|(?! *")([^${delimiter}]*)([${delimiter}]|$)`, 'y');
const CELL = new Map(DELIMITERS.map((delimiter) => [delimiter, patternFor(delimiter)]));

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

/** Finds the header among the rows of text above some numbers. */
import type { Cell } from '../input/cells.ts';
import { type Heading, isSupported, MM_PER_UNIT, readHeading } from './headings.ts';
import type { Row } from './sheet.ts';

const TALLEST_HEADER = 5;

export interface Column extends Heading {
  index: number;
}

export interface Header {
  /** Its rows, without the titles above them. */
  rows: Row[];
  columns: Column[];
}

export const isDistance = ({ role }: Heading) => role === 'level' || role === 'ullage' || role === 'distance';
export const isVolume = ({ role }: Heading) => role === 'volume';

/** The header is the fewest of the last rows that say the most, which leaves the titles out. */
export function findHeader(textRows: Row[]): Header | undefined {
  let best: Header | undefined;
  let bestScore = 0;
  for (let height = 1; height <= Math.min(TALLEST_HEADER, textRows.length); height++) {
    const rows = textRows.slice(-height);
    if (height > 1 && isTitle(rows[0] as Row)) break;
    const { columns } = headerOf(rows);
    const [distances, volumes] = [columns.filter(isDistance), columns.filter(isVolume)];
    if (distances.length === 0 || volumes.length === 0) continue;
    const named = [distances, volumes].filter((kind) => kind.some(({ isNamed }) => isNamed)).length;
    if (named === 2) return { rows, columns };
    // A title may name what a unit alone does not, but not against that unit.
    const isConsistent = !volumes.some(({ unit = '' }) => unit in MM_PER_UNIT);
    if (isConsistent && named + 1 > bestScore) [best, bestScore] = [{ rows, columns }, named + 1];
  }
  return best;
}

/** Takes these rows for a header, whatever they say. */
export function headerOf(rows: Row[]): Header {
  const texts = new Map<number, string>();
  rows.forEach((row, at) => {
    for (const [index, cell] of spreadOver(row, rows[at + 1])) {
      texts.set(index, `${texts.get(index) ?? ''}\n${cell}`.trim());
    }
  });
  const columns = [...texts].map(([index, text]) => ({ index, ...readHeading(text) }));
  return { rows, columns: columns.sort((a, b) => a.index - b.index) };
}

/** A title states a figure, as "Capacity: 50 m3" does. Its unit is that figure's, and not a column's. */
export function isTitle({ cells }: Row): boolean {
  return [...cells.values()].some((cell) => {
    const [, figure, after = ''] = /\p{L}[\s.,:=-]*[\s:=](\d[\d .,]*)(\p{L}[\p{L}\d. ]*)/u.exec(String(cell)) ?? [];
    // "Объём, 1000 л" is a heading in thousands.
    if (figure === undefined || /, ?10+ ?\p{L}/u.test(String(cell))) return false;
    const { unit, isNamed } = readHeading(after);
    return isSupported(unit) && !isNamed;
  });
}

/** A volume's heading that is merged over several tanks or grades is kept in the first cell only, but heads them all. */
function spreadOver({ cells }: Row, below: Row | undefined): Map<number, Cell> {
  const isLabel = (index: number) => {
    const cell = below?.cells.get(index);
    if (cell === undefined) return false;
    const { role, unit, leftover } = readHeading(String(cell));
    return role === 'other' && !unit && !leftover && !/примеч|note|remark|comment|коэф|coef/i.test(String(cell));
  };
  const spread = new Map(cells);
  for (const [first, cell] of cells) {
    if (!isLabel(first) || !isVolume(readHeading(String(cell)))) continue;
    for (let index = first + 1; !cells.has(index) && isLabel(index); index++) spread.set(index, cell);
  }
  return spread;
}

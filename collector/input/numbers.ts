/** Numbers as people write them: decimal commas or points, and spaces, commas or points in thousands. */
import { type Cell, quote } from './cells.ts';

export type Mark = '.' | ',';

const NOTATIONS: Record<Mark, RegExp> = {
  '.': /^[-+]?(?:\d+|[1-9]\d{0,2}(?:[ '’]\d{3})+|[1-9]\d{0,2}(?:,\d{3})+|(?=\.))(?:\.\d+)?(?:e[-+]?\d+)?$/i,
  ',': /^[-+]?(?:\d+|[1-9]\d{0,2}(?:[ '’]\d{3})+|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?(?:e[-+]?\d+)?$/i,
};

export function isNumber(cell: Cell | undefined): boolean {
  if (typeof cell !== 'string') return cell !== undefined;
  return NOTATIONS['.'].test(cell) || NOTATIONS[','].test(cell);
}

/** True of a mistyped number too, which must be refused rather than passed over as text. */
export function resemblesNumber(cell: Cell | undefined): boolean {
  return cell !== undefined && /^[-+]?[.,]?\d/.test(String(cell)) && !/\p{L}{3}/u.test(String(cell));
}

/** Whether two filled cells running pass the test, as a level and its volume do. */
export function hasPair(cells: Iterable<Cell>, test: (cell: Cell) => boolean): boolean {
  let previous = false;
  for (const cell of cells) {
    const current = test(cell);
    if (previous && current) return true;
    previous = current;
  }
  return false;
}

/** Reads the numbers of one table, settling the likes of 1,234 by how the others are written. */
export class NumberReader {
  private readonly decimalMarks = new Set<Mark>();
  private readonly thousandsMarks = new Set<Mark>();

  constructor(rows: { cells: { values(): Iterable<Cell> } }[]) {
    for (const { cells } of rows) {
      for (const cell of cells.values()) if (typeof cell === 'string') this.learnFrom(cell);
    }
  }

  /** `assumed` are the marks to take for decimal ones when no number in the table shows what they are. */
  read(cell: Cell, assumed: Mark[]): number | { problem: string } {
    if (typeof cell === 'number') return cell;
    const withPoint = parse(cell, '.');
    const withComma = parse(cell, ',');
    if (withPoint === undefined || withComma === undefined || withPoint === withComma) {
      return withPoint ?? withComma ?? { problem: `${quote(cell)} is not a number` };
    }
    const decimalMark = this.decimalMarkFor(cell.includes(',') ? ',' : '.', assumed);
    if (decimalMark) return decimalMark === '.' ? withPoint : withComma;
    const [small, large] = [Math.min(withPoint, withComma), Math.max(withPoint, withComma)];
    const fix = `write the numbers without a thousands mark, or this one as ${cell}0 if it is a fraction`;
    return { problem: `${quote(cell)} could be ${small} or ${large}; ${fix}` };
  }

  private learnFrom(text: string): void {
    const isPoint = NOTATIONS['.'].test(text);
    if (isPoint === NOTATIONS[','].test(text)) return;
    const decimalMark = isPoint ? '.' : ',';
    if (text.includes(decimalMark)) this.decimalMarks.add(decimalMark);
    if (text.includes(other(decimalMark))) this.thousandsMarks.add(other(decimalMark));
  }

  /** The notation of a number whose only mark stands before three digits. */
  private decimalMarkFor(mark: Mark, assumed: Mark[]): Mark | undefined {
    if (this.thousandsMarks.has(mark)) return this.decimalMarks.has(mark) ? undefined : other(mark);
    if (this.decimalMarks.has(mark)) return mark;
    if (this.decimalMarks.has(other(mark))) return undefined;
    return assumed.includes(mark) ? mark : undefined;
  }
}

function other(mark: Mark): Mark {
  return mark === '.' ? ',' : '.';
}

function parse(text: string, decimalMark: Mark): number | undefined {
  if (!NOTATIONS[decimalMark].test(text)) return undefined;
  return Number(text.replace(/[ '’]/g, '').replaceAll(other(decimalMark), '').replace(',', '.'));
}

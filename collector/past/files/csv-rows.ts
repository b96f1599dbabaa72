/** Reads the rows of a CSV file, whether `export` wrote it or some other system. */

import { cleanText, quote } from '../../input/cells.ts';
import {
  cellsIn,
  type Delimiter,
  HEAD_LINES,
  isTotal,
  rowFrom,
  type Split,
  splitsOf,
  widthOf,
} from '../../input/csv.ts';
import type { Lines } from '../../input/lines.ts';
import { type Mark, NumberReader } from '../../input/numbers.ts';
import { type LevelUnit, MM_PER_UNIT } from '../../tables/headings.ts';
import type { Tank } from '../../tanks/tank.ts';
import { UsageError } from '../../words/errors.ts';
import { refuseRow } from './bad-row.ts';
import { exportedRow, type FileRow, refuseOtherExports } from './exported-rows.ts';
import {
  isPlain,
  levelUnitIn,
  levelUnitOf,
  type PlainColumns,
  type PlainOptions,
  plainColumnsIn,
  plainHeading,
} from './plain-columns.ts';
import { PlainRows } from './plain-rows.ts';

/** From so many rows it is learnt how the numbers are written. */
const SAMPLE_LINES = 500;
const EXPORTED = ['time', 'bus', 'device', 'channel', 'quantity', 'value', 'unit', 'quality', 'reason', 'source'];

interface Header extends Split {
  /** Absent if the file is an export. */
  plain?: PlainColumns;
}

export class CsvRows {
  /** How the file is understood, where that was not plain from the options. */
  readonly notes: string[] = [];
  readonly timeHeading: string;
  /** The dates of the first rows, as they are written. */
  readonly firstTimes: string[];

  private readonly header: Header;
  private readonly headerLine?: string;
  private readonly rowsIn: (cells: string[]) => FileRow[];

  constructor(
    private readonly lines: Lines,
    options: PlainOptions,
    tanks: Tank[],
    busOf: Map<string, string>,
  ) {
    const head = lines.peek(HEAD_LINES);
    this.header = headerIn(head, options);
    const { at, cells, plain } = this.header;
    // Columns that are named by their numbers need no headings.
    const isData = plain !== undefined && /^\s*\d/.test(cells[plain.time] ?? '');
    this.headerLine = isData ? undefined : head[at];
    this.timeHeading = plain && !isData ? (cells[plain.time] ?? '') : '';
    lines.skip(isData ? at : at + 1);
    const dateAt = plain ? (plain.date ?? plain.time) : cells.findIndex((cell) => plainHeading(cell).endsWith('time'));
    this.firstTimes = this.sample().map((row) => row[dateAt]?.trim() ?? '');
    if (!plain) {
      this.rowsIn = this.exportedRows(busOf);
      return;
    }
    const unit = levelUnitOf(isData ? '' : (cells[plain.level] ?? ''), this.unitBelow(plain.level, options.levelUnit));
    const numberIn = this.numberReader([plain.level, plain.water, plain.temperature, plain.density], unit);
    const rows = new PlainRows(
      { columns: plain, millimetres: MM_PER_UNIT[unit], tank: options.tank, numberIn },
      tanks,
      busOf,
    );
    this.rowsIn = (row) => rows.read(row);
    if (!isData) this.notes.push(`the level is taken from ${quote(cells[plain.level] ?? '')}, in ${unit}`);
  }

  read(line: string): FileRow[] {
    if (line === this.headerLine) return [];
    const cells = rowFrom(line, this.lines, this.header) ?? refuseRow('a quotation mark is opened and not closed');
    if (isTotal(cells) && !/\d/.test(cells[this.header.plain?.time ?? -1] ?? '')) return [];
    const width = widthOf(this.header.cells);
    if (widthOf(cells) > width) refuseRow(`it has ${cells.length} cells, where the first row has ${width}`);
    return this.rowsIn(cells);
  }

  private sample(): string[][] {
    return this.lines.peek(SAMPLE_LINES).map((line) => cellsIn(line, this.header.delimiter) ?? []);
  }

  /** Takes the row of units that some loggers write under the headings. */
  private unitBelow(place: number, given?: LevelUnit): LevelUnit | undefined {
    const [line = ''] = this.lines.peek(1);
    const cell = cellsIn(line, this.header.delimiter)?.[place] ?? '';
    const unit = levelUnitIn(cell.replace(/[()[\]]/g, ''));
    if (!unit) return given;
    if (given && given !== unit) throw new UsageError(`the level is in ${unit}, but --level-unit is ${given}`);
    this.lines.skip(1);
    return unit;
  }

  private exportedRows(busOf: Map<string, string>): CsvRows['rowsIn'] {
    const headings = this.header.cells.map(plainHeading);
    const places = EXPORTED.map((name) =>
      headings.indexOf(name === 'time' && !headings.includes(name) ? 'local_time' : name),
    );
    const numberIn = this.numberReader([headings.indexOf('value')]);
    const least = Math.max(headings.indexOf('value'), headings.indexOf('quality'), headings.indexOf('unit')) + 1;
    return (cells) => {
      if (cells.length < least) refuseRow('it is cut short');
      const texts = places.map((place, at) => unguarded(cells[place] ?? '', EXPORTED[at] === 'reason'));
      const [time, bus, device, channel, quantity, number, unit, quality, reason, source] = texts;
      const value = number && quality !== 'bad' ? numberIn(number) : undefined;
      return [exportedRow({ time, bus, device, channel, quantity, value, unit, quality, reason, source }, busOf)];
    };
  }

  private numberReader(places: (number | undefined)[], unit?: LevelUnit): (cell: string) => number {
    const { delimiter } = this.header;
    // A length may be followed by the unit that it is known to be in.
    const plain = (cell: string) => {
      const text = cleanText(cell) ?? cell;
      const [, number = text, suffix = ''] = /^(.*\d) ?(\p{L}+)$/u.exec(text) ?? [];
      return unit && levelUnitIn(suffix) === unit ? number : text;
    };
    const sample = this.sample().map((cells) => ({ cells: places.map((place) => plain(cells[place ?? -1] ?? '')) }));
    const numbers = new NumberReader(sample);
    // Where no other number shows what the mark in 4.000 is, the delimiter does. No tank is thousands of metres high.
    const byDelimiter: Partial<Record<Delimiter, Mark[]>> = unit === 'm' ? {} : { ',': ['.'], ';': [','] };
    const decimalMarks = byDelimiter[delimiter] ?? ['.', ','];
    return (cell) => {
      const number = numbers.read(/^[-\d.,]+$/.test(cell) ? cell : plain(cell), decimalMarks);
      return typeof number === 'number' ? number : refuseRow(number.problem);
    };
  }
}

/** Takes off the apostrophe that keeps a spreadsheet from running a text as a formula. */
function unguarded(cell: string, keepsSpaces: boolean): string {
  const text = keepsSpaces && cell.trim() ? cell : cell.trim();
  return text[0] === "'" && /^'[=+\-@\t\r\n]/.test(text) ? text.slice(1) : text;
}

function headerIn(head: string[], options: PlainOptions): Header {
  let nearest: { width: number; lacks: string } | undefined;
  for (const header of splitsOf(head)) {
    const headings = header.cells.map(plainHeading);
    if (!isPlain(options)) {
      refuseOtherExports(headings);
      const hasTime = headings.includes('time') || headings.includes('local_time');
      if (hasTime && ['device', 'quantity', 'value'].every((name) => headings.includes(name))) return header;
    }
    const plain = plainColumnsIn(header.cells, options);
    if (!('lacks' in plain)) return { ...header, plain };
    if (headings.length > (nearest?.width ?? 0)) nearest = { width: headings.length, lacks: plain.lacks };
  }
  if (!nearest) throw new UsageError('it is neither JSON Lines nor CSV');
  const { lacks } = nearest;
  const orTank = lacks === 'tank' ? ', or --tank if it is all of one tank' : '';
  throw new UsageError(`no column is found for the ${lacks}; give its heading or number as --${lacks}-column${orTank}`);
}

/** Reads CSV and TXT files, whatever stands between their columns. */
import { CsvError, type Info, parse } from 'csv-parse/sync';
import { type Cell, cleanText } from '../input/cells.ts';
import { hasPair, isNumber } from '../input/numbers.ts';
import { decodeText } from '../input/user-files.ts';
import { MOST_ROWS, type Row, refusal, type Sheet, tooManyRows } from './sheet.ts';

/** In order of preference: a comma or a space may also be part of a number. */
const DELIMITERS = { ';': 'semicolons', '\t': 'tabs', '~': 'tildes', '|': 'bars', ' ': 'spaces', ',': 'commas' };
type Delimiter = keyof typeof DELIMITERS;

const SAMPLE_LINES = 300;
const LONGEST_LINE = 20_000;

export function readTextSheet(bytes: Buffer, file: string): { sheet: Sheet; notes: string[] } {
  const { text, guessed } = decodeText(bytes, file);
  // DOS programs end a file with Ctrl-Z.
  const lines = text
    .replace('\x1a', '')
    .trimEnd()
    .split('\n', MOST_ROWS + 1);
  if (lines.length > MOST_ROWS) throw tooManyRows({ file });
  if (/^\s*(<[?!a-z]|\{\\rtf)/i.test(text.slice(0, 100))) {
    throw refusal({ file }, undefined, 'it is a web page or a document; save the table as XLSX or CSV');
  }
  const longLine = lines.findIndex((line) => line.length > LONGEST_LINE);
  if (longLine >= 0) throw refusal({ file }, longLine + 1, 'the line is too long to be a row of a table');

  const delimiter = detectDelimiter(lines.slice(0, SAMPLE_LINES));
  const rows = delimiter === ' ' ? splitAtSpaces(lines) : splitAsCsv(lines, delimiter, file);
  const unicode = bytes.includes(0) ? 'UTF-16' : 'UTF-8';
  return {
    sheet: { file, delimiter, rows: rows.filter(({ cells }) => cells.size > 0) },
    notes: [`encoding: ${guessed ? `${guessed} (assumed)` : unicode}`, `delimiter: ${DELIMITERS[delimiter]}`],
  };
}

/** The delimiter that makes the most lines into rows of numbers. */
function detectDelimiter(lines: string[]): Delimiter {
  const bestBy = (isNumeric: (cells: Cell[]) => boolean) =>
    (Object.keys(DELIMITERS) as Delimiter[])
      .map((delimiter) => ({
        delimiter,
        score: lines.filter((line) => isNumeric([...cellsOf(splitLine(line, delimiter)).values()])).length,
      }))
      .reduce((best, each) => (each.score > best.score ? each : best));
  const sideBySide = bestBy((cells) => hasPair(cells, isNumber));
  const apart = bestBy((cells) => cells.filter(isNumber).length > 1);
  // With text between the columns, a decimal comma is all that has a number on each side.
  const isSplitNumber = sideBySide.delimiter === ',' && apart.delimiter !== ' ' && apart.score >= sideBySide.score;
  const isApart = isSplitNumber || apart.score > 2 * sideBySide.score;
  return (isApart ? apart : sideBySide).delimiter;
}

/** Enough to tell delimiters apart. Where columns are set apart by several spaces, a single one is part of a cell. */
function splitLine(line: string, delimiter: Delimiter): string[] {
  if (delimiter !== ' ') return line.replace(/"[^"]*"/g, (field) => field.replaceAll(delimiter, '')).split(delimiter);
  const trimmed = line.trim();
  return trimmed.split(/\s\s|\t/.test(trimmed) ? /\s{2,}|\t/ : ' ');
}

function splitAtSpaces(lines: string[]): Row[] {
  return lines.map((line, index) => ({ number: index + 1, cells: cellsOf(splitLine(line, ' ')) }));
}

function splitAsCsv(lines: string[], delimiter: Delimiter, file: string): Row[] {
  const rows: Row[] = [];
  const keep = (fields: string[], info: Info) => {
    rows.push({ number: info.lines, cells: cellsOf(fields) });
    return null;
  };
  try {
    parse(lines.join('\n'), { delimiter, relax_column_count: true, relax_quotes: true, on_record: keep });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw refusal({ file }, (rows.at(-1)?.number ?? 0) + 1, 'a quotation mark is opened and not closed');
  }
  return rows;
}

function cellsOf(fields: string[]): Map<number, Cell> {
  const cells = new Map<number, Cell>();
  fields.forEach((field, column) => {
    const text = field && cleanText(field);
    if (text) cells.set(column, text);
  });
  return cells;
}

/** How a worksheet's rows and cells look: plain for programs, or ruled and headed for people. */
import { DAY } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';
import type { Language } from '../words/words.ts';
import { type Cell, columnWriter, type Row, type Sheet } from './sheet.ts';

export interface Layout {
  /** The XML within `styleSheet`. */
  styles: string;
  /** Its number follows. */
  sheetName: string;
  /** In characters. */
  widths: number[];
  /** The rows down to the headings. */
  head: string;
  headRows: number;
  row(row: Row): string;
}

export interface ForPeople {
  language: Language;
  caption: string[];
}

/** Excel counts days from 30 December 1899. */
const UNIX_EPOCH_DAY = 25_569;
const ISO_DATE = 'yyyy-mm-dd hh:mm:ss';

/** Places in `cellXfs`. A number with decimals has the style `decimals` plus their count. */
const STYLE = { date: 1, caption: 2, heading: 3, ruled: 4, decimals: 5 };
const WIDTHS: Record<string, number> = { tank: 26, product: 18, quantity: 24, measure: 24, unit: 9, alarm: 40 };
const PROSE = ['note', 'reason', 'text', 'comment'];
/** In points. A row that wraps is given its height, as not every spreadsheet works one out. */
const LINE_HEIGHT = 15;
/** Excel allows a row 409 points. */
const MOST_LINES = 27;
/** The share of a column's width that wrapped text takes up. */
const FILLED = 0.8;

export function plainLayout({ columns, times }: Sheet, zone: Zone): Layout {
  const writers = columns.map((column) =>
    columnWriter(column, (value) => (times.includes(column) ? date(value, zone) : cell(value))),
  );
  return {
    styles: stylesOf([ISO_DATE], ['<xf numFmtId="164" applyNumberFormat="1"/>']),
    sheetName: 'Sheet',
    widths: columns.map((column) => (times.includes(column) ? 20 : Math.max(14, column.length + 2))),
    head: `<row>${columns.map((column) => cell(column)).join('')}</row>`,
    headRows: 1,
    row: (row) => `<row>${writers.map((write) => write(row)).join('')}</row>`,
  };
}

export function readableLayout(sheet: Sheet, zone: Zone, { language, caption }: ForPeople): Layout {
  const { columns, times, decimalsOf } = sheet;
  const headings = columns.map((column) => sheet.headings?.get(column) ?? column);
  const widths = columns.map((column) =>
    times.includes(column) ? 20 : PROSE.includes(column) ? 45 : (WIDTHS[column] ?? 15),
  );
  const rowOf = (values: Cell[], cells: string[]) => {
    const linesOf = (value: Cell, index: number) =>
      typeof value === 'string' ? Math.ceil(value.length / (FILLED * (widths[index] ?? 1))) : 1;
    const lines = Math.min(MOST_LINES, Math.max(...values.map(linesOf)));
    return `<row${lines > 1 ? ` ht="${LINE_HEIGHT * lines}" customHeight="1"` : ''}>${cells.join('')}</row>`;
  };
  const write = (column: string, row: Row) => {
    const value = row[column];
    if (typeof value === 'number' && times.includes(column)) return date(value, zone);
    return cell(
      value,
      typeof value === 'number' && decimalsOf ? STYLE.decimals + decimalsOf(column, row) : STYLE.ruled,
    );
  };
  const ruled = (more: string, alignment = '') =>
    `<xf borderId="1" applyBorder="1" applyAlignment="1" ${more}><alignment vertical="top" ${alignment}/></xf>`;
  const formatted = (index: number) => ruled(`numFmtId="${164 + index}" applyNumberFormat="1"`);
  const isRussian = language === 'ru';
  const numbers = ['#,##0', '#,##0.0', '#,##0.00', '#,##0.000'];
  return {
    styles: stylesOf(
      [isRussian ? String.raw`dd\.mm\.yyyy hh:mm:ss` : ISO_DATE, ...numbers],
      [
        formatted(0),
        '<xf fontId="1" applyFont="1"/>',
        ruled('fontId="1" applyFont="1"', 'horizontal="center" wrapText="1"'),
        ruled('', 'wrapText="1"'),
        ...numbers.map((_, decimals) => formatted(1 + decimals)),
      ],
    ),
    sheetName: isRussian ? 'Лист' : 'Sheet',
    widths,
    head: [
      ...caption.map((line) => `<row>${cell(line, STYLE.caption)}</row>`),
      rowOf(
        headings,
        headings.map((text) => cell(text, STYLE.heading)),
      ),
    ].join(''),
    headRows: caption.length + 1,
    row: (row) =>
      rowOf(
        columns.map((column) => row[column]),
        columns.map((column) => write(column, row)),
      ),
  };
}

/** Number formats count from 164. The second font is bold, and the second border is all round. */
function stylesOf(formats: string[], cells: string[]): string {
  const list = (name: string, items: string[]) => `<${name} count="${items.length}">${items.join('')}</${name}>`;
  const sides = ['left', 'right', 'top', 'bottom'].map((side) => `<${side} style="thin"/>`);
  return [
    list(
      'numFmts',
      formats.map((code, index) => `<numFmt numFmtId="${164 + index}" formatCode="${code}"/>`),
    ),
    list(
      'fonts',
      ['', '<b/>'].map((weight) => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`),
    ),
    list(
      'fills',
      ['none', 'gray125'].map((type) => `<fill><patternFill patternType="${type}"/></fill>`),
    ),
    list('borders', ['<border/>', `<border>${sides.join('')}</border>`]),
    list('cellStyleXfs', ['<xf/>']),
    list('cellXfs', ['<xf/>', ...cells]),
  ].join('');
}

function date(time: Cell, zone: Zone): string {
  return typeof time === 'number' ? cell(UNIX_EPOCH_DAY + (time + zone.offsetAt(time)) / DAY, STYLE.date) : '<c/>';
}

/** An inline string is never taken for a formula. */
function cell(value: Cell, style?: number): string {
  const open = style ? `<c s="${style}"` : '<c';
  if (typeof value === 'number') return `${open}><v>${value}</v></c>`;
  if (!value) return `${open}/>`;
  const text = value
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\t\n]|[\ufffe\uffff]/gu, '\ufffd');
  return `${open} t="inlineStr"><is><t>${text}</t></is></c>`;
}

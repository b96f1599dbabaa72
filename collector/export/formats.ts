import { Readable } from 'node:stream';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Zone } from '../zone.ts';
import type { Cell, Format, Row, Sheet } from './sheet.ts';
import { xlsxStream } from './xlsx.ts';

export interface Style {
  format: Format;
  zone: Zone;
  /** Whose Excel a CSV file is for. */
  locale: 'en' | 'ru';
}

/** Reads the pages only as fast as the stream is read. */
export function render(sheet: Sheet, style: Style): Readable {
  if (style.format === 'xlsx') return xlsxStream(sheet, style.zone);
  const { head, line } = style.format === 'csv' ? csv(sheet, style) : jsonLines(sheet);
  async function* text() {
    if (head) yield head;
    for (const page of sheet.pages) {
      if (page.length > 0) yield page.map(line).join('');
      await letOthersRun();
    }
  }
  return Readable.from(text(), { objectMode: false });
}

/** Many rows in a row share a time, so the last result is kept. */
function remembering(format: (time: number) => string): (time: Cell) => string {
  let [lastTime, lastText] = [Number.NaN, ''];
  return (time) => {
    if (time !== lastTime) [lastTime, lastText] = [Number(time), format(Number(time))];
    return lastText;
  };
}

function jsonLines({ columns, times }: Sheet) {
  const iso = remembering((time) => new Date(time).toISOString());
  const line = (row: Row) => {
    const shown: Row = {};
    for (const column of columns)
      shown[column] = times.includes(column) && row[column] !== undefined ? iso(row[column]) : row[column];
    return `${JSON.stringify(shown)}\n`;
  };
  return { head: '', line };
}

/**
 * Excel takes its delimiter and decimal mark from the system, so no one file suits both locales; it needs the byte-order
 * mark to see UTF-8. It does not read ISO 8601 either, so each time comes again at the end in a form that it does.
 */
function csv({ columns, times }: Sheet, { zone, locale }: Style) {
  const isRussian = locale === 'ru';
  const delimiter = isRussian ? ';' : ',';
  const iso = remembering((time) => zone.iso(time));
  const local = remembering((time) =>
    isRussian ? zone.plain(time).replace(/^(\d+)-(\d+)-(\d+)/, '$3.$2.$1') : zone.plain(time),
  );
  const cell = (value: Cell) => {
    if (typeof value !== 'string') return isRussian ? String(value ?? '').replace('.', ',') : (value ?? '');
    // A spreadsheet would run this as a formula.
    const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
    return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const line = (row: Row) => {
    const cells = columns.map((column) =>
      times.includes(column) && row[column] !== undefined ? iso(row[column]) : cell(row[column]),
    );
    for (const column of times) cells.push(row[column] === undefined ? '' : local(row[column]));
    return `${cells.join(delimiter)}\n`;
  };
  return { head: `\uFEFF${[...columns, ...times.map((column) => `local_${column}`)].join(delimiter)}\n`, line };
}

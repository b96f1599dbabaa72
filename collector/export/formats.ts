import { Readable } from 'node:stream';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { iso as isoInUtc } from '../time/iso-time.ts';
import type { Zone } from '../time/zone.ts';
import { type Cell, columnWriter, type Format, type Row, type Sheet } from './sheet.ts';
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
  if (style.format === 'parquet') return Readable.from(parquet(sheet), { objectMode: false });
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

/** Its library is loaded only when it is needed. */
async function* parquet(sheet: Sheet) {
  yield* (await import('./parquet.ts')).parquetChunks(sheet);
}

function jsonLines({ columns, times }: Sheet) {
  const isoOf = (time: Cell) => (typeof time === 'number' ? isoInUtc(time) : undefined);
  const writers = columns.map((column) => {
    const key = `${JSON.stringify(column)}:`;
    return columnWriter(column, (cell) => {
      const value = times.includes(column) ? isoOf(cell) : cell;
      return value === undefined ? '' : `,${key}${JSON.stringify(value)}`;
    });
  });
  const line = (row: Row) =>
    `{${writers
      .map((write) => write(row))
      .join('')
      .slice(1)}}\n`;
  return { head: '', line };
}

/**
 * Excel takes its delimiter and decimal mark from the system, so no one file suits both locales; it needs the byte-order
 * mark to see UTF-8. It does not read ISO 8601 either, so each time comes again at the end in a form that it does.
 */
function csv({ columns, times, added = [] }: Sheet, { zone, locale }: Style) {
  const isRussian = locale === 'ru';
  const delimiter = isRussian ? ';' : ',';
  const iso = (time: Cell) => (typeof time === 'number' ? zone.iso(time) : '');
  const local = (time: Cell) => {
    const plain = typeof time === 'number' ? zone.plain(time) : '';
    return isRussian ? plain.replace(/^(\d+)-(\d+)-(\d+)/, '$3.$2.$1') : plain;
  };
  const cell = (value: Cell) => {
    if (typeof value !== 'string') return isRussian ? String(value ?? '').replace('.', ',') : String(value ?? '');
    // A spreadsheet would run this as a formula.
    const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
    return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const fields = [columns.filter((column) => !added.includes(column)), added].flatMap((part) => [
    ...part.map((name) => ({ name, write: columnWriter(name, times.includes(name) ? iso : cell) })),
    ...times
      .filter((name) => part.includes(name))
      .map((name) => ({ name: `local_${name}`, write: columnWriter(name, local) })),
  ]);
  const writers = fields.map(({ write }) => write);
  const line = (row: Row) => `${writers.map((write) => write(row)).join(delimiter)}\n`;
  return {
    head: `\uFEFF${fields.map(({ name }) => cell(name)).join(delimiter)}\n`,
    line,
  };
}

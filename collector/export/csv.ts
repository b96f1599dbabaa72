import type { Zone } from '../time/zone.ts';
import type { Language } from '../words/words.ts';
import { type Cell, columnWriter, type Row, type Sheet } from './sheet.ts';

/** A spreadsheet would run this as a formula. */
const FORMULA = /^[=+\-@\t\r]/;
/** And would make a date or another number of a name such as 1-2, 3.1 or 007. */
const NUMBER_LIKE = /^(\d+([-./:,e]\d+)+|0\d+)$/i;

/**
 * Excel takes its delimiter and decimal mark from the system, so no one file suits both locales; it needs the byte-order
 * mark to see UTF-8. It does not read ISO 8601 either, so each time comes again at the end in a form that it does. A
 * file for people has only that form.
 */
export function csv({ columns, times, added = [], headings }: Sheet, zone: Zone, locale: Language) {
  const isRussian = locale === 'ru';
  const delimiter = isRussian ? ';' : ',';
  const iso = (time: Cell) => (typeof time === 'number' ? zone.iso(time) : '');
  const local = (time: Cell) => {
    const plain = typeof time === 'number' ? zone.plain(time) : '';
    return isRussian ? plain.replace(/^(\d+)-(\d+)-(\d+)/, '$3.$2.$1') : plain;
  };
  const quoted = (text: string) => (/[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const cell = (value: Cell) => {
    if (typeof value === 'string')
      return quoted(FORMULA.test(value) || (headings && NUMBER_LIKE.test(value)) ? `'${value}` : value);
    const number = isRussian ? String(value ?? '').replace('.', ',') : String(value ?? '');
    // LibreOffice offers to split at commas as well as semicolons, which would tear a decimal in two.
    return headings ? quoted(number) : number;
  };
  const field = (heading: string, column: string, write: (cell: Cell) => string) => ({
    heading,
    write: columnWriter(column, write),
  });
  const fields = headings
    ? columns.map((name) => field(headings.get(name) ?? name, name, times.includes(name) ? local : cell))
    : [columns.filter((column) => !added.includes(column)), added].flatMap((part) => [
        ...part.map((name) => field(name, name, times.includes(name) ? iso : cell)),
        ...times.filter((name) => part.includes(name)).map((name) => field(`local_${name}`, name, local)),
      ]);
  const writers = fields.map(({ write }) => write);
  return {
    head: `\uFEFF${fields.map(({ heading }) => cell(heading)).join(delimiter)}\n`,
    line: (row: Row) => `${writers.map((write) => write(row)).join(delimiter)}\n`,
  };
}

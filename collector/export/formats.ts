import { Readable } from 'node:stream';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { AlarmConfig } from '../alarms/settings.ts';
import { type Naming, namingOf, tellingIn } from '../alarms/telling.ts';
import { iso as isoInUtc } from '../time/iso-time.ts';
import type { Zone } from '../time/zone.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { Language } from '../words/words.ts';
import { csv } from './csv.ts';
import { readableSheet } from './readable.ts';
import { type Cell, columnWriter, type Format, type Row, type Sheet, SPREADSHEETS } from './sheet.ts';
import { captionOf } from './topic.ts';
import { xlsxStream } from './xlsx.ts';

export interface Style {
  format: Format;
  zone: Zone;
  /** Whose Excel a CSV file is for, and the language of a file for people. */
  locale: Language;
  /** Given for a file that a person is to read. */
  names?: Naming & { site?: string };
}

/** What is asked of a file, on the command line and over HTTP alike. */
export interface Wish {
  format?: Format;
  locale?: Language;
  readable?: boolean;
}

export interface NamedSite {
  site: { name?: string; language: Language };
  tanks?: Naming['tanks'];
  alarms?: AlarmConfig[];
}

/** Plain data, which a thread can be given. */
export function styleOf(
  { readable, format = readable ? 'csv' : 'jsonl', locale }: Wish,
  { site, tanks, alarms }: NamedSite,
) {
  if (readable && !SPREADSHEETS.some((one) => one === format)) throw new UsageError(phrase('readable_format'));
  const names = readable ? { site: site.name, ...namingOf({ tanks, alarms }) } : undefined;
  return { format, locale: locale ?? site.language, names };
}

/** Reads the pages only as fast as the stream is read. */
export function render(given: Sheet, style: Style): Readable {
  const { names, locale: language, zone } = style;
  const sheet = names ? readableSheet(given, { language, ...tellingIn(language, names) }) : given;
  if (style.format === 'xlsx') {
    const { topic, captioned = [] } = sheet.caption ?? {};
    const caption = topic ? [...(names?.site ? [names.site] : []), ...captionOf(topic, language, zone)] : [];
    const columns = sheet.columns.filter((column) => !captioned.includes(column));
    return xlsxStream({ ...sheet, columns }, zone, undefined, names && { language, caption });
  }
  if (style.format === 'parquet') return Readable.from(parquet(sheet), { objectMode: false });
  const { head, line } = style.format === 'csv' ? csv(sheet, zone, language) : jsonLines(sheet);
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

/**
 * One column a series. A cell has no room for a quality, so it holds only a good value, and the row's `note` tells of
 * the rest. Nothing is carried down from an earlier row, where it would pass for fresh.
 */

import { groupBy } from '../platform/group-by.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { meanOf, type Period, QUALITIES, type StoredSeries } from '../storage/history/series.ts';
import type { Zone } from '../time/zone.ts';
import { UsageError } from '../words/errors.ts';
import { cellWords, headingOf } from '../words/headings.ts';
import { inEnglish, type Phrase, phrase, worded } from '../words/phrase.ts';
import { storedText } from './readable.ts';
import { rollupPages } from './rollup-pages.ts';
import type { Reader, Row, Sheet, Statistic } from './sheet.ts';

export interface WideQuestion {
  series: StoredSeries[];
  period: Period;
  /** Raw without it. */
  step?: number;
  statistic?: Statistic;
  /** An uncertain value stays in its cell, and is still noted. */
  keepUncertain?: boolean;
}

/** Excel has 16,384 columns. */
const MOST_SERIES = 16_000;
/** A cell of Excel's holds 32,767 characters. */
const MOST_NOTES = 50;
const CELLS_A_PAGE = 100_000;

interface Value {
  time: number;
  column: string;
  value: number | null;
  /** Why it is not good. */
  doubt?: Phrase;
}

/** How the notes are put: for a program, or for a person. */
interface Saying {
  column(name: string): string;
  note(note: Phrase): string;
}

export function wideSheet(history: HistoryReader, question: WideQuestion, zone: Zone): Sheet {
  const { series, period, step, statistic = 'mean', keepUncertain = false } = question;
  const alike = groupBy(series, ({ owner }) => owner);
  const needsBus = ({ kind, owner, bus }: StoredSeries) =>
    kind === 'health' || (alike.get(owner) ?? []).some((other) => other.bus !== bus);
  const names = columnNames(series, needsBus, step ? statistic : undefined);
  const columns = [...new Set(names.values())];
  if (columns.length > MOST_SERIES) throw new UsageError(phrase('export_too_wide', columns.length, MOST_SERIES));

  function* samples(word: (reason: string) => string): Generator<Value[]> {
    for (const page of history.samples([...names.keys()], period)) {
      yield page.map(({ time, series: id, value, quality, reason }) => {
        const doubt =
          quality > 0
            ? phrase('wide_quality', QUALITIES[quality] === 'bad', reason ? word(reason) : undefined)
            : undefined;
        return { time, column: names.get(id) ?? '', value, doubt };
      });
    }
  }

  function* steps(length: number): Generator<Value[]> {
    for (const page of rollupPages(history, names, period, length, zone)) {
      yield page.flatMap(({ time, rollups }) =>
        [...rollups].map(([column, rollup]) => {
          const { count, uncertain } = rollup;
          const doubt = uncertain > 0 ? phrase('wide_samples_uncertain', uncertain, count) : undefined;
          return { time, column, value: statistic === 'mean' ? meanOf(rollup) : rollup[statistic], doubt };
        }),
      );
    }
  }

  const pages = (word: (reason: string) => string, say: Saying) =>
    rowPages(step ? steps(step) : samples(word), CELLS_A_PAGE / columns.length, keepUncertain, say);
  return {
    columns: ['time', ...columns, 'note'],
    times: ['time'],
    pages: pages(String, { column: String, note: inEnglish }),
    forPeople(reader) {
      const shown = step ? statistic : undefined;
      const headings = new Map(
        series.map((one) => [names.get(one.id) ?? '', headingFor(one, needsBus(one), reader, shown)]),
      );
      const word = (reason: string) => storedText(reason, reader);
      const column = (name: string) => headings.get(name) ?? name;
      return { headings, pages: pages(word, { column, note: (note) => worded(note, reader.language) }) };
    },
  };
}

/**
 * By series, in the order of the columns. A tank's figure keeps its column when its product or basis changes. A device's
 * bus is named only where that tells two apart.
 */
function columnNames(
  series: StoredSeries[],
  needsBus: (one: StoredSeries) => boolean,
  statistic?: Statistic,
): Map<number, string> {
  const { compare } = new Intl.Collator('en', { numeric: true });
  const sorted = series.toSorted(
    (one, other) => compare(one.owner, other.owner) || compare(one.bus, other.bus) || one.channel - other.channel,
  );
  return new Map(
    sorted.map((one) => {
      const { id, kind, bus, owner, channel, quantity, unit } = one;
      const place = [needsBus(one) && bus, owner, kind === 'reading' && String(channel), quantity]
        .filter(Boolean)
        .join('/');
      return [id, [place, statistic, unit && `[${unit}]`].filter(Boolean).join(' ')];
    }),
  );
}

/** Such as `РВС-1: Уровень, мм (среднее)`. */
function headingFor(series: StoredSeries, withBus: boolean, { language, tank }: Reader, statistic?: Statistic): string {
  const { kind, bus, owner, channel, quantity, unit } = series;
  const lowered = (column: string) => headingOf(column, language).toLowerCase();
  const place = [
    withBus && bus,
    kind === 'tank' ? tank(owner) : owner,
    kind === 'reading' && `${lowered('channel')} ${channel}`,
  ];
  const what = [cellWords('quantity', quantity, language), cellWords('unit', unit, language)];
  const heading = [place, what].map((parts) => parts.filter(Boolean).join(', ')).join(': ');
  return statistic ? `${heading} (${lowered(statistic)})` : heading;
}

function* rowPages(pages: Iterable<Value[]>, rowsAPage: number, keepUncertain: boolean, say: Saying): Generator<Row[]> {
  let open: { row: Row; notes: Phrase[] } | undefined;
  for (const values of pages) {
    const rows: Row[] = [];
    for (const { time, column, value, doubt } of values) {
      if (time !== open?.row.time) {
        if (open) rows.push(noted(open, say));
        if (rows.length >= rowsAPage) yield rows.splice(0);
        open = { row: { time }, notes: [] };
      }
      open.row[column] = doubt && !keepUncertain ? null : value;
      if (doubt) open.notes.push(phrase('wide_doubt', say.column(column), value ?? undefined, doubt));
    }
    yield rows;
  }
  if (open) yield [noted(open, say)];
}

function noted({ row, notes }: { row: Row; notes: Phrase[] }, say: Saying): Row {
  const more = notes.length > MOST_NOTES ? [phrase('wide_more_doubts', notes.length - MOST_NOTES)] : [];
  if (notes.length > 0) row.note = say.note(phrase('joined', '; ', [...notes.slice(0, MOST_NOTES), ...more]));
  return row;
}

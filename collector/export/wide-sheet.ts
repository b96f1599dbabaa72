/**
 * One column a series. A cell has no room for a quality, so it holds only a good value, and the row's `note` tells of
 * the rest. Nothing is carried down from an earlier row, where it would pass for fresh.
 */

import { groupBy } from '../platform/group-by.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { meanOf, type Period, QUALITIES, type StoredSeries } from '../storage/history/series.ts';
import type { Zone } from '../time/zone.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { rollupPages } from './rollup-pages.ts';
import type { Row, Sheet, Statistic } from './sheet.ts';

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
  doubt?: string;
}

export function wideSheet(history: HistoryReader, question: WideQuestion, zone: Zone): Sheet {
  const { series, period, step, statistic = 'mean', keepUncertain = false } = question;
  const names = columnNames(series, step ? statistic : undefined);
  const columns = [...new Set(names.values())];
  if (columns.length > MOST_SERIES) throw new UsageError(phrase('export_too_wide', columns.length, MOST_SERIES));

  function* samples(): Generator<Value[]> {
    for (const page of history.samples([...names.keys()], period)) {
      yield page.map(({ time, series: id, value, quality, reason }) => {
        const doubt = quality > 0 ? `${QUALITIES[quality]}${reason ? `: ${reason}` : ''}` : undefined;
        return { time, column: names.get(id) ?? '', value, doubt };
      });
    }
  }

  function* steps(length: number): Generator<Value[]> {
    for (const page of rollupPages(history, names, period, length, zone)) {
      yield page.flatMap(({ time, rollups }) =>
        [...rollups].map(([column, rollup]) => {
          const { count, uncertain } = rollup;
          const doubt = uncertain > 0 ? `uncertain: ${uncertain} of ${count} samples` : undefined;
          return { time, column, value: statistic === 'mean' ? meanOf(rollup) : rollup[statistic], doubt };
        }),
      );
    }
  }

  const pages = rowPages(step ? steps(step) : samples(), CELLS_A_PAGE / columns.length, keepUncertain);
  return { columns: ['time', ...columns, 'note'], times: ['time'], pages };
}

/**
 * By series, in the order of the columns. A tank's figure keeps its column when its product or basis changes. A device's
 * bus is named only where that tells two apart.
 */
function columnNames(series: StoredSeries[], statistic?: Statistic): Map<number, string> {
  const { compare } = new Intl.Collator('en', { numeric: true });
  const alike = groupBy(series, ({ owner }) => owner);
  const sorted = series.toSorted(
    (one, other) => compare(one.owner, other.owner) || compare(one.bus, other.bus) || one.channel - other.channel,
  );
  return new Map(
    sorted.map(({ id, kind, bus, owner, channel, quantity, unit }) => {
      const needsBus = kind === 'health' || alike.get(owner)?.some((other) => other.bus !== bus);
      const place = [needsBus && bus, owner, kind === 'reading' && String(channel), quantity].filter(Boolean).join('/');
      return [id, [place, statistic, unit && `[${unit}]`].filter(Boolean).join(' ')];
    }),
  );
}

function* rowPages(pages: Iterable<Value[]>, rowsAPage: number, keepUncertain: boolean): Generator<Row[]> {
  let open: { row: Row; notes: string[] } | undefined;
  for (const values of pages) {
    const rows: Row[] = [];
    for (const { time, column, value, doubt } of values) {
      if (time !== open?.row.time) {
        if (open) rows.push(noted(open));
        if (rows.length >= rowsAPage) yield rows.splice(0);
        open = { row: { time }, notes: [] };
      }
      open.row[column] = doubt && !keepUncertain ? null : value;
      if (doubt) open.notes.push(`${column}${value === null ? '' : ` = ${value}`} is ${doubt}`);
    }
    yield rows;
  }
  if (open) yield [noted(open)];
}

function noted({ row, notes }: { row: Row; notes: string[] }): Row {
  const more = notes.length > MOST_NOTES ? `; and ${notes.length - MOST_NOTES} more` : '';
  if (notes.length > 0) row.note = notes.slice(0, MOST_NOTES).join('; ') + more;
  return row;
}

/** Turns a question about stock, leaks or alarms into a report. `report` and the HTTP API ask in the same words. */

import { periodOf } from '../export/history-sheets.ts';
import type { Row, Sheet } from '../export/sheet.ts';
import type { SiteConfig } from '../input/site-settings.ts';
import { parseTime } from '../input/typed-time.ts';
import { dataFolder } from '../storage/data-folder.ts';
import { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import { Zone } from '../time/zone.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { ALARM_LOAD_COLUMNS, type AlarmLoad, alarmLoad, alarmLoadRows } from './alarm-load.ts';
import { ADDED_COLUMNS, BALANCE_COLUMNS, balanceReport, shownColumns } from './balance.ts';
import { LEAK_COLUMNS, LEAK_TIMES, leakRows } from './leaks.ts';
import { readLedger } from './ledger.ts';
import { cellsOf, type NotedRow } from './notes.ts';
import { periodAround } from './periods.ts';
import { stockColumns, stockReport } from './stock.ts';
import { StockHistory } from './stock-history.ts';

export interface ReportSettings extends Equipment {
  site: SiteConfig;
  dataDir: string;
}

export type ReportQuestion = Partial<Record<'at' | 'shift' | 'day' | 'month' | 'from' | 'to', string>> & {
  alarms?: boolean;
  leaks?: boolean;
};

/** Plain data, so that it can come from another process. */
export type Report = { columns: string[]; rows: NotedRow[] } & (
  | { kind: 'stock'; time: number }
  | { kind: 'balance'; period: Period }
  | { kind: 'leaks'; period: Period }
  | { kind: 'alarms'; period: Period; load: AlarmLoad }
);

export function buildReport(config: ReportSettings, question: ReportQuestion): Report {
  const zone = new Zone(config.site.timezone);
  if (question.alarms && question.at) throw new UsageError(phrase('period_needed_for_load'));
  if (question.leaks && question.at) throw new UsageError(phrase('period_needed_for_leaks'));
  const period = periodAskedFor(question, config, zone);
  const time = parseTime('--at', question.at ?? 'now', zone.name);
  if (time > Date.now()) throw new UsageError(phrase('entry_in_future', question.at ?? ''));
  const history = new HistoryReader(dataFolder.history(config.dataDir));
  try {
    if (question.alarms) {
      const covered = period ?? periodOf({ from: '24h', to: 'now' }, zone);
      const load = alarmLoad(history, covered);
      return { kind: 'alarms', period: covered, load, columns: ALARM_LOAD_COLUMNS, rows: alarmLoadRows(load) };
    }
    if (question.leaks) {
      const covered = period ?? periodOf({ from: '30d', to: 'now' }, zone);
      const rows = leakRows(
        history,
        covered,
        config.tanks.map(({ id }) => id),
      );
      return { kind: 'leaks', period: covered, columns: LEAK_COLUMNS, rows };
    }
    const book = new StockHistory(history, config, zone);
    if (!period) {
      const rows = stockReport(book, time);
      return { kind: 'stock', time, columns: stockColumns(rows), rows };
    }
    const rows = balanceReport(book, period, readLedger(config.dataDir));
    return { kind: 'balance', period, columns: shownColumns(rows), rows };
  } finally {
    history.close();
  }
}

/** Each row says what time it is of, so that files can be joined. */
export function reportSheet(report: Report): Sheet {
  const { columns } = report;
  const rows = report.rows.map(cellsOf);
  if (report.kind === 'alarms') return { columns, times: ['start', 'end'], mixed: ['value'], pages: [rows] };
  if (report.kind === 'leaks') return { columns, times: LEAK_TIMES, pages: [rows] };
  const times = report.kind === 'stock' ? { time: report.time } : report.period;
  const [first, pages] = [Object.keys(times), [rows.map((row): Row => ({ ...times, ...row }))]];
  if (report.kind !== 'balance') return { columns: [...first, ...columns], times: first, pages };
  const added = ADDED_COLUMNS;
  return { columns: [...first, ...BALANCE_COLUMNS, ...added], times: [...first, 'adjusted_at'], added, pages };
}

/** A period that has not ended runs up to now. */
function periodAskedFor(question: ReportQuestion, { site }: ReportSettings, zone: Zone): Period | undefined {
  const asked = (['at', 'shift', 'day', 'month', 'from'] as const).filter((name) => question[name] !== undefined);
  if (asked.length > 1 || (question.to && !question.from)) throw new UsageError(phrase('period_unclear'));
  const [unit = 'at'] = asked;
  if (unit === 'at') return undefined;
  const { from, to } = unit === 'from' ? periodOf(question, zone) : periodAround(unit, question[unit] ?? '', site);
  if (from >= Date.now()) throw new UsageError(phrase('period_not_begun'));
  return { from, to: Math.min(to, Date.now()) };
}

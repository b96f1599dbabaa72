/** Turns a question about stock, leaks or alarms into a report. `report` and the HTTP API ask in the same words. */

import type { GroupConfig } from '../alarms/settings.ts';
import { periodOf } from '../export/history-sheets.ts';
import type { Topic } from '../export/topic.ts';
import type { SiteConfig } from '../input/site-settings.ts';
import { parseTime } from '../input/typed-time.ts';
import { dataFolder } from '../storage/data-folder.ts';
import { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import { Zone } from '../time/zone.ts';
import { UsageError } from '../words/errors.ts';
import type { Title } from '../words/headings.ts';
import { phrase } from '../words/phrase.ts';
import { ALARM_LOAD_COLUMNS, type AlarmLoad, alarmLoad, alarmLoadRows } from './alarm-load.ts';
import { balanceReport, inReadingOrder, shownColumns } from './balance.ts';
import { LEAK_COLUMNS, leakRows } from './leaks.ts';
import { readLedger } from './ledger.ts';
import type { NotedRow } from './notes.ts';
import { periodAround, SPANS } from './periods.ts';
import { type Filters, selectionOf } from './selection.ts';
import { shownStockColumns, stockColumns, stockReport } from './stock.ts';
import { StockHistory } from './stock-history.ts';
import { TICKET_COLUMNS, ticketReport } from './ticket.ts';

export interface ReportSettings extends Equipment {
  site: SiteConfig;
  groups: GroupConfig[];
  dataDir: string;
}

export type ReportQuestion = Partial<Record<'at' | 'shift' | 'day' | 'month' | 'from' | 'to', string>> &
  Filters & { alarms?: boolean; leaks?: boolean; ticket?: boolean };

/** Plain data, so that it can come from another process. */
export type Report = {
  topic: Topic;
  /** Those that the site has or had, to select from. */
  products: string[];
  /** The columns for a program, and those that a person is shown. */
  columns: string[];
  shown: string[];
  rows: NotedRow[];
} & (
  | { kind: 'stock'; time: number }
  | { kind: 'balance'; period: Period; isUnfinished: boolean; closingStock: NotedRow[] }
  | { kind: 'ticket'; period: Period; waybills: NotedRow[] }
  | { kind: 'leaks'; period: Period }
  | { kind: 'alarms'; period: Period; load: AlarmLoad }
);

export function buildReport(config: ReportSettings, question: ReportQuestion): Report {
  const zone = new Zone(config.site.timezone);
  refuseMisfits(question);
  const asked = periodAskedFor(question, config, zone);
  const time = parseTime('--at', question.at ?? 'now', zone.name);
  if (time > Date.now()) throw new UsageError(phrase('entry_in_future', question.at ?? ''));
  const history = new HistoryReader(dataFolder.history(config.dataDir));
  try {
    return reportFrom(history, config, question, { zone, asked, time });
  } finally {
    history.close();
  }
}

function refuseMisfits({ alarms, leaks, ticket, at, group, product }: ReportQuestion): void {
  if (alarms && at) throw new UsageError(phrase('period_needed_for_load'));
  if (leaks && at) throw new UsageError(phrase('period_needed_for_leaks'));
  if (alarms && product) throw new UsageError(phrase('load_has_no_product'));
  if (ticket && (group || product)) throw new UsageError(phrase('ticket_needs_tank'));
}

type When = { zone: Zone; asked?: Period; time: number };

function reportFrom(history: HistoryReader, config: ReportSettings, question: ReportQuestion, when: When): Report {
  const { zone, asked, time } = when;
  const selection = selectionOf(question, config, history);
  const { selected, products } = selection;
  const about = (title: Title, times: Partial<Period>, columns: string[], shown = columns) => ({
    topic: { title, selected, ...times },
    products,
    columns,
    shown,
  });
  // A period that has not ended runs up to now.
  const upToNow = ({ from, to }: Period) => ({ from, to: Math.min(to, time) });
  const askedOrLast = (length: string) => upToNow(asked ?? periodOf({ from: length }, zone));

  if (question.alarms) {
    const period = askedOrLast('24h');
    const load = alarmLoad(history, period, selection);
    return { kind: 'alarms', ...about('load', period, ALARM_LOAD_COLUMNS), period, load, rows: alarmLoadRows(load) };
  }
  if (question.leaks) {
    const period = askedOrLast('30d');
    const expected = config.tanks.filter(({ id, product }) => selection.hasTank(id) && selection.hasProduct(product));
    const rows = leakRows(
      history,
      period,
      expected.map(({ id }) => id),
      selection,
    );
    return { kind: 'leaks', ...about('leaks', period, LEAK_COLUMNS), period, rows };
  }
  const book = new StockHistory(history, config, zone);
  if (question.ticket) {
    const tanks = [...new Set(question.tank)];
    const ticket = ticketReport(book, readLedger(config.dataDir), tanks, asked ? upToNow(asked) : time);
    return { kind: 'ticket', ...about('ticket', ticket.period, TICKET_COLUMNS), ...ticket };
  }
  if (!asked) {
    const rows = stockReport(book, time, selection);
    return { kind: 'stock', ...about('stock', { to: time }, stockColumns(rows), shownStockColumns(rows)), time, rows };
  }
  const period = upToNow(asked);
  const rows = balanceReport(book, period, readLedger(config.dataDir), selection);
  const [title = 'balance'] = SPANS.filter((span) => question[span] !== undefined);
  const columns = shownColumns(rows);
  return {
    kind: 'balance',
    ...about(title, period, columns, inReadingOrder(columns)),
    period,
    isUnfinished: title !== 'balance' && asked.to > period.to,
    rows,
    closingStock: stockReport(book, period.to, selection),
  };
}

function periodAskedFor(question: ReportQuestion, { site }: ReportSettings, zone: Zone): Period | undefined {
  const asked = (['at', 'shift', 'day', 'month', 'from'] as const).filter((name) => question[name] !== undefined);
  if (asked.length > 1 || (question.to && !question.from)) throw new UsageError(phrase('period_unclear'));
  const [unit = 'at'] = asked;
  if (unit === 'at') return undefined;
  const { from, to } = unit === 'from' ? periodOf(question, zone) : periodAround(unit, question[unit] ?? '', site);
  if (from >= Date.now()) throw new UsageError(phrase('period_not_begun'));
  return { from, to };
}

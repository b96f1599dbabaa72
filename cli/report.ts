import type { Config } from '../collector/config/schema.ts';
import { UsageError } from '../collector/errors.ts';
import { periodOf } from '../collector/export/history-sheets.ts';
import type { Row } from '../collector/export/sheet.ts';
import { BALANCE_COLUMNS, balanceReport } from '../collector/reports/balance.ts';
import { periodAround } from '../collector/reports/periods.ts';
import { STOCK_COLUMNS, StockBook, stockReport } from '../collector/reports/stock.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { HistoryReader } from '../collector/storage/history/reader.ts';
import type { Period } from '../collector/storage/history/series.ts';
import { parseTime } from '../collector/typed-time.ts';
import { Zone } from '../collector/zone.ts';
import { print, table } from './output.ts';
import { formatOf, type SheetOptions, writeSheet } from './sheets.ts';
import { loadSite, type SiteOptions } from './site.ts';

type ReportOptions = SiteOptions &
  SheetOptions &
  Partial<Record<'at' | 'shift' | 'day' | 'month' | 'from' | 'to', string>>;

const UNITS = 'Levels in mm, temperatures in °C, volumes in m3, masses in kg.';

export async function report(options: ReportOptions): Promise<void> {
  const config = loadSite(options);
  const zone = new Zone(config.site.timezone);
  const period = periodAskedFor(options, config, zone);
  const time = parseTime('--at', options.at ?? 'now', zone.name);
  const book = new StockBook(new HistoryReader(dataFolder.history(config.dataDir)), config, zone);
  const [title, columns, rows, times] = period
    ? [
        `Balance from ${zone.plain(period.from)} to ${zone.plain(period.to)}.`,
        BALANCE_COLUMNS,
        balanceReport(book, period),
        period,
      ]
    : [`Stock at ${zone.plain(time)}. ${UNITS}`, STOCK_COLUMNS, stockReport(book, time), { time }];
  if (formatOf(options) || options.output) {
    const sheet = {
      columns: [...Object.keys(times), ...columns],
      times: Object.keys(times),
      pages: [rows.map((row): Row => ({ ...times, ...row }))],
    };
    await writeSheet(sheet, options, config.site);
    return;
  }
  const numbers = columns.filter((column) => rows.some((row) => typeof row[column] === 'number'));
  const cells = rows.map((row) =>
    columns.map((column) => String(row[column] ?? (numbers.includes(column) ? '-' : ''))),
  );
  await print(`${title}\n${table(columns, cells, numbers)}`);
}

/** A period that has not ended runs up to now. */
function periodAskedFor(options: ReportOptions, { site }: Config, zone: Zone): Period | undefined {
  const asked = (['at', 'shift', 'day', 'month', 'from'] as const).filter((name) => options[name] !== undefined);
  if (asked.length > 1 || (options.to && !options.from))
    throw new UsageError('give one of --at, --shift, --day, --month, or --from with an optional --to');
  const [unit = 'at'] = asked;
  if (unit === 'at') return undefined;
  const { from, to } = unit === 'from' ? periodOf(options, zone) : periodAround(unit, options[unit] ?? '', site);
  if (from >= Date.now()) throw new UsageError('that period has not begun');
  return { from, to: Math.min(to, Date.now()) };
}

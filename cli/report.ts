import { buildReport, type Report, type ReportQuestion } from '../collector/reports/report.ts';
import { reportSheet } from '../collector/reports/report-sheet.ts';
import { Zone } from '../collector/time/zone.ts';
import { print, table } from './output.ts';
import { formatOf, type SheetOptions, writeSheet } from './sheets.ts';
import { loadSiteForTanks, type SiteOptions } from './site.ts';

const UNITS = 'Levels in mm, temperatures in °C, volumes in m3, masses in kg.';

export async function report(options: SiteOptions & SheetOptions & ReportQuestion): Promise<void> {
  const config = loadSiteForTanks(options);
  const built = buildReport(config, options);
  const sheet = reportSheet(built);
  if (formatOf(options) || options.output || options.readable) return writeSheet(sheet, options, config.site, config);
  const zone = new Zone(config.site.timezone);
  const { columns, rows } = built;
  const { times } = sheet;
  const numbers = columns.filter(
    (column) => !times.includes(column) && rows.some((row) => typeof row[column] === 'number'),
  );
  const cells = rows.map((row) =>
    columns.map((column) => {
      const cell = row[column] ?? (numbers.includes(column) ? '-' : '');
      return times.includes(column) && typeof cell === 'number' ? zone.plain(cell) : String(cell);
    }),
  );
  await print(`${titleOf(built, zone)}\n${table(columns, cells, numbers)}`);
}

function titleOf(built: Report, zone: Zone): string {
  if (built.kind === 'stock') return `Stock at ${zone.plain(built.time)}. ${UNITS}`;
  const { from, to } = built.period;
  if (built.kind === 'ticket') return `Ticket from ${zone.plain(from)} to ${zone.plain(to)}.`;
  if (built.kind === 'leaks') return `Leak tests from ${zone.plain(from)} to ${zone.plain(to)}. Rates in L/h.`;
  return `${built.kind === 'alarms' ? 'Alarm load' : 'Balance'} from ${zone.plain(from)} to ${zone.plain(to)}.`;
}

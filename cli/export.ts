import { DateTime } from 'luxon';
import { UsageError } from '../collector/errors.ts';
import { publicReading, type Reading } from '../collector/readings.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { readHistory } from '../collector/storage/history.ts';
import { print } from './output.ts';
import { loadSite, type SiteOptions } from './site.ts';

const COLUMNS = ['time', 'bus', 'device', 'channel', 'quantity', 'value', 'unit', 'quality', 'reason'] as const;

const FORMATS = {
  jsonl: { head: '', line: (reading: Reading) => `${JSON.stringify(publicReading(reading))}\n` },
  csv: {
    head: `${COLUMNS.join(',')}\n`,
    line(reading: Reading) {
      const row = publicReading(reading);
      return `${COLUMNS.map((column) => csvCell(row[column])).join(',')}\n`;
    },
  },
};

interface ExportOptions extends SiteOptions {
  from?: string;
  to?: string;
  format: keyof typeof FORMATS;
  health?: boolean;
}

export async function exportHistory(options: ExportOptions): Promise<void> {
  const { dataDir, site } = loadSite(options);
  const from = parseTime('--from', options.from, site.timezone) ?? Number.MIN_SAFE_INTEGER;
  const to = parseTime('--to', options.to, site.timezone) ?? Number.MAX_SAFE_INTEGER;
  if (to <= from) throw new UsageError('--to must be later than --from');
  const format = FORMATS[options.format];
  // The heading waits for the first page, so that a failure to open the history prints nothing.
  let head = format.head;
  for (const page of readHistory(dataFolder.history(dataDir), {
    kind: options.health ? 'health' : 'reading',
    from,
    to,
  })) {
    if (!(await print(head + page.map(format.line).join('')))) return;
    head = '';
  }
  await print(head);
}

function parseTime(flag: string, text: string | undefined, zone: string): number | undefined {
  if (text === undefined) return undefined;
  const time = DateTime.fromISO(text.replace(' ', 'T'), { zone });
  if (!/^\d{4}-\d\d-\d\d/.test(text) || !time.isValid) {
    throw new UsageError(`${flag}: expected a time such as 2026-12-01 or 2026-12-01T08:00:00Z, found "${text}"`);
  }
  return time.toMillis();
}

/** RFC 4180. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
function csvCell(value: string | number | null | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

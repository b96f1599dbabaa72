/** Prints readings and device events as JSON Lines or CSV. */
import { DateTime } from 'luxon';
import { UsageError } from '../collector/errors.ts';
import type { DeviceEvent, Reading } from '../collector/readings.ts';
import { print } from './output.ts';

export type Format = 'jsonl' | 'csv';

const READING_COLUMNS = [
  'time',
  'bus',
  'device',
  'channel',
  'quantity',
  'value',
  'unit',
  'quality',
  'reason',
  'source',
] as const;
const EVENT_COLUMNS = ['time', 'bus', 'device', 'kind', 'text', 'who', 'id'] as const;

export const printReadings = (pages: Iterable<Reading[]>, format: Format) => printPages(pages, READING_COLUMNS, format);
export const printEvents = (pages: Iterable<DeviceEvent[]>, format: Format) => printPages(pages, EVENT_COLUMNS, format);

async function printPages<Row extends { time: number }>(
  pages: Iterable<Row[]>,
  columns: readonly (keyof Row & string)[],
  format: Format,
) {
  const line = (row: Row) => {
    const shown = { ...row, time: new Date(row.time).toISOString() };
    return `${format === 'csv' ? columns.map((column) => csvCell(shown[column])).join() : JSON.stringify(shown, columns as string[])}\n`;
  };
  // The heading waits for the first page, so that a failure to open the source prints nothing.
  let head = format === 'csv' ? `${columns.join()}\n` : '';
  for (const page of pages) {
    if (!(await print(head + page.map(line).join('')))) return;
    head = '';
  }
  await print(head);
}

/** RFC 4180. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
function csvCell(value: unknown): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function parseTime(flag: string, text: string | undefined, zone: string): number | undefined {
  if (text === undefined) return undefined;
  const time = DateTime.fromISO(text.replace(' ', 'T'), { zone });
  if (!/^\d{4}-\d\d-\d\d/.test(text) || !time.isValid) {
    throw new UsageError(`${flag}: expected a time such as 2026-12-01 or 2026-12-01T08:00:00Z, found "${text}"`);
  }
  return time.toMillis();
}

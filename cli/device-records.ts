/** `device table`, `device archive` and `device events`. */
import { archiveReadings } from '../collector/commissioning/archive-time.ts';
import { tableToCsv } from '../collector/commissioning/table-csv.ts';
import { DRIVERS } from '../collector/drivers/registry.ts';
import { EVENT_COLUMNS, READING_COLUMNS } from '../collector/export/history-sheets.ts';
import { parseTime } from '../collector/input/typed-time.ts';
import { readUserFile } from '../collector/input/user-files.ts';
import { UsageError } from '../collector/words/errors.ts';
import { failOnDamage, findDevice, onBus } from './on-bus.ts';
import { print } from './output.ts';
import { type SheetOptions, writeSheet } from './sheets.ts';
import type { SiteOptions } from './site.ts';

type RecordOptions = SiteOptions & SheetOptions & { file?: string };

/** Twice an event log, so that a longer file is still seen to be too long. */
const MOST_LOG_BYTES = 2 * 65_536;

export async function table(id: string, options: SiteOptions & { channel: number }): Promise<void> {
  const read = await onBus(findDevice(options, id), 'table', { device: id, channel: options.channel }, 'Table');
  if (read.rows.length === 0) throw new Error(`${id} holds no table for channel ${options.channel}`);
  await print(tableToCsv(read));
}

export async function archive(id: string, options: RecordOptions & { from?: string; write?: boolean }): Promise<void> {
  const site = findDevice(options, id);
  const from = options.from === undefined ? undefined : parseTime('--from', options.from, site.config.site.timezone);
  const { source, records, damage } = options.file
    ? archiveFile(site, options.file)
    : await onBus(site, 'archive', { device: id, from, write: options.write === true }, 'Archive');
  if (source.offset !== 0) {
    const drift = `${Math.abs(source.offset) / 1000} s ${source.offset > 0 ? 'slow' : 'fast'}`;
    process.stderr.write(`The clock of ${id} is ${drift}; the times have been corrected.\n`);
  }
  function* pages() {
    for (const record of records)
      yield archiveReadings(record, source)
        .filter(({ time }) => from === undefined || time >= from)
        .map(({ cause, ...reading }) => reading);
  }
  await writeSheet({ columns: READING_COLUMNS, times: ['time'], pages: pages() }, options, site.config.site);
  failOnDamage(options.file ?? `the archive of ${id}`, damage);
}

/** A file does not say how wrong the device's clock was, so its times stand as they are. */
function archiveFile({ bus, device }: ReturnType<typeof findDevice>, file: string) {
  const { title, files } = DRIVERS[device.driver];
  if (!files?.archive) throw new UsageError(`${title} writes no archive files`);
  return {
    source: { bus: bus.id, device: device.id, timezone: device.timezone, offset: 0 },
    ...files.archive(readUserFile(file)),
  };
}

export async function events(id: string, options: RecordOptions): Promise<void> {
  const site = findDevice(options, id);
  const file = options.file && readUserFile(options.file).toString('base64', 0, MOST_LOG_BYTES);
  const { events, damage } = await onBus(site, 'events', { device: id, file }, 'Event log');
  await writeSheet(
    { columns: EVENT_COLUMNS, times: ['time'], pages: [events.map((event) => ({ ...event }))] },
    options,
    site.config.site,
  );
  failOnDamage(options.file ?? `the event log of ${id}`, damage);
}

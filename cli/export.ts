import { UsageError } from '../collector/errors.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { readDeviceEvents, readHistory } from '../collector/storage/history-reader.ts';
import { type Format, parseTime, printEvents, printReadings } from './records.ts';
import { loadSite, type SiteOptions } from './site.ts';

interface ExportOptions extends SiteOptions {
  from?: string;
  to?: string;
  format: Format;
  health?: boolean;
  events?: boolean;
}

export async function exportHistory(options: ExportOptions): Promise<void> {
  const { dataDir, site } = loadSite(options);
  const from = parseTime('--from', options.from, site.timezone) ?? Number.MIN_SAFE_INTEGER;
  const to = parseTime('--to', options.to, site.timezone) ?? Number.MAX_SAFE_INTEGER;
  if (to <= from) throw new UsageError('--to must be later than --from');
  const file = dataFolder.history(dataDir);
  if (options.events) await printEvents(readDeviceEvents(file, { from, to }), options.format);
  else
    await printReadings(readHistory(file, { kind: options.health ? 'health' : 'reading', from, to }), options.format);
}

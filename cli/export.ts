import { historySheet, type Question } from '../collector/export/history-sheets.ts';
import { Zone } from '../collector/time/zone.ts';
import { keepHeapSmall } from './heap.ts';
import { type SheetOptions, writeSheet } from './sheets.ts';
import { loadSite, type SiteOptions } from './site.ts';
import { readHistory } from './stored-history.ts';

export async function exportHistory(options: SiteOptions & SheetOptions & Question): Promise<void> {
  keepHeapSmall();
  const { dataDir, site, tanks, alarms } = loadSite(options);
  const history = readHistory(dataDir);
  await writeSheet(historySheet(history, options, new Zone(site.timezone)), options, site, { tanks, alarms });
}

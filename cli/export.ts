import { namingOf } from '../collector/alarms/telling.ts';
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
  const seeker = { language: options.locale ?? site.language, naming: namingOf({ tanks, alarms }) };
  await writeSheet(historySheet(history, options, new Zone(site.timezone), seeker), options, site, { tanks, alarms });
}

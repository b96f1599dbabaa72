import { setFlagsFromString } from 'node:v8';
import { historySheet, type Question } from '../collector/export/history-sheets.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { HistoryReader } from '../collector/storage/history/reader.ts';
import { Zone } from '../collector/time/zone.ts';
import { type SheetOptions, writeSheet } from './sheets.ts';
import { loadSite, type SiteOptions } from './site.ts';

export async function exportHistory(options: SiteOptions & SheetOptions & Question): Promise<void> {
  // An export keeps one page and discards millions of rows; left alone, V8 lets the discarded ones pile up.
  setFlagsFromString('--heap-growing-percent=20');
  const { dataDir, site } = loadSite(options);
  const history = new HistoryReader(dataFolder.history(dataDir));
  await writeSheet(historySheet(history, options, new Zone(site.timezone)), options, site);
}

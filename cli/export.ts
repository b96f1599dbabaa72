import { setFlagsFromString } from 'node:v8';
import { historySheet, type Question } from '../collector/export/history-sheets.ts';
import { Zone } from '../collector/time/zone.ts';
import { type SheetOptions, writeSheet } from './sheets.ts';
import { loadSite, type SiteOptions } from './site.ts';
import { readHistory } from './stored-history.ts';

export async function exportHistory(options: SiteOptions & SheetOptions & Question): Promise<void> {
  // An export keeps one page and discards millions of rows; left alone, V8 lets the discarded ones pile up.
  setFlagsFromString('--heap-growing-percent=20');
  const { dataDir, site } = loadSite(options);
  const history = readHistory(dataDir);
  await writeSheet(historySheet(history, options, new Zone(site.timezone)), options, site);
}

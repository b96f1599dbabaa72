import { resolve } from 'node:path';
import { backUp } from '../collector/storage/backup.ts';
import { counted, print } from './output.ts';
import { loadSite, type SiteOptions } from './site.ts';

export async function backup(folder: string, options: SiteOptions): Promise<void> {
  const files = backUp(loadSite(options).dataDir, resolve(folder));
  await print(
    `Copied ${counted(files.length, 'file')} to ${folder}. To restore, stop the collector and use that folder as its dataDir.\n`,
  );
}

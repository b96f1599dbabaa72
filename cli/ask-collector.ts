import { dataFoldersOf, isSamePlace } from '../collector/config/saved-site.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { askProcess } from '../workers/links/control.ts';

/** Undefined if no collector is running in that data folder. */
export async function askCollector<Result>(folder: string, name: string): Promise<Result | undefined> {
  const caller = { signal: new AbortController().signal, progress() {} };
  const reply = await askProcess(dataFolder.hubControl(folder), { name, of: 'collector' }, caller);
  return reply?.result as Result | undefined;
}

/** Asks the collector that runs this site file. That needs neither a valid file nor its secrets. */
export async function askCollectorOf<Result>(file: string, name: string): Promise<Result> {
  const folders = dataFoldersOf(file);
  let why = folders.length > 0 ? `none is in ${folders.join(' or ')}` : 'no data folder of that file can be found';
  for (const folder of folders) {
    const running = await askCollector<string>(folder, 'siteFile');
    const result = running && isSamePlace(running, file) && (await askCollector<Result>(folder, name));
    if (result) return result;
    if (running) why = `the one in ${folder} runs another site file, ${running}`;
  }
  throw new Error(`no collector is running for ${file}: ${why}`);
}

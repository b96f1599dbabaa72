import { dataFolder } from '../collector/storage/data-folder.ts';
import { askProcess } from '../workers/links/control.ts';

/** Undefined if no collector is running in that data folder. */
export async function askCollector<Result>(folder: string, name: string): Promise<Result | undefined> {
  const caller = { signal: new AbortController().signal, progress() {} };
  const reply = await askProcess(dataFolder.hubControl(folder), { name, of: 'collector' }, caller);
  return reply?.result as Result | undefined;
}

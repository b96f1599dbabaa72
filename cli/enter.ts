import { dataFolder } from '../collector/storage/data-folder.ts';
import { appendEntered } from '../collector/storage/entered-file.ts';
import { describeEntered, parseEntered } from '../collector/tanks/entered.ts';
import { print } from './output.ts';
import { loadSite, type SiteOptions } from './site.ts';
import { whoIs } from './who.ts';

export async function enter(
  tank: string,
  input: string,
  value: string,
  options: SiteOptions & { at?: string; who?: string },
): Promise<void> {
  const { tanks, dataDir } = loadSite(options);
  const entered = parseEntered(tanks, { tank, input, value, at: options.at, who: whoIs(options.who) }, Date.now());
  appendEntered(dataFolder.entered(dataDir), entered);
  await print(`${tank}: entered ${describeEntered(entered)}\n`);
}

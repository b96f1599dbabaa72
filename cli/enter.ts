import { describeEntered, enterValue } from '../collector/tanks/entered.ts';
import { print } from './output.ts';
import { loadSite, type SiteOptions } from './site.ts';
import { whoIs } from './who.ts';

export async function enter(
  tank: string,
  input: string,
  value: string,
  options: SiteOptions & { at?: string; who?: string },
): Promise<void> {
  const entered = enterValue(loadSite(options), { tank, input, value, at: options.at, who: whoIs(options.who) });
  await print(`${tank}: entered ${describeEntered(entered)}\n`);
}

import { dataFoldersOf, isSamePlace } from '../collector/config/saved-site.ts';
import type { ReloadOutcome } from '../workers/hub/site-reloader.ts';
import { askCollector } from './ask-collector.ts';
import { print } from './output.ts';

/** The collector reads the file itself, so this needs neither a valid file nor its secrets. */
export async function reload({ config: file }: { config: string }): Promise<void> {
  const folders = dataFoldersOf(file);
  let why = folders.length > 0 ? `none is in ${folders.join(' or ')}` : 'no data folder of that file can be found';
  for (const folder of folders) {
    const running = await askCollector<string>(folder, 'siteFile');
    const outcome = running && isSamePlace(running, file) && (await askCollector<ReloadOutcome>(folder, 'reload'));
    if (outcome) return report(file, outcome);
    if (running) why = `the one in ${folder} runs another site file, ${running}`;
  }
  throw new Error(`no collector is running for ${file}: ${why}`);
}

async function report(file: string, { warnings, lacks, started }: ReloadOutcome): Promise<void> {
  for (const warning of [...warnings, ...lacks]) process.stderr.write(`warning: ${warning}\n`);
  await print(`${file} is reloaded; buses started: ${started.join(', ') || 'none'}\n`);
}

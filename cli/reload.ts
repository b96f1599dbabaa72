import { resolve } from 'node:path';
import { dataFoldersOf } from '../collector/config/saved-site.ts';
import type { ReloadOutcome } from '../workers/hub/site-keeper.ts';
import { askProcess } from '../workers/links/control.ts';
import { print } from './output.ts';

/** The collector reads the file itself, so this needs neither a valid file nor its secrets. */
export async function reload({ config: file }: { config: string }): Promise<void> {
  const folders = dataFoldersOf(file);
  const caller = { signal: new AbortController().signal, progress() {} };
  for (const folder of folders) {
    const answered = await askProcess(folder, { name: 'reload', request: resolve(file), of: 'collector' }, caller);
    if (!answered) continue;
    const { warnings, lacks, started } = answered.result as ReloadOutcome;
    for (const warning of [...warnings, ...lacks]) process.stderr.write(`warning: ${warning}\n`);
    await print(`${file} is reloaded; buses started: ${started.join(', ') || 'none'}\n`);
    return;
  }
  const where = folders.length > 0 ? `in ${folders.join(' or ')}` : 'whose data folder cannot be found';
  throw new Error(`no collector is running for ${file}, ${where}`);
}

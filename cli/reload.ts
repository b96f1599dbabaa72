import type { ReloadOutcome } from '../workers/hub/site-reloader.ts';
import { askCollectorOf } from './ask-collector.ts';
import { print } from './output.ts';

export async function reload({ config: file }: { config: string }): Promise<void> {
  const { warnings, lacks, started } = await askCollectorOf<ReloadOutcome>(file, 'reload');
  for (const warning of [...warnings, ...lacks]) process.stderr.write(`warning: ${warning}\n`);
  await print(`${file} is reloaded; buses started: ${started.join(', ') || 'none'}\n`);
}

import { ProcessStopped } from '../workers/links/control.ts';
import { askCollectorOf } from './ask-collector.ts';
import { print } from './output.ts';

/** Does what SIGTERM does, which Windows lacks, and waits for the end. */
export async function stop({ config: file }: { config: string }): Promise<void> {
  await askCollectorOf(file, 'stop').catch((error) => {
    if (!(error instanceof ProcessStopped)) throw error;
  });
  await print(`the collector of ${file} has stopped\n`);
}

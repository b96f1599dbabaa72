/** The hub's end of the process that builds a report. */
import { type ForkOptions, fork } from 'node:child_process';
import type { Config } from '../../collector/config/schema.ts';
import { builtFile } from '../../collector/platform/manifest.ts';
import type { Report, ReportQuestion } from '../../collector/reports/report.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { MINUTE } from '../../collector/time/duration.ts';
import { UsageError } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { Refusal } from '../refusal.ts';
import { askHistory } from './history-queries.ts';
import type { Outcome } from './report-process.ts';

const PROCESS = builtFile('console/api/report-process.js');
const PROCESS_OPTIONS: ForkOptions = {
  timeout: MINUTE,
  killSignal: 'SIGKILL',
  execArgv: ['--disable-warning=ExperimentalWarning'],
  // Handing on the hub's log would make it a blocking pipe, for the hub too.
  stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
};

export async function buildInOwnProcess(config: Config, question: ReportQuestion): Promise<Report> {
  // A disk that has stalled shows here in seconds, where the process would be given its whole minute.
  await askHistory('check', dataFolder.history(config.dataDir));
  const child = fork(PROCESS, PROCESS_OPTIONS);
  const outcome = await new Promise<Outcome | undefined>((resolve, reject) => {
    child
      .on('message', resolve)
      .on('error', reject)
      .on('close', () => resolve(undefined))
      .send({ config, question });
  });
  if (!outcome) throw new Refusal(503, phrase(child.killed ? 'report_too_slow' : 'report_process_ended'));
  child.kill('SIGKILL');
  if ('report' in outcome) return outcome.report;
  throw outcome.isUsage ? new UsageError(outcome.cause) : new Refusal(500, phrase('query_failed', outcome.cause));
}

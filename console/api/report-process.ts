/** The process that builds one report. A month's balance can take seconds, and must be stoppable if it takes too long. */
import type { Config } from '../../collector/config/schema.ts';
import type { Report, ReportQuestion } from '../../collector/reports/report.ts';
import { causeOf, UsageError } from '../../collector/words/errors.ts';
import type { Phrase } from '../../collector/words/phrase.ts';
import { historyThread } from './history-queries.ts';

export type Outcome = { report: Report } | { cause: Phrase; isUsage: boolean };

/** An orderly exit would wait for a thread that is stuck on the disk. */
const end = () => process.kill(process.pid, 'SIGKILL');

// The work is on a thread so that this one is free to see the hub go.
process.once('disconnect', end);
if (!process.connected) end();

process.once('message', async ({ config, question }: { config: Config; question: ReportQuestion }) => {
  const outcome: Outcome = await historyThread.call('buildReport', config, question).then(
    (report) => ({ report }),
    (error) => ({ cause: causeOf(error), isUsage: error instanceof UsageError }),
  );
  process.send?.(outcome);
});

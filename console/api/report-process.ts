/** The process that builds one report. A month's balance can take seconds, for which the hub must not stand still. */
import type { Config } from '../../collector/config/schema.ts';
import { buildReport, type Report, type ReportQuestion } from '../../collector/reports/report.ts';
import { messageOf, UsageError } from '../../collector/words/errors.ts';

export type Outcome = { report: Report } | { error: string; isUsage: boolean };

process.once('message', ({ config, question }: { config: Config; question: ReportQuestion }) => {
  let outcome: Outcome;
  try {
    outcome = { report: buildReport(config, question) };
  } catch (error) {
    outcome = { error: messageOf(error), isUsage: error instanceof UsageError };
  }
  process.send?.(outcome, () => process.disconnect?.());
});

import { type ForkOptions, fork } from 'node:child_process';
import { z } from 'zod';
import type { Config } from '../../collector/config/schema.ts';
import { render } from '../../collector/export/formats.ts';
import { builtFile } from '../../collector/platform/manifest.ts';
import type { AlarmLoad } from '../../collector/reports/alarm-load.ts';
import { LEAK_TIMES } from '../../collector/reports/leaks.ts';
import { type Report, type ReportQuestion, reportSheet } from '../../collector/reports/report.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { MINUTE } from '../../collector/time/duration.ts';
import { iso } from '../../collector/time/iso-time.ts';
import { Zone } from '../../collector/time/zone.ts';
import { UsageError } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { atMost, Refusal } from '../refusal.ts';
import { askHistory } from './history-queries.ts';
import { DOWNLOAD, download, styleOf } from './history-routes.ts';
import type { Outcome } from './report-process.ts';
import { type Call, route, typedTime } from './route.ts';
import { type AlarmLoadView, alarmLoadView, type RowsView, rowsView } from './views.ts';

const PROCESS = builtFile('console/api/report-process.js');
const PROCESS_OPTIONS: ForkOptions = {
  timeout: MINUTE,
  killSignal: 'SIGKILL',
  execArgv: ['--disable-warning=ExperimentalWarning'],
  // Handing on the hub's log would make it a blocking pipe, for the hub too.
  stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
};

const downloadQuery = z.object(DOWNLOAD.query);
const periodQuery = downloadQuery.extend({
  shift: typedTime('A time in the shift'),
  day: typedTime('The day'),
  month: z.string().optional().describe('Such as 2026-12'),
  from: typedTime('The start'),
  to: typedTime('The end'),
});

export function reportRoutes() {
  const building = atMost(3, 'reports');
  const shared = { method: 'GET', needs: 'viewer', writes: DOWNLOAD.writes } as const;

  /** Returns the report, unless a file was asked for and has been sent. */
  async function build(call: Call<z.output<typeof downloadQuery>, unknown>, question: ReportQuestion) {
    const { site, query, response } = call;
    const report = await building(() => inOwnProcess(site.config, question));
    if (!query.format) return report;
    const style = { ...styleOf(query, site.config.site), zone: new Zone(site.config.site.timezone) };
    await download(render(reportSheet(report), style), style.format, response);
    return undefined;
  }

  return [
    route({
      ...shared,
      path: '/api/reports/stock',
      summary: 'The stock at an instant',
      query: downloadQuery.extend({ at: typedTime('The instant, by default now') }),
      reply: rowsView,
      answer: async (call) => rowsOf(await build(call, call.query)),
    }),
    route({
      ...shared,
      path: '/api/reports/balance',
      summary: 'The balance of a shift, a day, a month or any period; by default of today',
      query: periodQuery,
      reply: rowsView,
      async answer(call) {
        const { shift, day, month, from, to } = call.query;
        return rowsOf(
          await build(call, (shift ?? day ?? month ?? from ?? to) === undefined ? { day: 'today' } : call.query),
        );
      },
    }),
    route({
      ...shared,
      path: '/api/reports/leaks',
      summary: 'The results of the leak test in a period; by default of the last 30 days',
      query: periodQuery,
      reply: rowsView,
      answer: async (call) => rowsOf(await build(call, { ...call.query, leaks: true })),
    }),
    route({
      ...shared,
      path: '/api/reports/alarms',
      summary: 'The alarm load of a period; by default of the last 24 hours',
      query: periodQuery,
      reply: alarmLoadView,
      async answer(call) {
        const report = await build(call, { ...call.query, alarms: true });
        return report?.kind === 'alarms' ? loadOf(report.load) : undefined;
      },
    }),
  ];
}

async function inOwnProcess(config: Config, question: ReportQuestion): Promise<Report> {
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

function rowsOf(report?: Report): RowsView | undefined {
  if (!report) return undefined;
  const times =
    report.kind === 'stock' ? { to: iso(report.time) } : { from: iso(report.period.from), to: iso(report.period.to) };
  const instants = report.kind === 'leaks' ? LEAK_TIMES : ['adjusted_at'];
  const rows = report.rows.map((row) => {
    const cells = { ...row };
    for (const column of instants) if (row[column]) cells[column] = iso(Number(row[column]));
    return cells;
  });
  return { ...times, columns: report.columns, rows: rows as RowsView['rows'] };
}

function loadOf({ from, to, intervals, floods, standing, ...counts }: AlarmLoad): AlarmLoadView {
  return {
    from: iso(from),
    to: iso(to),
    ...counts,
    intervals: intervals.map(({ time, count }) => ({ time: iso(time), count })),
    floods: floods.map((flood) => ({ from: iso(flood.from), to: iso(flood.to), count: flood.count })),
    standing: standing.map((alarm) => ({ ...alarm, since: iso(alarm.since) })),
  };
}

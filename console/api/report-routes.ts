import { z } from 'zod';
import { render, styleOf } from '../../collector/export/formats.ts';
import type { AlarmLoad } from '../../collector/reports/alarm-load.ts';
import type { NotedRow } from '../../collector/reports/notes.ts';
import type { Report, ReportQuestion } from '../../collector/reports/report.ts';
import { reportSheet, timesIn } from '../../collector/reports/report-sheet.ts';
import { iso } from '../../collector/time/iso-time.ts';
import { Zone } from '../../collector/time/zone.ts';
import { atMost } from '../refusal.ts';
import { DOWNLOAD, download } from './download.ts';
import { buildInOwnProcess } from './report-builder.ts';
import { type ReportView, reportView } from './report-views.ts';
import { type Call, route, typedTime } from './route.ts';
import { type AlarmLoadView, alarmLoadView } from './views.ts';

const downloadQuery = z.object({
  tank: z.array(z.string()).optional().describe('Only these tanks'),
  group: z.array(z.string()).optional().describe("Only these groups' tanks, beside those that are named"),
  product: z.string().optional().describe('Only this product'),
  ...DOWNLOAD.query,
});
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
    const style = { ...styleOf(query, site.config), zone: new Zone(site.config.site.timezone) };
    const report = await building(() => buildInOwnProcess(site.config, question));
    if (!query.format && !query.readable) return report;
    await download(render(reportSheet(report), style), report.topic, style, response);
    return undefined;
  }

  return [
    route({
      ...shared,
      path: '/api/reports/stock',
      summary: 'The stock at an instant',
      query: downloadQuery.extend({ at: typedTime('The instant, by default now') }),
      reply: reportView,
      answer: async (call) => viewOf(await build(call, call.query)),
    }),
    route({
      ...shared,
      path: '/api/reports/balance',
      summary: 'The balance of a shift, a day, a month or any period; by default of today',
      query: periodQuery,
      reply: reportView,
      async answer(call) {
        const { shift, day, month, from, to } = call.query;
        return viewOf(
          await build(
            call,
            (shift ?? day ?? month ?? from ?? to) === undefined ? { ...call.query, day: 'today' } : call.query,
          ),
        );
      },
    }),
    route({
      ...shared,
      path: '/api/reports/ticket',
      summary: "The ticket of these tanks' movements in a period, or of the one nearest to an instant",
      query: periodQuery.extend({ tank: z.array(z.string()), at: typedTime('The instant, by default now') }),
      reply: reportView,
      answer: async (call) => viewOf(await build(call, { ...call.query, ticket: true })),
    }),
    route({
      ...shared,
      path: '/api/reports/leaks',
      summary: 'The results of the leak test in a period; by default of the last 30 days',
      query: periodQuery,
      reply: reportView,
      answer: async (call) => viewOf(await build(call, { ...call.query, leaks: true })),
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

function viewOf(report?: Report): ReportView | undefined {
  if (!report) return undefined;
  const { topic, columns, shown, products } = report;
  const times =
    report.kind === 'stock' ? { to: iso(report.time) } : { from: iso(report.period.from), to: iso(report.period.to) };
  const view = { ...times, title: topic.title, columns, shown, products, rows: rowsOf(report.rows, timesIn(report)) };
  if (report.kind === 'ticket') return { ...view, waybills: rowsOf(report.waybills, ['time']) };
  if (report.kind !== 'balance') return view;
  return { ...view, unfinished: report.isUnfinished, closingStock: rowsOf(report.closingStock, []) };
}

function rowsOf(rows: NotedRow[], times: string[]): ReportView['rows'] {
  return rows.map((row) => {
    const cells = { ...row };
    for (const column of times) if (row[column]) cells[column] = iso(Number(row[column]));
    return cells;
  }) as ReportView['rows'];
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

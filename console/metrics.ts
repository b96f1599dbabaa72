import { Counter, Gauge, Registry } from 'prom-client';
import { droppedLogLines } from '../collector/platform/output.ts';
import type { BusStatus, DeviceHealth } from '../collector/polling/health.ts';
import { STATUSES } from '../collector/records/alarm-changes.ts';
import type { SiteStatus } from './site-status.ts';

type Metric<Source> = [name: string, help: string, read: (source: Source) => number];

const BUS_METRICS: Metric<BusStatus>[] = [
  ['line_up', 'Whether the port or socket can be used.', ({ line }) => Number(!line.problem)],
  ['line_load_ratio', 'Share of the last second that the line was in use.', ({ load }) => load],
  ['line_busy_seconds_total', 'Time that the line has been in use.', ({ line }) => line.busyMs / 1000],
  ['line_dropped_bytes_total', 'Bytes that belonged to no frame.', ({ line }) => line.droppedBytes],
  ['journal_dropped_records_total', 'Records lost to the size cap.', ({ droppedRecords }) => droppedRecords],
  ['influx_refused_lines_total', 'Lines that InfluxDB refused for good.', ({ refusedLines }) => refusedLines],
  ['worker_memory_bytes', 'Resident memory of the worker.', ({ memoryBytes }) => memoryBytes],
];

const DEVICE_METRICS: Metric<DeviceHealth>[] = [
  ['device_up', 'Whether the latest poll gave values.', ({ polls, problem }) => Number(polls > 0 && !problem)],
  ['device_polls_total', 'Completed polls.', ({ polls }) => polls],
  ['device_skipped_turns_total', 'Turns missed because the line was busy.', ({ skippedTurns }) => skippedTurns],
  ['device_requests_total', 'Requests sent.', ({ requests }) => requests],
  ['device_replies_total', 'Replies accepted.', ({ replies }) => replies],
  [
    'device_reply_seconds_total',
    'Time from request to reply, summed over accepted replies.',
    ({ replyMs }) => replyMs / 1000,
  ],
  ['device_timeouts_total', 'Requests that got no reply.', ({ timeouts }) => timeouts],
  ['device_crc_errors_total', 'Replies that failed their CRC.', ({ crcErrors }) => crcErrors],
  ['device_exceptions_total', 'Exception replies.', ({ exceptions }) => exceptions],
  ['device_stale_replies_total', 'Late or repeated replies that were dropped.', ({ staleReplies }) => staleReplies],
];

export const METRICS_CONTENT_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

/** The workers keep the totals, so each scrape gets a fresh registry filled from their latest reports. */
export function renderMetrics(
  { buses, stores, alarms, activeAlarms, unwatched, duties }: SiteStatus,
  tanks: { id: string }[],
): Promise<string> {
  const registry = new Registry();
  const record = (name: string, help: string, labels: Record<string, string>, value: number) => {
    const options = { name: `tankwatch_${name}`, help, labelNames: Object.keys(labels), registers: [registry] };
    const metric =
      registry.getSingleMetric(options.name) ?? (name.endsWith('_total') ? new Counter(options) : new Gauge(options));
    (metric as Counter | Gauge).inc(labels, value);
  };
  for (const { id: bus, restarts, status } of buses) {
    record('worker_up', 'Whether the worker is running and reporting.', { bus }, Number(status !== undefined));
    record('worker_restarts_total', 'Times that the worker was replaced.', { bus }, restarts);
    if (!status) continue;
    for (const [name, help, read] of BUS_METRICS) record(name, help, { bus }, read(status));
    for (const [reader, records] of Object.entries(status.backlog)) {
      record('journal_backlog_records', 'Records that a reader has yet to confirm.', { bus, reader }, records);
    }
    for (const device of status.line.devices) {
      for (const [name, help, read] of DEVICE_METRICS) record(name, help, { bus, device: device.id }, read(device));
    }
  }
  for (const [store, { state }] of Object.entries(stores)) {
    record('store_failing', 'Whether a store is in trouble.', { store }, Number(state === 'failing'));
  }
  for (const { id: tank } of tanks) {
    record(
      'tank_watched',
      "Whether each of the tank's limits is being judged.",
      { tank },
      Number(!unwatched.has(tank)),
    );
    const { state = 'open' } = duties.get(tank) ?? {};
    record('tank_state', 'The state that the tank is in: idle, open or repair.', { tank, state }, 1);
  }
  record('log_dropped_lines_total', 'Lines that the log could not take.', {}, droppedLogLines());
  record('alarms_active', 'Alarms that are active.', {}, activeAlarms.length);
  for (const status of STATUSES) {
    const { length } = alarms.filter((alarm) => alarm.status === status);
    record('alarms', 'Alarms in each state.', { status }, length);
  }
  return registry.metrics();
}

import { isOwnFault } from '../collector/alarms/built-in.ts';
import type { DeviceHealth } from '../collector/polling/health.ts';
import { inEnglish, phrase } from '../collector/words/phrase.ts';
import type { SiteStatus } from './site-status.ts';

const isWorking = ({ polls, problem }: DeviceHealth) => polls > 0 && !problem;

/**
 * Health means completed polls. The site is `down` while any bus gives no values at all, and `degraded` while it
 * collects but a device, a store or a recipient is in trouble.
 */
export function healthReport({ buses, stores, activeAlarms }: SiteStatus) {
  const devices = buses.map(({ status }) => status?.line.devices ?? []);
  const problems = activeAlarms
    .filter(({ alarm }) => isOwnFault(alarm))
    .map((event) => ({ alarm: event.alarm, text: event.text, phrase: event.phrase }));
  const isDegraded = problems.length > 0 || !devices.flat().every(isWorking);
  const isDown = !devices.every((onBus) => onBus.some(isWorking));
  return {
    status: isDown ? ('down' as const) : isDegraded ? ('degraded' as const) : ('ok' as const),
    pid: process.pid,
    problems,
    stores: Object.fromEntries(
      Object.entries(stores).map(([name, store]) => [
        name,
        { state: store.state, ...('cause' in store && { cause: inEnglish(store.cause), phrase: store.cause }) },
      ]),
    ),
    buses: buses.map(busReport),
  };
}

function busReport({ id, pid, host, restarts, standing, status }: SiteStatus['buses'][number]) {
  if (!status) {
    const cause = standing.state === 'failing' ? standing.cause : phrase('health_worker_not_started');
    return { id, pid, host, restarts, problem: inEnglish(cause), cause };
  }
  const { load, backlog, line } = status;
  const { problem, cause } = line;
  return { id, pid, host, restarts, problem, cause, load, backlog, devices: line.devices.map(deviceReport) };
}

function deviceReport(device: DeviceHealth) {
  const { id, problem, cause, polls, skippedTurns, requests, replies } = device;
  const { timeouts, crcErrors, exceptions, staleReplies } = device;
  return {
    ...{ id, problem, cause, polls, skippedTurns, requests, replies, timeouts, crcErrors, exceptions, staleReplies },
    note: device.note,
    meanReplyMs: replies > 0 ? device.replyMs / replies : undefined,
    secondsSinceValues: device.sinceWorked / 1000,
  };
}

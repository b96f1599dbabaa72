import { isOutForRepair } from '../collector/alarms/alarm-states.ts';
import { BUILT_IN, isOwnFault } from '../collector/alarms/built-in.ts';
import type { DeviceHealth } from '../collector/polling/health.ts';
import { inEnglish, phrase } from '../collector/words/phrase.ts';
import type { SiteStatus } from './site-status.ts';

const isWorking = ({ polls, problem }: DeviceHealth) => polls > 0 && !problem;

/**
 * Health means completed polls. The site is `down` while any bus gives no values at all, and `degraded` while it
 * collects but a device, a store or a recipient is in trouble.
 */
export function healthReport({ buses, stores, alarms, activeAlarms, duties }: SiteStatus) {
  const underRepair = [...duties].flatMap(([tank, { state }]) => (state === 'repair' ? tank : []));
  const excused = new Set(underRepair.length > 0 ? alarms.filter(isOutForRepair).map(({ event }) => event.alarm) : []);
  const problems = activeAlarms
    .filter(({ alarm }) => isOwnFault(alarm) && !excused.has(alarm))
    .map((event) => ({ alarm: event.alarm, text: event.text, phrase: event.phrase }));
  // A gauge that is off its tank for a repair is no fault of the collector.
  const areSound = buses.map(({ id: bus, status }) =>
    (status?.line.devices ?? []).map(
      (device) => isWorking(device) || excused.has(BUILT_IN.device(device.id)) || excused.has(BUILT_IN.line(bus)),
    ),
  );
  const isDegraded = problems.length > 0 || areSound.flat().includes(false);
  const isDown = !areSound.every((onBus) => onBus.includes(true));
  return {
    status: isDown ? ('down' as const) : isDegraded ? ('degraded' as const) : ('ok' as const),
    pid: process.pid,
    problems,
    ...(underRepair.length > 0 && { underRepair }),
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

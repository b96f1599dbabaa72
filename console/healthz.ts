import { isOwnFault } from '../collector/alarms/built-in.ts';
import type { DeviceHealth } from '../collector/polling/health.ts';
import { inEnglish } from '../collector/words/phrase.ts';
import type { SiteStatus } from './site-status.ts';

const isWorking = ({ polls, problem }: DeviceHealth) => polls > 0 && !problem;

/**
 * Health means completed polls. The site is `down` while any bus gives no values at all, and `degraded` while it
 * collects but a device, a store or a recipient is in trouble.
 */
export function healthReport({ buses, stores, activeAlarms }: SiteStatus) {
  const devices = buses.map(({ status }) => status?.line.devices ?? []);
  const problems = activeAlarms.filter(({ alarm }) => isOwnFault(alarm)).map(({ alarm, text }) => ({ alarm, text }));
  const isDegraded = problems.length > 0 || !devices.flat().every(isWorking);
  const isDown = !devices.every((onBus) => onBus.some(isWorking));
  return {
    status: isDown ? ('down' as const) : isDegraded ? ('degraded' as const) : ('ok' as const),
    pid: process.pid,
    problems,
    stores: Object.fromEntries(
      Object.entries(stores).map(([name, store]) => [
        name,
        { state: store.state, cause: 'cause' in store ? inEnglish(store.cause) : undefined },
      ]),
    ),
    buses: buses.map(({ id, pid, host, restarts, standing, status }) => ({
      id,
      pid,
      host,
      restarts,
      problem: status
        ? status.line.problem
        : standing.state === 'failing'
          ? inEnglish(standing.cause)
          : 'its worker is not running yet',
      load: status?.load,
      backlog: status?.backlog,
      devices: status?.line.devices.map(({ replyMs, sinceWorked, ...device }) => ({
        ...device,
        meanReplyMs: device.replies > 0 ? replyMs / device.replies : undefined,
        secondsSinceValues: sinceWorked / 1000,
      })),
    })),
  };
}

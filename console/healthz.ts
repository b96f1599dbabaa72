import type { DeviceHealth } from '../collector/polling/health.ts';
import type { SiteStatus } from './site-status.ts';

const isWorking = ({ polls, problem }: DeviceHealth) => polls > 0 && !problem;

/**
 * Health means completed polls. The site is `down` while any bus gives no values at all, and `degraded` while it
 * collects but a device, a store or a recipient is in trouble.
 */
export function healthReport({ buses, stores, activeAlarms }: SiteStatus) {
  const devices = buses.map(({ status }) => status?.line.devices ?? []);
  // Only the built-in alarms have a slash in their id; a high level or a leak is no fault of the collector.
  const problems = activeAlarms
    .filter(({ alarm }) => alarm.includes('/') && !alarm.startsWith('leak/'))
    .map(({ alarm, text }) => ({ alarm, text }));
  const isDegraded = problems.length > 0 || !devices.flat().every(isWorking);
  const isDown = !devices.every((onBus) => onBus.some(isWorking));
  return {
    status: isDown ? 'down' : isDegraded ? 'degraded' : 'ok',
    pid: process.pid,
    problems,
    stores,
    buses: buses.map(({ id, pid, restarts, status }) => ({
      id,
      pid,
      restarts,
      problem: status ? status.line.problem : 'its worker is not running yet',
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

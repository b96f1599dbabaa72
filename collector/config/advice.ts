import { DRIVERS } from '../drivers/registry.ts';
import { isLoopback } from '../input/listen.ts';
import { hasEscape } from '../input/user-files.ts';
import { stableNameAdvice } from '../line/serial-link.ts';
import type { BusConfig } from '../polling/settings.ts';
import { inEnglish, phrase } from '../words/phrase.ts';
import type { Path, Problem } from './problems.ts';
import { adviseOnPublishing } from './publish-advice.ts';
import { type Config, DEFAULT_REDIS_PREFIX } from './schema.ts';
import { adviseOnVolumes } from './volume-advice.ts';

/** Settings that are valid, but likely to cause trouble on site. */
export function adviseOn(config: Config): Problem[] {
  const advice = config.buses.flatMap((bus, index) =>
    [...adviseOnBus(bus), ...adviseOnGateway(bus, config.buses.slice(0, index))].map(({ path, message }) => ({
      path: ['buses', index, ...path],
      message,
    })),
  );
  if (config.alarms.length > 0 && config.recipients.length === 0) {
    advice.push({
      path: ['alarms'],
      message: 'there are no recipients, so alarms reach only the console, the log and the stores',
    });
  }
  const named = [...config.recipients.map(({ fallback }) => fallback), ...config.reports.map(({ via }) => via)];
  for (const [index, { id, standby }] of config.recipients.entries())
    if (standby && !named.includes(id))
      advice.push({
        path: ['recipients', index, 'standby'],
        message: `${id} is nobody's fallback, so it gets nothing`,
      });
  if (config.site.id && config.redis?.prefix === DEFAULT_REDIS_PREFIX && config.buses.some(({ remote }) => remote)) {
    advice.push({
      path: ['redis'],
      message:
        'remote workers find their hub by redis.prefix, not by site.id; if another site shares this Redis, give each its own prefix',
    });
  }
  const { listen, tls } = config.http;
  if (listen && !isLoopback(listen.host) && !tls) {
    advice.push({
      path: ['http', 'listen'],
      message: 'without http.tls or a proxy, passwords cross the network in clear',
    });
  }
  return [...advice, ...adviseOnVolumes(config), ...adviseOnPublishing(config)];
}

const PATH_KEYS = /^(dataDir|path|table|file|ca|cert|key)$/;

/** A Windows path in double quotes is valid YAML if each of its folders happens to begin with the letter of an escape. */
export function escapedPaths(data: unknown, path: Path = []): Problem[] {
  if (typeof data === 'string')
    return PATH_KEYS.test(String(path.at(-1))) && hasEscape(data)
      ? [{ path, message: inEnglish(phrase('path_escaped')) }]
      : [];
  return Object.entries(data ?? {}).flatMap(([key, value]) =>
    escapedPaths(value, [...path, Array.isArray(data) ? Number(key) : key]),
  );
}

function adviseOnGateway({ tcp }: BusConfig, earlier: BusConfig[]): Problem[] {
  const twin =
    tcp && earlier.find((bus) => bus.tcp?.host.toLowerCase() === tcp.host.toLowerCase() && bus.tcp.port === tcp.port);
  if (!twin) return [];
  const message = `bus ${twin.id} names the same gateway; many take only one connection, or mix up the replies of two, so put all their devices on one bus`;
  return [{ path: ['tcp'], message }];
}

function adviseOnBus({ serial, tcp, timeout, devices }: BusConfig): Problem[] {
  const advice: Problem[] = [];
  const unstable = serial && stableNameAdvice(serial.path);
  if (unstable) advice.push({ path: ['serial', 'path'], message: serial.path + unstable });
  for (const [index, { driver, settings, address }] of devices.entries()) {
    const own = DRIVERS[driver].advise?.(settings) ?? [];
    if (address === 0 && tcp && devices.length > 1)
      own.push({ path: ['address'], message: 'a gateway may pass unit 0 to every device on its line, as a broadcast' });
    advice.push(...own.map(({ path, message }) => ({ path: ['devices', index, ...path], message })));
  }
  for (const { title, needs } of new Set(devices.map(({ driver }) => DRIVERS[driver]))) {
    if (needs?.timeout && timeout < needs.timeout) {
      advice.push({ path: ['timeout'], message: `the manual of ${title} asks for at least ${needs.timeout}ms` });
    }
    if (needs?.stopBits && serial && serial.stopBits < needs.stopBits) {
      advice.push({
        path: ['serial', 'stopBits'],
        message: `the manual of ${title} asks for ${needs.stopBits} stop bits`,
      });
    }
  }
  return advice;
}

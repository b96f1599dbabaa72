import { startingSite } from '../collector/config/starting-site.ts';
import { createLog } from '../collector/platform/log.ts';
import { onReloadSignal } from '../collector/platform/windows.ts';
import { Hub } from '../workers/hub/hub.ts';
import { counted } from './output.ts';
import { runService, type Service } from './service.ts';
import type { SiteOptions } from './site.ts';

type RunOptions = SiteOptions & { fallback?: boolean };

export function run(options: RunOptions): Promise<never> {
  return runService(createLog('hub'), (service) => collect(options, service));
}

/** Runs the hub until it is asked to stop, and resolves with the number of records lost. SIGHUP reloads the site file. */
export async function collect(options: RunOptions, service: Service, started?: (hub: Hub) => void): Promise<number> {
  const log = createLog('hub');
  const consoleOpened = (url: string) => log.info(`the console is at ${url}/; health at ${url}/healthz`);
  // The log and an alarm tell of a refusal.
  onReloadSignal(() => void starting.then((hub) => hub.reload()).catch(() => {}));
  const starting = (async () => {
    const site = startingSite(options.config, options.fallback ?? false);
    return Hub.start(site, {
      trace: options.trace,
      log,
      consoleOpened,
      failed: service.fail,
      askToStop: service.askToStop,
    });
  })();
  const hub = await starting;
  const { config, url } = hub;
  const devices = config.buses.flatMap((bus) => bus.devices);
  log.info(
    `polling ${counted(devices.length, 'device')} on ${counted(config.buses.length, 'bus', 'buses')}, ${config.redis ? 'scheduled through Redis' : 'on local timers'}`,
  );
  log.info(
    `storing in ${config.dataDir}${config.influx ? ' and InfluxDB' : ''}${url ? `; health at ${url}/healthz` : ''}`,
  );
  if (url) log.info(`the console is at ${url}/`);
  started?.(hub);
  log.info(`stopping on ${await service.stopAsked}`);
  return hub.stop();
}

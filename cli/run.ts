import { createLog } from '../collector/platform/log.ts';
import { Hub } from '../workers/hub/hub.ts';
import { counted } from './output.ts';
import { exitNow, stopSignal } from './signals.ts';
import { loadSite, type SiteOptions } from './site.ts';

export async function run(options: SiteOptions): Promise<void> {
  await collect(options);
  exitNow();
}

/** Runs the hub until SIGTERM or SIGINT. SIGHUP reloads the configuration. */
export async function collect(options: SiteOptions, started?: (hub: Hub) => void): Promise<void> {
  const log = createLog('hub');
  const config = loadSite(options);
  const signalled = stopSignal();
  const starting = Hub.start(config, log);
  process.on('SIGHUP', () => void starting.then((hub) => hub.reload(() => loadSite(options))));
  const hub = await starting;
  const devices = config.buses.flatMap((bus) => bus.devices);
  log.info(
    `polling ${counted(devices.length, 'device')} on ${counted(config.buses.length, 'bus', 'buses')}, ${config.redis ? 'scheduled through Redis' : 'on local timers'}`,
  );
  log.info(`storing in ${config.dataDir}${config.influx ? ' and InfluxDB' : ''}; health at ${hub.url}/healthz`);
  log.info(`the console is at ${hub.url}/`);
  started?.(hub);
  log.info(`stopping on ${await signalled}`);
  await hub.stop();
  log.info('stopped');
}

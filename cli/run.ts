import type { Config } from '../collector/config/schema.ts';
import { createLog } from '../collector/log.ts';
import { Hub } from '../workers/hub/hub.ts';
import { counted } from './output.ts';
import { loadSite, type SiteOptions } from './site.ts';

export async function run(options: SiteOptions): Promise<void> {
  await collect(loadSite(options));
  exitNow();
}

/** Runs the hub until SIGTERM or SIGINT. */
export async function collect(config: Config, started?: (hub: Hub) => void): Promise<void> {
  const log = createLog('hub');
  const signalled = new Promise<string>((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const hub = await Hub.start(config, log);
  const devices = config.buses.flatMap((bus) => bus.devices);
  log.info(
    `polling ${counted(devices.length, 'device')} on ${counted(config.buses.length, 'bus', 'buses')}, ${config.redis ? 'scheduled through Redis' : 'on local timers'}`,
  );
  log.info(`storing in ${config.dataDir}${config.influx ? ' and InfluxDB' : ''}; health at ${hub.url}/healthz`);
  started?.(hub);
  log.info(`stopping on ${await signalled}`);
  await hub.stop();
  log.info('stopped');
}

/** A request to a server that has hung may still be open, and its data is safe in the journal. */
export function exitNow(): void {
  process.stderr.write('', () => process.exit());
}

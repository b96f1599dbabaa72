/** The reasons to refuse to start, found before any port is opened or any store changed. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../collector/config/schema.ts';
import { portHolder } from '../../collector/line/port-holder.ts';
import type { Log } from '../../collector/platform/log.ts';
import { orNothing } from '../../collector/platform/or-nothing.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { migrateInflux } from '../../collector/storage/influx/schema.ts';
import { refuseNewerJournals } from '../../collector/storage/journal/files.ts';
import { NewerStoreError } from '../../collector/storage/migrate.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { endLeftoverWorkers } from '../supervision/leftover-workers.ts';

/** The workers of a hub that was killed hold their ports for a moment longer. */
const PORT_PATIENCE = 2000;
const INFLUX_PATIENCE = 2000;

/** After the first start, a port that is taken and an InfluxDB of a newer schema are alarms. */
export async function preflight(config: Config, isFirstStart: boolean, log: Log): Promise<void> {
  const folders = config.buses.filter(({ remote }) => !remote).map(({ id }) => dataFolder.bus(config.dataDir, id));
  void endLeftoverWorkers(localBusFolders(config), log);
  for (const folder of [config.dataDir, ...folders]) refuseNewerFormats(folder);
  if (isFirstStart) await refuseBusyPorts(config);
  if (!config.influx) return;
  try {
    await waitAtMost(INFLUX_PATIENCE, migrateInflux(new InfluxClient(config.influx)));
  } catch (error) {
    if (error instanceof NewerStoreError && isFirstStart) throw error;
    log.warn(`InfluxDB is not available, so its data will wait in the journals: ${messageOf(error)}`);
  }
}

/** With those of buses that have since been renamed. A remote bus's worker may share the data folder, and is not ours. */
function localBusFolders({ dataDir, buses }: Config): string[] {
  const parent = dataFolder.buses(dataDir);
  const others = buses
    .filter(({ remote, unusable }) => remote || unusable)
    .map(({ id }) => dataFolder.bus(dataDir, id));
  const folders = (orNothing(() => readdirSync(parent)) ?? []).map((name) => join(parent, name));
  return folders.filter((folder) => !others.includes(folder));
}

/** A journal that cannot be read is its owner's alarm. */
function refuseNewerFormats(folder: string): void {
  try {
    refuseNewerJournals(folder);
  } catch (error) {
    if (error instanceof NewerStoreError) throw error;
  }
}

async function refuseBusyPorts({ buses }: Config): Promise<void> {
  const giveUpAt = performance.now() + PORT_PATIENCE;
  for (const path of buses.flatMap(({ serial, remote }) => (serial && !remote ? serial.path : []))) {
    for (let holder = portHolder(path); holder; holder = portHolder(path)) {
      if (performance.now() > giveUpAt) throw new Error(`${path} is in use by ${inEnglish(holder)}`);
      await sleep(100);
    }
  }
}

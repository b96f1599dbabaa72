/** The reasons to refuse to start, found before any port is opened or any store changed. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../collector/config/schema.ts';
import { readUserFile } from '../../collector/input/user-files.ts';
import { portHolder } from '../../collector/line/port-holder.ts';
import type { Log } from '../../collector/platform/log.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { migrateInflux } from '../../collector/storage/influx/schema.ts';
import { refuseNewerJournals } from '../../collector/storage/journal/files.ts';
import { NewerStoreError } from '../../collector/storage/migrate.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { inEnglish } from '../../collector/words/phrase.ts';

/** The workers of a hub that was killed hold their ports for a moment longer. */
const PORT_PATIENCE = 2000;
const INFLUX_PATIENCE = 2000;

export async function preflight(config: Config, log: Log): Promise<void> {
  refuseUnreadableFiles(config);
  const folders = config.buses.filter(({ remote }) => !remote).map(({ id }) => dataFolder.bus(config.dataDir, id));
  for (const folder of [config.dataDir, ...folders]) refuseNewerJournals(folder);
  warnOfAbandonedJournals(dataFolder.buses(config.dataDir), folders, log);
  await refuseBusyPorts(config);
  if (!config.influx) return;
  try {
    await waitAtMost(INFLUX_PATIENCE, migrateInflux(new InfluxClient(config.influx)));
  } catch (error) {
    if (error instanceof NewerStoreError) throw error;
    log.warn(`InfluxDB is not available, so its data will wait in the journals: ${messageOf(error)}`);
  }
}

/** A certificate is first needed long after the start, perhaps for the alarm that matters. */
export function refuseUnreadableFiles({ http, redis, recipients = [] }: Partial<Config>): void {
  const certificates = [http?.tls, redis?.tls].flatMap((files) => Object.values(files ?? {}));
  for (const file of [...certificates, ...recipients.flatMap(({ email }) => email?.ca ?? [])]) readUserFile(file);
}

function warnOfAbandonedJournals(parent: string, inUse: string[], log: Log): void {
  const folders = existsSync(parent) ? readdirSync(parent).map((name) => join(parent, name)) : [];
  for (const folder of folders.filter((one) => !inUse.includes(one))) {
    log.warn(`${folder} belongs to no bus that runs here; anything undelivered in it waits until that bus is back`);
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

import { existsSync } from 'node:fs';
import { loadWorkerHost } from '../collector/config/load.ts';
import { checkRedisFiles } from '../collector/config/site-files.ts';
import { createLog } from '../collector/platform/log.ts';
import { onReloadSignal } from '../collector/platform/windows.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { RemoteWorker } from '../workers/remote/remote-worker.ts';
import { runService } from './service.ts';

export function worker(options: { config: string; bus: string; takeOver?: boolean }): Promise<never> {
  const { config: file, bus, takeOver = false } = options;
  const log = createLog('worker');
  return runService(log, async ({ stopAsked }) => {
    // Its assignment comes from the hub, so there is nothing to reload.
    onReloadSignal(() => {});
    const host = loadWorkerHost(file);
    // One that has run before polls by what it was last told, while its connection waits for the certificate.
    if (!existsSync(dataFolder.bus(host.dataDir, bus))) checkRedisFiles(host.redis);
    const stopping = new AbortController();
    void stopAsked.then(() => stopping.abort());
    log.info(`asking the hub for bus ${bus}`);
    const remote = new RemoteWorker({ ...host, bus, takeOver, log });
    await remote.run(stopping.signal);
    return remote.lostRecords;
  });
}

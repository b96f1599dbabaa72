import { loadWorkerHost } from '../collector/config/load.ts';
import { createLog } from '../collector/platform/log.ts';
import { refuseUnreadableFiles } from '../workers/hub/preflight.ts';
import { RemoteWorker } from '../workers/remote/remote-worker.ts';
import { exitNow, stopSignal } from './signals.ts';

export async function worker(options: { config: string; bus: string; takeOver?: boolean }): Promise<void> {
  const { config: file, bus, takeOver = false } = options;
  const host = loadWorkerHost(file);
  refuseUnreadableFiles(host);
  const log = createLog('worker');
  const stopping = new AbortController();
  void stopSignal().then(() => stopping.abort());
  // Its assignment comes from the hub, so there is nothing to reload.
  process.on('SIGHUP', () => {});
  log.info(`asking the hub for bus ${bus}`);
  try {
    await new RemoteWorker({ ...host, bus, takeOver, log }).run(stopping.signal);
    log.info('stopped');
  } finally {
    // Lets a failure be printed first.
    setImmediate(exitNow);
  }
}

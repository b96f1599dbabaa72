/** Runs a person's command on a bus: through its worker while the collector runs, and in this process when it does not. */
import { setTimeout as sleep } from 'node:timers/promises';
import { type Caller, type Commands, Commissioner } from '../../collector/commissioning/commissioner.ts';
import { Recorder } from '../../collector/commissioning/recorder.ts';
import type { Config } from '../../collector/config/schema.ts';
import { createLog } from '../../collector/platform/log.ts';
import { Bus } from '../../collector/polling/bus.ts';
import type { BusConfig } from '../../collector/polling/settings.ts';
import type { Sample } from '../../collector/records/readings.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { FolderInUse, lockFolder } from '../../collector/storage/folder-lock.ts';
import { HistoryWriter } from '../../collector/storage/history/writer.ts';
import { refuseNewerJournals } from '../../collector/storage/journal/files.ts';
import { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import { Outbox } from '../bus/outbox.ts';
import { askWorker } from '../links/control.ts';
import type { Batch } from '../links/messages.ts';

type Name = keyof Commands;
export type RequestOf<Command extends Name> = Parameters<Commands[Command]>[0];
export type ResultOf<Command extends Name> = Awaited<ReturnType<Commands[Command]>>;

/** A worker that is starting holds its folder before it takes commands. */
const ATTEMPTS = 50;
const ATTEMPTS_APART = 200;

export async function runCommand<Command extends Name>(
  site: { config: Config; bus: BusConfig },
  command: { name: Command; request: RequestOf<Command>; caller: Caller },
): Promise<ResultOf<Command>> {
  const folder = dataFolder.bus(site.config.dataDir, site.bus.id);
  for (let attempt = 1; ; attempt++) {
    const answered = await askWorker(folder, command.name, command.request, command.caller);
    if (answered) return answered.result as ResultOf<Command>;
    // Opening its line from here would put a second master on it.
    if (site.bus.remote) throw new Error(`bus ${site.bus.id} is remote; run this on its host, while its worker runs`);
    // These two change nothing and remember nothing, so they leave no trace in the data folder either.
    if (command.name === 'read' || command.name === 'scan') return runHere(site.bus, command, { folder });
    const release = tryLock(folder, attempt === ATTEMPTS);
    if (release) return runWithStores(site, folder, command).finally(release);
    await sleep(ATTEMPTS_APART);
  }
}

export async function runHere<Command extends Name>(
  config: BusConfig,
  { name, request, caller }: { name: Command; request: RequestOf<Command>; caller: Caller },
  stores?: { folder: string; keep?(samples: Sample[]): Promise<void> },
): Promise<ResultOf<Command>> {
  const bus = new Bus(config, {
    clock,
    log: createLog(config.id),
    inputs: [],
    folder: stores?.folder,
    leavesNoTrace: !stores?.keep,
  });
  const keep = stores?.keep ?? (() => Promise.reject(new Error(`${name} has nowhere to store`)));
  const commissioner = new Commissioner(bus, new Recorder(config.id, clock, keep), clock);
  try {
    await bus.opened;
    return (await commissioner[name](request as never, caller)) as ResultOf<Command>;
  } finally {
    await bus.close();
  }
}

/** What cannot be delivered now waits in the bus's journal for the collector's next start. */
async function runWithStores<Command extends Name>(
  { config, bus }: { config: Config; bus: BusConfig },
  folder: string,
  command: { name: Command; request: RequestOf<Command>; caller: Caller },
): Promise<ResultOf<Command>> {
  refuseNewerJournals(folder);
  let outbox: Outbox | undefined;
  const keep = (samples: Sample[]) => {
    const store = async (batch: Batch) => storeInHistory(config.dataDir, batch);
    outbox ??= new Outbox({ ...config, folder }, store, clock, new ClockMonitor(clock));
    return outbox.keep(samples);
  };
  try {
    return await runHere(bus, command, { folder, keep });
  } finally {
    const lost = await outbox?.close();
    if (lost) createLog(bus.id).error(`records that no disk took, and that are lost: ${lost}`);
  }
}

function storeInHistory(dataDir: string, batch: Batch): void {
  if (batch.kind !== 'packed') throw new Error('only the hub takes alarm events and live readings');
  const release = lockFolder(dataDir, 0);
  let history: HistoryWriter | undefined;
  try {
    history = new HistoryWriter(dataFolder.history(dataDir));
    history.storeSamples(JSON.parse(batch.json).entries);
  } finally {
    history?.close();
    release();
  }
}

function tryLock(folder: string, isLastAttempt: boolean): (() => void) | undefined {
  try {
    return lockFolder(folder, 0);
  } catch (error) {
    if (isLastAttempt || !(error instanceof FolderInUse)) throw error;
    return undefined;
  }
}

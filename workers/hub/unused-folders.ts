import { relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../collector/config/schema.ts';
import { FaultLog, type Log } from '../../collector/platform/log.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { disk } from '../../collector/storage/disk.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { Outbox } from '../bus/outbox.ts';
import { type Batch, REMOTE_WORKER_FOLDER } from '../links/messages.ts';
import type { HistoryClient } from './history-client.ts';

const LOOK_EVERY = 2000;

export interface UnusedFoldersOptions {
  history: Pick<HistoryClient, 'storePacked'>;
  clockMonitor: ClockMonitor;
  log: Log;
}

/** Delivers to the stores what is left in the folders of buses that have been renamed, removed or made remote. */
export class UnusedFolders {
  private readonly outboxes = new Map<string, Outbox>();
  private readonly emptied = new Set<string>();
  private readonly closing = new AbortController();
  private readonly faults: FaultLog;

  constructor(
    private readonly config: Config,
    private readonly options: UnusedFoldersOptions,
  ) {
    this.faults = new FaultLog(options.log, clock);
    void this.run();
  }

  /** Lets go of every folder at once, as its bus may be coming back. What is undelivered stays in it. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([...this.outboxes.keys()].map((folder) => this.letGo(folder)));
  }

  private async run(): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      await this.look().catch((error) => this.faults.failed('the folders of former buses', messageOf(error)));
      await sleep(LOOK_EVERY, undefined, { signal }).catch(() => {});
    }
  }

  private async look(): Promise<void> {
    const unused = await this.findUnused();
    for (const [folder, { isEmpty, standing }] of [...this.outboxes]) {
      if (standing.state === 'failing') this.faults.failed(folder, inEnglish(standing.cause));
      const isDone = isEmpty && standing.state === 'sound';
      if (isDone) this.emptied.add(folder);
      if (isDone || !unused.includes(folder)) await this.letGo(folder);
    }
    for (const folder of unused) if (!this.outboxes.has(folder) && !this.emptied.has(folder)) await this.takeUp(folder);
  }

  private async findUnused(): Promise<string[]> {
    const { dataDir, buses } = this.config;
    const found = await disk.call('foldersWithJournals', dataFolder.buses(dataDir));
    const isUsed = ({ folder, contents }: (typeof found)[number]) => {
      // On Windows, a bus whose id has changed only in case keeps its folder.
      const bus = buses.find(({ id }) => relative(dataFolder.bus(dataDir, id), folder) === '');
      // A remote bus's worker may run on this host, in this data folder.
      return bus && (!bus.remote || contents.includes(REMOTE_WORKER_FOLDER));
    };
    return found.filter((one) => !isUsed(one)).map(({ folder }) => folder);
  }

  private async takeUp(folder: string): Promise<void> {
    const { signal } = this.closing;
    if (signal.aborted) return;
    // Queued at once, so that it cannot come after the next configuration has taken the folder.
    const release = () => void disk.call('releaseFolder', folder).catch(() => {});
    signal.addEventListener('abort', release);
    const refusal = await disk.call('holdFolder', folder).finally(() => signal.removeEventListener('abort', release));
    if (signal.aborted) return;
    if (refusal) return release();
    const store = (batch: Batch) => this.store(folder, batch);
    this.outboxes.set(folder, new Outbox({ ...this.config, folder }, store, clock, this.options.clockMonitor));
  }

  private async letGo(folder: string): Promise<void> {
    const outbox = this.outboxes.get(folder);
    if (!outbox) return;
    this.outboxes.delete(folder);
    const closed = outbox.abandon();
    disk.call('releaseFolder', folder).catch(() => {});
    await closed;
  }

  private async store(folder: string, batch: Batch): Promise<void> {
    const { history, log } = this.options;
    if (batch.kind === 'packed') await history.storePacked(batch);
    if (batch.kind !== 'events') return;
    for (const { alarm, state, text } of batch.entries.flatMap(({ records }) => records))
      log.warn(`the former worker in ${folder} saw ${alarm} ${state}, which changes nothing now: ${text}`);
  }
}

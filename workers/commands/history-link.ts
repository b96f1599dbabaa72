import { setTimeout as sleep } from 'node:timers/promises';
import { orNothing } from '../../collector/platform/or-nothing.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import type { Past } from '../../collector/storage/history/past.ts';
import { HistoryStore, type Job } from '../../collector/storage/history/store.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { askProcess, ProcessStopped } from '../links/control.ts';

const MOST_TRIES = 5;
const RETRY_AFTER = 1100;

/**
 * How a command writes to the history. A running hub is its one writer, so all goes through that. Without one the command
 * writes for itself, and takes no lock: a collector may start, or stop, between any two chunks.
 */
export class HistoryLink {
  /** It stays open while a hub writes: closing its descriptors would drop the locks of this process's readers too. */
  private own?: HistoryStore;
  private hasHub = false;

  constructor(private readonly dataDir: string) {}

  store(past: Past): Promise<void> {
    return this.storeJob({ kind: 'past', past });
  }

  storeJob(job: Job): Promise<void> {
    return this.perform('store', job, (history) => {
      history.store(job);
      return true;
    });
  }

  /** A hub seals in its own time. Whatever fails here is met again by the next chunk, or by `settle`. */
  seal(): void {
    if (!this.hasHub) orNothing(() => this.own?.file.use(({ compactor }) => compactor.sealBatches()));
  }

  /** Makes the history if there is none, and resolves once all in it is in its final form. */
  settle(): Promise<void> {
    return this.perform('settle', undefined, (history) => history.settle());
  }

  /** To be called after every reader has been closed. */
  close(): void {
    this.own?.close();
    this.own = undefined;
  }

  /** `piece` does some of the work here, and returns whether that was the last. All of it is safe to do twice. */
  private async perform(name: string, request: unknown, piece: (history: HistoryStore) => boolean): Promise<void> {
    for (let failures = 0; ; ) {
      try {
        this.hasHub = (await this.askHub(name, request)) !== undefined;
        if (this.hasHub) return;
        this.own ??= new HistoryStore(dataFolder.history(this.dataDir));
        if (piece(this.own)) return;
      } catch (error) {
        const mayPass = error instanceof ProcessStopped || /is locked|is closed/.test(messageOf(error));
        if (!mayPass || ++failures === MOST_TRIES) throw new Error(`cannot write the history: ${messageOf(error)}`);
        await sleep(RETRY_AFTER);
      }
    }
  }

  private askHub(name: string, request: unknown) {
    const caller = { signal: new AbortController().signal, progress() {} };
    return askProcess(dataFolder.hubControl(this.dataDir), { name, request, of: 'collector' }, caller);
  }
}

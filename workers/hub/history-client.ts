import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Config } from '../../collector/config/schema.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../collector/records/standing.ts';
import type { LabelledRollup } from '../../collector/storage/history/upkeep.ts';
import { HistoryWriter } from '../../collector/storage/history/writer.ts';
import { NewerStoreError } from '../../collector/storage/migrate.ts';
import type { FromThread, Job, ToThread, Upkeep } from './history-thread.ts';

export const HISTORY_READER = 'history';

const THREAD = new URL('./history-thread.js', import.meta.url);
/** A failure stands this long after the last of them: on a nearly full disk, small writes succeed between large ones that fail. */
const FAILURE_LASTS = 6000;
const STUCK_AFTER = 10_000;

/** The hub's use of the history. While that cannot be opened or written, the journals keep its data. */
export class HistoryClient {
  private readonly thread: Worker;
  private readonly rollupsTaken = new Int32Array(new SharedArrayBuffer(4));
  private readonly awaited = new Map<
    number,
    { since: number; settle(reply: { upkeep?: Upkeep; error?: string }): void }
  >();
  private lastId = 0;
  private publish?: (rollups: LabelledRollup[]) => boolean;
  private failure?: { cause: string; at: number };
  private hasWritten = false;

  /** Throws only if the file is of a newer format. */
  constructor(private readonly file: string) {
    try {
      new HistoryWriter(file).close();
    } catch (error) {
      if (error instanceof NewerStoreError) throw error;
    }
    // The thread catches what it can go on from. Anything else ends the hub, as it would have in the hub's own thread.
    this.thread = new Worker(THREAD, { workerData: { file, rollupsTaken: this.rollupsTaken } });
    this.thread.on('message', (message: FromThread) => this.receive(message));
  }

  get standing(): Standing {
    const [oldest] = this.awaited.values();
    if (oldest && performance.now() - oldest.since > STUCK_AFTER)
      return failing(`${this.file}: the disk does not answer`);
    if (this.failure && performance.now() - this.failure.at < FAILURE_LASTS) return failing(this.failure.cause);
    return this.hasWritten ? SOUND : UNKNOWN;
  }

  /** Resolves once it is on disk. */
  async store(job: Exclude<Job, { kind: 'upkeep' }>): Promise<void> {
    await this.run(job);
  }

  /** One round of roll-ups and retention. `publish` returns whether it has journalled the roll-ups. */
  keepUp(
    limits: Config['history'],
    now: number,
    publish: (rollups: LabelledRollup[]) => boolean,
  ): Promise<Upkeep | undefined> {
    this.publish = publish;
    return this.run({ kind: 'upkeep', limits, now });
  }

  async close(): Promise<void> {
    this.thread.postMessage('close' satisfies ToThread);
    await once(this.thread, 'exit');
  }

  private run(job: Job): Promise<Upkeep | undefined> {
    const id = ++this.lastId;
    this.thread.postMessage({ id, job } satisfies ToThread);
    return new Promise((resolve, reject) => {
      this.awaited.set(id, {
        since: performance.now(),
        settle: ({ upkeep, error }) => (error ? reject(new Error(error)) : resolve(upkeep)),
      });
    });
  }

  private receive(message: FromThread): void {
    if ('rollups' in message) {
      Atomics.store(this.rollupsTaken, 0, this.publish?.(message.rollups) ? 1 : -1);
      Atomics.notify(this.rollupsTaken, 0);
      return;
    }
    this.hasWritten = !message.error;
    if (message.error) this.failure = { cause: `${this.file}: ${message.error}`, at: performance.now() };
    this.awaited.get(message.id)?.settle(message);
    this.awaited.delete(message.id);
  }
}

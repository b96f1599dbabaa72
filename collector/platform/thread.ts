/** Calls functions on another thread, so that one which waits for the disk holds up nothing else. */
import { parentPort, Worker } from 'node:worker_threads';
import { causeOf, Fault, UsageError } from '../words/errors.ts';
import type { Phrase } from '../words/phrase.ts';

type Functions<Service> = { [Name in keyof Service]: (...values: never[]) => unknown };
type Call = { id: number; name: string; values: unknown[] };
type Reply = { id: number; result?: unknown; failure?: { cause: Phrase; isUsage: boolean } };

/** The thread's end. Calls start in the order in which they were made. */
export function serve<Service extends Functions<Service>>(service: Service): void {
  parentPort?.on('message', async ({ id, name, values }: Call) => {
    try {
      const result = await service[name as keyof Service](...(values as never[]));
      parentPort?.postMessage({ id, result } satisfies Reply);
    } catch (error) {
      const failure = { cause: causeOf(error), isUsage: error instanceof UsageError };
      parentPort?.postMessage({ id, failure } satisfies Reply);
    }
  });
  // It answers no call, and only shows that the code has been loaded.
  parentPort?.postMessage({ id: 0 } satisfies Reply);
}

/** The caller's end. The thread starts with the first call, starts again if it dies, and keeps no idle process alive. */
export class Thread<Service extends Functions<Service>> {
  /** Resolves once the latest thread has loaded its code, or has died. */
  loaded: Promise<unknown> = Promise.resolve();

  private worker?: Worker;
  private lastId = 0;
  private readonly awaited = new Map<number, { since: number; settle(reply: Omit<Reply, 'id'>): void }>();

  constructor(private readonly script: URL) {}

  /** How long the oldest unanswered call has waited, in milliseconds. */
  get waitingFor(): number {
    const [oldest] = this.awaited.values();
    return oldest ? performance.now() - oldest.since : 0;
  }

  /** Rejects with a `Fault`. Values cross as structured clones, so a Buffer arrives as a Uint8Array. */
  call<Name extends keyof Service & string>(
    name: Name,
    ...values: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      this.worker ??= this.start();
      this.worker.postMessage({ id, name, values } satisfies Call);
      this.worker.ref();
      this.awaited.set(id, {
        since: performance.now(),
        settle: ({ result, failure }) =>
          failure ? reject(new (failure.isUsage ? UsageError : Fault)(failure.cause)) : resolve(result as never),
      });
    });
  }

  /** Ends the thread if it is idle. One that is waiting for a disk cannot be ended, but no longer keeps the process alive. */
  async end(): Promise<void> {
    if (this.awaited.size === 0) await this.worker?.terminate();
    else this.worker?.unref();
  }

  private start(): Worker {
    let cause = causeOf('its thread has ended');
    const worker = new Worker(this.script)
      .on('message', ({ id, ...reply }: Reply) => {
        this.awaited.get(id)?.settle(reply);
        this.awaited.delete(id);
        if (this.awaited.size === 0) worker.unref();
      })
      .on('error', (error) => {
        cause = causeOf(error);
      })
      .on('exit', () => {
        this.worker = undefined;
        for (const { settle } of this.awaited.values()) settle({ failure: { cause, isUsage: false } });
        this.awaited.clear();
      });
    this.loaded = new Promise((resolve) => worker.once('message', resolve).once('exit', resolve));
    return worker;
  }
}

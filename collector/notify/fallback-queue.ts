import { Delivery } from '../storage/journal/delivery.ts';
import type { Entry } from '../storage/journal/entry.ts';
import type { Journal } from '../storage/journal/journal.ts';
import type { Clock } from '../time/clock.ts';
import { SECOND } from '../time/duration.ts';
import { type Notice, noticesIn } from './sender.ts';

/** Resolves once what the fallback is to be told of them has been put into the journal. */
export type HandOver = (notices: Notice[]) => Promise<void>;

interface Options {
  reader: string;
  /** When the address began to fail, if it is failing. */
  failingSince(): number | undefined;
  handOver: HandOver;
  clock: Clock;
}

/** One lost call is not worth waking somebody else. */
const FAILING_FOR = 5 * SECOND;
const LOOK_EVERY = SECOND;

/**
 * A second reader of the notices for one address. It holds each until the address has taken it, or is failing, and then
 * hands it over. What it holds is in the journal, so a restart neither loses nor repeats a handover.
 */
export class FallbackQueue {
  private readonly delivery: Delivery<Notice>;
  private isUrged = false;

  constructor(
    private readonly journal: Journal<Notice, unknown>,
    private readonly options: Options,
  ) {
    const { reader, handOver, clock } = options;
    this.delivery = new Delivery(journal, {
      reader,
      kind: 'alarm',
      newestFirst: false,
      maxRecords: 1000,
      pace: (entries) => (this.isDue ? { count: entries.length } : { wait: LOOK_EVERY }),
      send: (entries) => handOver(noticesIn(entries)),
      clock,
    });
  }

  discard(entries: Entry<Notice>[]): void {
    this.journal.confirm(this.options.reader, entries);
  }

  /** For a refusal. All that waits goes, as it may hold the end of the alarm that was refused. */
  async handOverNow(): Promise<void> {
    this.isUrged = true;
    await this.delivery.drain();
    this.isUrged = false;
  }

  stop(): void {
    this.delivery.stop();
  }

  private get isDue(): boolean {
    const { failingSince, clock } = this.options;
    return this.isUrged || clock.now() - (failingSince() ?? clock.now()) >= FAILING_FOR;
  }
}

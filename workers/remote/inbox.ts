import type { Sample } from '../../collector/records/readings.ts';
import { Delivery, finishAll } from '../../collector/storage/journal/delivery.ts';
import type { Entry } from '../../collector/storage/journal/entry.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import { PATIENCE } from '../../collector/storage/journal/patience.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import type { PoolOptions } from '../supervision/bus-handle.ts';

/** The worker's entries are kept as they came, so that the history knows one that is sent twice. */
interface Received {
  bus: string;
  entries: Entry<Sample>[];
}

const READER = 'hub';

/**
 * Keeps what workers of protocol 1 send for the history. They have one stream for it and the watch, and send nothing new
 * until a batch is answered, so that answer must not wait for the history.
 */
export class Inbox {
  readonly journal: Journal<Received>;

  private readonly delivery: Delivery<Received>;
  private isClosed = false;

  constructor(folder: string, maxBytes: number, store: PoolOptions['store']) {
    this.journal = new Journal({ folder, name: 'inbox', readers: [READER], maxBytes, clock });
    const send = async (taken: Entry<Received>[]) => {
      const received = taken.flatMap(({ records }) => records);
      await Promise.all(received.map(({ bus, entries }) => store(bus, { kind: 'samples', entries }, 'remote')));
    };
    this.delivery = new Delivery(this.journal, { reader: READER, newestFirst: false, maxRecords: 20, send, clock });
  }

  /** Resolves once they are on the disk, or the disk has had its chance. */
  async add(received: Received): Promise<void> {
    if (this.isClosed) throw new Error('the hub is reloading or stopping');
    this.journal.append([[received]]);
    await this.journal.synced(PATIENCE.store);
  }

  /** Resolves with the number of batches that no disk took, and that are lost. */
  async close(): Promise<number> {
    this.isClosed = true;
    await finishAll([this.delivery]);
    return this.journal.close();
  }
}

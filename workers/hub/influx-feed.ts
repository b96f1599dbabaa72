import type { Config } from '../../collector/config/schema.ts';
import { INFLUX_READER, InfluxSink } from '../../collector/storage/influx/sink.ts';
import { finishAll } from '../../collector/storage/journal/delivery.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';

/** A journal of the hub whose only reader is InfluxDB. Without InfluxDB it keeps nothing. */
export class InfluxFeed<Item> {
  readonly journal: Journal<Item>;
  readonly influx?: InfluxSink<Item>;

  constructor({ dataDir: folder, influx, journal }: Config, name: string, toLine: (record: Item) => string) {
    const readers = influx ? [INFLUX_READER] : [];
    this.journal = new Journal({ folder, name, readers, maxBytes: journal.maxSize, clock });
    this.influx = influx && new InfluxSink(this.journal, { config: influx, toLine, folder, clock });
  }

  /** Resolves once the records are on disk. */
  add(records: Item[]): Promise<void> {
    if (this.influx && records.length > 0) this.journal.append([records]);
    return this.journal.synced();
  }

  async close(): Promise<void> {
    await finishAll([this.influx?.delivery]);
    await this.journal.close();
  }
}

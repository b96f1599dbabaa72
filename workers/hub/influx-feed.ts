import type { Config } from '../../collector/config/schema.ts';
import { INFLUX_READER, InfluxSink } from '../../collector/storage/influx/sink.ts';
import { finishAll } from '../../collector/storage/journal/delivery.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import { PATIENCE } from '../../collector/storage/journal/patience.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';

/** Late data changes a roll-up, and a reload may change a limit within its minute. */
const HAS_VERSIONS = { rollups: true, relay: false };

/** A journal of the hub whose only reader is InfluxDB. Without InfluxDB it keeps nothing. */
export class InfluxFeed<Item> {
  readonly journal: Journal<Item>;
  readonly influx?: InfluxSink<Item>;

  /** `clockMonitor` is for records that this host's clock stamps. */
  constructor(
    { dataDir: folder, influx, journal }: Config,
    private readonly name: keyof typeof HAS_VERSIONS,
    toLine: (record: Item) => string,
    clockMonitor?: ClockMonitor,
  ) {
    const readers = influx ? [INFLUX_READER] : [];
    this.journal = new Journal({ folder, name, readers, maxBytes: journal.maxSize, clock, clockMonitor });
    const hasVersions = HAS_VERSIONS[name];
    this.influx = influx && new InfluxSink(this.journal, { config: influx, toLine, hasVersions, folder, clock });
  }

  /** Resolves once the records are on disk, or the disk has had its chance. */
  async add(records: Item[]): Promise<void> {
    if (this.influx && records.length > 0) this.journal.append([records]);
    // They cannot be sent before the file has been read, so until then the caller must not count them as handed over.
    if (this.influx && HAS_VERSIONS[this.name]) await this.journal.opened;
    return this.journal.synced(PATIENCE.store);
  }

  /** Resolves with the number of records that no disk took, and that are lost. */
  async close(): Promise<number> {
    await finishAll([this.influx?.delivery]);
    return this.journal.close();
  }
}

import { join } from 'node:path';
import type { Clock } from '../../time/clock.ts';
import { causeOf } from '../../words/errors.ts';
import { phrase } from '../../words/phrase.ts';
import { askDisk } from '../disk.ts';
import { Delivery } from '../journal/delivery.ts';
import type { Journal } from '../journal/journal.ts';
import { NewerStoreError } from '../migrate.ts';
import type { InfluxConfig } from '../settings.ts';
import { InfluxClient, type InfluxError, isRefusal } from './client.ts';
import { PointWriter } from './point-writer.ts';

export const INFLUX_READER = 'influx';
const LARGEST_REFUSED_FILE = 16 * 2 ** 20;

export interface SinkOptions<Item> {
  config: InfluxConfig;
  toLine(record: Item): string | string[];
  /**
   * A record may be a new version of an earlier one. InfluxDB keeps the last that it is sent, so they go strictly in order.
   * Otherwise the newest go first, and live data never waits behind a backlog.
   */
  hasVersions?: boolean;
  /** Where lines that are refused for good are set aside. */
  folder: string;
  clock: Clock;
}

/** Writes a journal's records to InfluxDB. Writing a point twice changes nothing there, so every retry is safe. */
export class InfluxSink<Item> {
  refusedLines = 0;
  readonly delivery: Delivery<Item>;

  private readonly client: InfluxClient;
  private readonly writer: PointWriter;

  constructor(
    journal: Journal<Item, unknown>,
    private readonly options: SinkOptions<Item>,
  ) {
    this.client = new InfluxClient(options.config);
    this.writer = new PointWriter(this.client, (...refused) => this.setAside(...refused));
    const { hasVersions = false, toLine } = options;
    this.delivery = new Delivery(journal, {
      reader: INFLUX_READER,
      newestFirst: !hasVersions,
      waitsForBacklog: hasVersions,
      maxRecords: 2500,
      send: (entries) => {
        const lines = entries.map(({ records }) => records.flatMap(toLine));
        // Within a batch, the later of two lines for one point wins too.
        return this.send((hasVersions ? lines : lines.reverse()).flat());
      },
      clock: options.clock,
    });
  }

  private async send(lines: string[]): Promise<void> {
    try {
      await this.writer.write(lines);
    } catch (error) {
      if (isRefusal(error) || error instanceof NewerStoreError) this.delivery.noteRefusal(causeOf(error));
      throw error;
    }
  }

  private async setAside(lines: string[], refusal: InfluxError): Promise<void> {
    const file = join(this.options.folder, 'refused.lp');
    const text = `# ${refusal.message.replaceAll('\n', ' ')}\n${this.client.withSite(lines).join('\n')}\n`;
    await askDisk('appendToFile', file, text, LARGEST_REFUSED_FILE);
    this.refusedLines += lines.length;
    this.delivery.noteRefusal(phrase('influx_lines_set_aside', file, causeOf(refusal)));
  }
}

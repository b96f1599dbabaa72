import { join } from 'node:path';
import type { Clock } from '../../time/clock.ts';
import { causeOf } from '../../words/errors.ts';
import { phrase } from '../../words/phrase.ts';
import { askDisk } from '../disk.ts';
import { Delivery } from '../journal/delivery.ts';
import type { Journal } from '../journal/journal.ts';
import { NewerStoreError } from '../migrate.ts';
import type { InfluxConfig } from '../settings.ts';
import { InfluxClient, InfluxError, isRefusal } from './client.ts';
import { migrateInflux } from './schema.ts';

export const INFLUX_READER = 'influx';
const MOST_LINES = 5000;
const LARGEST_REFUSED_FILE = 16 * 2 ** 20;
/** A 400 or 422 that blames the lines, unlike one from a proxy or for a wrong setting. */
const BLAMES_LINES = /partial write|pars(e|ing)|conflict|retention|line protocol|dropped/i;

export interface SinkOptions<Item> {
  config: InfluxConfig;
  toLine(record: Item): string | string[];
  /** Where lines that are refused for good are set aside. */
  folder: string;
  clock: Clock;
}

/** Writes a journal's records to InfluxDB. Writing a point twice changes nothing there, so every retry is safe. */
export class InfluxSink<Item> {
  refusedLines = 0;
  readonly delivery: Delivery<Item>;

  private readonly client: InfluxClient;
  private migrated = false;
  private batchSize = MOST_LINES;

  constructor(
    journal: Journal<Item, unknown>,
    private readonly options: SinkOptions<Item>,
  ) {
    this.client = new InfluxClient(options.config);
    this.delivery = new Delivery(journal, {
      reader: INFLUX_READER,
      // So that live data never waits behind a backlog.
      newestFirst: true,
      maxRecords: 2500,
      send: (entries) => this.send(entries.flatMap(({ records }) => records.flatMap(options.toLine))),
      clock: options.clock,
    });
  }

  private async send(lines: string[]): Promise<void> {
    try {
      if (!this.migrated) await migrateInflux(this.client);
      this.migrated = true;
      await this.write(lines);
    } catch (error) {
      // Whatever answers next may be an empty server.
      this.migrated = false;
      if (isRefusal(error) || error instanceof NewerStoreError) this.delivery.noteRefusal(causeOf(error));
      throw error;
    }
  }

  private async write(lines: string[]): Promise<void> {
    if (lines.length > this.batchSize) return this.writeHalves(lines);
    try {
      await this.client.write(lines);
    } catch (error) {
      if (!(error instanceof InfluxError)) throw error;
      const tooLarge = error.status === 413;
      if (!tooLarge && !([400, 422].includes(error.status ?? 0) && BLAMES_LINES.test(error.message))) throw error;
      if (lines.length === 1 || error.message.endsWith(`dropped=${lines.length}`)) return this.setAside(lines, error);
      if (tooLarge) this.batchSize = Math.ceil(lines.length / 2);
      // The server does not say which lines it refused, so halving finds them.
      await this.writeHalves(lines);
    }
  }

  private async writeHalves(lines: string[]): Promise<void> {
    const middle = Math.ceil(lines.length / 2);
    await this.write(lines.slice(0, middle));
    await this.write(lines.slice(middle));
  }

  private async setAside(lines: string[], refusal: InfluxError): Promise<void> {
    const file = join(this.options.folder, 'refused.lp');
    const text = `# ${refusal.message.replaceAll('\n', ' ')}\n${lines.join('\n')}\n`;
    await askDisk('appendToFile', file, text, LARGEST_REFUSED_FILE);
    this.refusedLines += lines.length;
    this.delivery.noteRefusal(phrase('influx_lines_set_aside', file, causeOf(refusal)));
  }
}

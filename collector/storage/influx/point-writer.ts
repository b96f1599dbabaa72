import { type InfluxClient, InfluxError } from './client.ts';
import { migrateInflux } from './schema.ts';

export const MOST_LINES = 5000;
/** A 400 or 422 that blames the lines, unlike one from a proxy or for a wrong setting. */
const BLAMES_LINES = /partial write|pars(e|ing)|conflict|retention|line protocol|dropped/i;

/** Sets the database up and writes lines to it, in order. A line that it will never take holds up no other. */
export class PointWriter {
  private migrated = false;
  private batchSize = MOST_LINES;

  constructor(
    private readonly client: InfluxClient,
    private readonly refused: (lines: string[], refusal: InfluxError) => void | Promise<void>,
  ) {}

  /** After a rejection some of the lines may be stored. Writing them again changes nothing. */
  async write(lines: string[]): Promise<void> {
    try {
      if (!this.migrated) await migrateInflux(this.client);
      this.migrated = true;
      if (lines.length > 0) await this.writeBatch(lines);
    } catch (error) {
      // Whatever answers next may be an empty server.
      this.migrated = false;
      throw error;
    }
  }

  private async writeBatch(lines: string[]): Promise<void> {
    if (lines.length > this.batchSize) return this.writeHalves(lines);
    try {
      await this.client.write(lines);
    } catch (error) {
      if (!(error instanceof InfluxError)) throw error;
      const tooLarge = error.status === 413;
      if (!tooLarge && !([400, 422].includes(error.status ?? 0) && BLAMES_LINES.test(error.message))) throw error;
      const dropped = Number(/ dropped=(\d+)(?: for database|$)/.exec(error.message)?.[1]);
      if (lines.length === 1 || dropped === lines.length) return this.refused(lines, error);
      if (tooLarge) this.batchSize = Math.ceil(lines.length / 2);
      // The server does not say which lines it refused, so halving finds them.
      await this.writeHalves(lines);
    }
  }

  private async writeHalves(lines: string[]): Promise<void> {
    const middle = Math.ceil(lines.length / 2);
    await this.writeBatch(lines.slice(0, middle));
    await this.writeBatch(lines.slice(middle));
  }
}

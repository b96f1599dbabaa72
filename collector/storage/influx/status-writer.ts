import { FaultLog, type Log } from '../../platform/log.ts';
import type { Clock } from '../../time/clock.ts';
import { SECOND } from '../../time/duration.ts';
import { waitAtMost } from '../../time/system-clock.ts';
import { messageOf } from '../../words/errors.ts';
import type { InfluxConfig } from '../settings.ts';
import { InfluxClient, InfluxError } from './client.ts';
import { PointWriter } from './point-writer.ts';
import { type StatusPoint, statusPoints, type WatchedSite } from './status-points.ts';

export const RESTATE_EVERY = 10 * SECOND;
const LOOK_EVERY = 2 * SECOND;
const CLOSE_WITHIN = 2 * SECOND;
const SUBJECT = "the site's status in InfluxDB";

/**
 * Keeps telling InfluxDB how the site stands, so that a dashboard needs no past to know the present, and can tell calm
 * from silence. Nothing is journalled: a status that came late would pass for a fresh one.
 */
export class StatusWriter {
  private readonly writer: PointWriter;
  private readonly faults: FaultLog;
  /** The series that InfluxDB may take to be going on, each with the latest point that was sent. */
  private readonly open = new Map<string, StatusPoint>();
  private lookAt = Number.NEGATIVE_INFINITY;
  private restateAt = Number.NEGATIVE_INFINITY;
  private writing?: Promise<void>;

  constructor(
    config: InfluxConfig,
    private readonly site: WatchedSite,
    private readonly clock: Clock,
    log: Log,
  ) {
    this.faults = new FaultLog(log, clock);
    this.writer = new PointWriter(new InfluxClient(config), (_, { message }) => this.faults.failed(SUBJECT, message));
  }

  /** To be called often. It never rejects. */
  async review(): Promise<void> {
    if (this.writing || this.clock.now() < this.lookAt) return;
    this.lookAt = this.clock.now() + LOOK_EVERY;
    this.writing = this.tell(() => statusPoints(this.site));
    await this.writing;
    this.writing = undefined;
  }

  /** Ends every series, so that a stop shows at once, and a reload leaves no tank under its former name. */
  async close(): Promise<undefined> {
    this.lookAt = Number.POSITIVE_INFINITY;
    const ended = Promise.resolve(this.writing).then(() => this.tell(() => []));
    await waitAtMost(CLOSE_WITHIN, ended);
  }

  private async tell(present: () => StatusPoint[]): Promise<void> {
    const now = this.clock.now();
    const isRestating = now >= this.restateAt;
    try {
      const points = new Map(present().map((point) => [point.series, point]));
      const ended = [...this.open.values()].filter(({ series }) => !points.has(series));
      const due = [...points.values()].filter(
        ({ series, gist }) => isRestating || gist !== this.open.get(series)?.gist,
      );
      for (const point of due) this.open.set(point.series, point);
      await this.writer.write([...ended.map((point) => point.lastLine()), ...due.map((point) => point.line())]);
      for (const { series } of ended) this.open.delete(series);
      if (isRestating) this.restateAt = now + RESTATE_EVERY;
    } catch (error) {
      // An InfluxDB that fails is for the journals' sinks to report.
      if (!(error instanceof InfluxError)) this.faults.failed(SUBJECT, messageOf(error));
      this.restateAt = now;
    }
  }
}

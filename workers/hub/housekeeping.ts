import { systemClock as clock } from '../../collector/clock.ts';
import { type LimitMark, limitMarks } from '../../collector/config/limits.ts';
import type { Config } from '../../collector/config/schema.ts';
import { HOUR, MINUTE } from '../../collector/duration.ts';
import { causeOf } from '../../collector/errors.ts';
import { FaultLog, type Log } from '../../collector/log.ts';
import type { LabelledRollup } from '../../collector/storage/history/upkeep.ts';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { limitLine, rollupLine } from '../../collector/storage/influx/lines.ts';
import { expireInflux } from '../../collector/storage/influx/retention.ts';
import type { HistoryKeeper } from './history-keeper.ts';
import { InfluxFeed } from './influx-feed.ts';

const IDLE_PAUSE = 5000;
/** Leaves the history free for its other work between two batches. */
const BUSY_PAUSE = 25;
const EXPIRE_INFLUX_EVERY = HOUR;

/** Sends roll-ups and limits on to InfluxDB, and keeps both stores within their retention. */
export class Housekeeping {
  readonly feed: InfluxFeed<LabelledRollup | (LimitMark & { time: number })>;

  private readonly faults: FaultLog;
  private cancel?: () => void;
  private round?: Promise<void>;
  private influxExpiresAt = 0;
  private limitsAt?: number;

  constructor(
    private readonly config: Config,
    private readonly history: HistoryKeeper,
    log: Log,
  ) {
    this.feed = new InfluxFeed(config, 'rollups', (record) =>
      'step' in record ? rollupLine(record) : limitLine(record),
    );
    this.faults = new FaultLog(log, clock);
    this.workAfter(BUSY_PAUSE);
  }

  async close(): Promise<void> {
    this.cancel?.();
    await this.round;
    this.cancel?.();
    await this.feed.close();
  }

  private workAfter(pause: number): void {
    this.cancel = clock.after(pause, () => {
      this.round = this.work();
    });
  }

  private async work(): Promise<void> {
    const upkeep = await this.history
      .keepUp(this.config.history, clock.wall(), (rollups) => void this.feed.add(rollups))
      // The keeper has noted the failure, which is an alarm; the work is still there next time.
      .catch(() => undefined);
    if (upkeep?.isOverCap)
      this.faults.failed('history', 'it has reached history.maxSize, so its oldest data is removed early');
    this.publishLimits();
    this.feed.journal.save();
    void this.expireInflux();
    this.workAfter(upkeep?.hasMore ? BUSY_PAUSE : IDLE_PAUSE);
  }

  /** Once a minute, so that a dashboard can draw the limits as they stood at any time. */
  private publishLimits(): void {
    const time = clock.wall() - (clock.wall() % MINUTE);
    if (time === this.limitsAt) return;
    this.limitsAt = time;
    void this.feed.add(limitMarks(this.config).map((mark) => ({ ...mark, time })));
  }

  private async expireInflux(): Promise<void> {
    const { influx } = this.config;
    if (!influx || clock.now() < this.influxExpiresAt) return;
    this.influxExpiresAt = clock.now() + EXPIRE_INFLUX_EVERY;
    try {
      await expireInflux(new InfluxClient(influx), influx.retention, clock.wall());
      this.faults.recovered('influx.retention');
    } catch (error) {
      this.faults.failed('influx.retention', causeOf(error));
    }
  }
}

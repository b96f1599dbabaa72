import { type LimitMark, limitMarks } from '../../collector/alarms/limits.ts';
import type { Config } from '../../collector/config/schema.ts';
import { FaultLog, type Log } from '../../collector/platform/log.ts';
import type { LabelledRollup } from '../../collector/storage/history/upkeep.ts';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { limitLine, rollupLine } from '../../collector/storage/influx/lines.ts';
import { expireInflux } from '../../collector/storage/influx/retention.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { HOUR, MINUTE } from '../../collector/time/duration.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import type { HistoryClient } from './history-client.ts';
import { InfluxFeed } from './influx-feed.ts';

const IDLE_PAUSE = 5000;
/** Leaves the history free for its other work between two batches. */
const BUSY_PAUSE = 25;
const EXPIRE_INFLUX_EVERY = HOUR;

/** Sends roll-ups and limits on to InfluxDB, and keeps both stores within their retention. */
export class StoreUpkeep {
  readonly feed: InfluxFeed<LabelledRollup | (LimitMark & { time: number })>;

  private readonly faults: FaultLog;
  private cancel?: () => void;
  private isClosed = false;
  private influxExpiresAt = 0;
  private limitsAt?: number;

  constructor(
    private readonly config: Config,
    private readonly history: HistoryClient,
    log: Log,
    readonly clockMonitor: ClockMonitor,
  ) {
    this.feed = new InfluxFeed(
      config,
      'rollups',
      (record) => ('step' in record ? rollupLine(record) : limitLine(record)),
      clockMonitor,
    );
    this.faults = new FaultLog(log, clock);
    this.workAfter(BUSY_PAUSE);
  }

  async close(): Promise<void> {
    // A round may be waiting for a stuck disk. Its roll-ups are then declined, and wait for the next start.
    this.isClosed = true;
    this.cancel?.();
    await this.feed.close();
  }

  private workAfter(pause: number): void {
    this.cancel = clock.after(pause, () => void this.work());
  }

  private async work(): Promise<void> {
    const upkeep = await this.history
      .keepUp(this.config.history, clock.wall(), (rollups) => this.publish(rollups))
      // The keeper has noted the failure, which is an alarm; the work is still there next time.
      .catch(() => undefined);
    if (this.isClosed) return;
    if (upkeep?.isOverCap)
      this.faults.failed('history', 'it has reached history.maxSize, so its oldest data is removed early');
    this.publishLimits();
    void this.expireInflux();
    this.workAfter(upkeep?.hasMore ? BUSY_PAUSE : IDLE_PAUSE);
  }

  private publish(rollups: LabelledRollup[]): boolean {
    if (!this.isClosed) void this.feed.add(rollups);
    return !this.isClosed;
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
      this.faults.failed('influx.retention', messageOf(error));
    }
  }
}

import { type LimitMark, limitMarks } from '../../collector/alarms/limits.ts';
import type { Config } from '../../collector/config/schema.ts';
import type { Ledger } from '../../collector/ledger/ledger.ts';
import { FaultLog, type Log } from '../../collector/platform/log.ts';
import type { UpkeepTimes } from '../../collector/storage/history/store.ts';
import type { DueRollups, LabelledRollup } from '../../collector/storage/history/unpublished.ts';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { limitLine, rollupLine } from '../../collector/storage/influx/lines.ts';
import { expireInflux } from '../../collector/storage/influx/retention.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { HOUR, MINUTE } from '../../collector/time/duration.ts';
import { systemClock as clock, waitAtMost } from '../../collector/time/system-clock.ts';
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
  private isUpgrading = false;
  private influxExpiresAt = 0;
  private limitsAt?: number;
  private publishing?: Promise<void>;

  constructor(
    private readonly config: Config,
    private readonly history: HistoryClient,
    private readonly log: Log,
    private readonly clockMonitor: ClockMonitor,
    private readonly ledger: Ledger,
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

  async close(): Promise<number> {
    // A round may be waiting for a stuck disk. Its roll-ups then wait for the next start.
    this.isClosed = true;
    this.cancel?.();
    return this.feed.close();
  }

  private workAfter(pause: number): void {
    this.cancel = clock.after(pause, () => void this.work());
  }

  private async work(): Promise<void> {
    const hasMore = await this.keepUpHistory();
    if (this.isClosed) return;
    const times = this.believedTimes();
    if (times) {
      this.publishLimits(times.now);
      void this.expireInflux(times.retentionTime);
    }
    this.workAfter(hasMore ? BUSY_PAUSE : IDLE_PAUSE);
  }

  /** Undefined while the clock is in doubt. That is asked last, so that a step just before the reading is seen. */
  private believedTimes(): UpkeepTimes | undefined {
    const times = { now: clock.wall(), retentionTime: this.clockMonitor.retentionTime };
    return this.clockMonitor.doubt ? undefined : times;
  }

  /** Returns whether there is more to do. */
  private async keepUpHistory(): Promise<boolean> {
    const times = this.believedTimes();
    if (!times) return false;
    // A failure is the history's alarm, and the work is still there next time.
    const publishing = !this.config.influx ? 'drop' : this.publishing ? 'keep' : 'take';
    const upkeep = await this.history.keepUp(this.config.history, times, publishing).catch(() => undefined);
    if (!upkeep || this.isClosed) return false;
    if (upkeep.isOverCap)
      this.faults.failed('history', 'it has reached history.maxSize, so its oldest data is removed early');
    if (upkeep.isUpgrading !== this.isUpgrading)
      this.log.info(
        upkeep.isUpgrading ? 'the history is being upgraded in the background' : 'the upgrade of the history is done',
      );
    this.isUpgrading = upkeep.isUpgrading;
    if (upkeep.taken.length > 0) {
      this.publishing = this.publish(upkeep);
      // Retention must go on while the journal waits for room on the disk.
      await waitAtMost(IDLE_PAUSE, this.publishing);
    }
    return upkeep.hasMore;
  }

  /** Those that are not marked only go out twice. */
  private async publish({ rollups, taken }: DueRollups): Promise<void> {
    await this.feed
      .add(rollups)
      .then(() => this.history.markPublished(taken))
      .catch(() => {});
    this.publishing = undefined;
  }

  /** Once a minute, so that a dashboard can draw the limits as they stood at any time. */
  private publishLimits(now: number): void {
    const time = now - (now % MINUTE);
    if (time === this.limitsAt) return;
    this.limitsAt = time;
    void this.feed.add(limitMarks(this.config, this.ledger).map((mark) => ({ ...mark, time })));
  }

  private async expireInflux(retentionTime: number): Promise<void> {
    const { influx } = this.config;
    if (!influx || clock.now() < this.influxExpiresAt) return;
    this.influxExpiresAt = clock.now() + EXPIRE_INFLUX_EVERY;
    try {
      await expireInflux(new InfluxClient(influx), influx.retention, retentionTime);
      this.faults.recovered('influx.retention');
    } catch (error) {
      this.faults.failed('influx.retention', messageOf(error));
    }
  }
}

import { systemClock as clock } from '../../collector/clock.ts';
import type { Config } from '../../collector/config/schema.ts';
import { causeOf } from '../../collector/errors.ts';
import { FaultLog, type Log } from '../../collector/log.ts';
import { type LabelledRollup, prune, publishRollups } from '../../collector/storage/history/upkeep.ts';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { rollupLine } from '../../collector/storage/influx/lines.ts';
import { expireInflux } from '../../collector/storage/influx/retention.ts';
import { INFLUX_READER, InfluxSink } from '../../collector/storage/influx/sink.ts';
import { finishAll } from '../../collector/storage/journal/delivery.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import type { HistoryKeeper } from './history-keeper.ts';

const IDLE_PAUSE = 5000;
/** Leaves the hub free for its other work between two batches. */
const BUSY_PAUSE = 25;
const EXPIRE_INFLUX_EVERY = 3_600_000;

/** Sends roll-ups on to InfluxDB, and keeps both stores within their retention. */
export class Housekeeping {
  readonly journal: Journal<LabelledRollup>;
  readonly influx?: InfluxSink<LabelledRollup>;

  private readonly faults: FaultLog;
  private cancel: () => void;
  private influxExpiresAt = 0;

  constructor(
    private readonly config: Config,
    private readonly history: HistoryKeeper,
    log: Log,
  ) {
    const { dataDir: folder, influx, journal } = config;
    this.journal = new Journal({
      folder,
      name: 'rollups',
      readers: influx ? [INFLUX_READER] : [],
      maxBytes: journal.maxSize,
      clock,
    });
    this.influx = influx && new InfluxSink(this.journal, { config: influx, toLine: rollupLine, folder, clock });
    this.faults = new FaultLog(log, clock);
    this.cancel = clock.after(BUSY_PAUSE, () => this.work());
  }

  async close(): Promise<void> {
    this.cancel();
    await finishAll([this.influx?.delivery]);
    await this.journal.close();
  }

  private work(): void {
    let hasMore = false;
    try {
      this.history.write(({ database }) => {
        hasMore = publishRollups(database, clock.wall(), (rollups) => this.influx && this.journal.append([rollups]));
        const pruned = prune(database, this.config.history, clock.wall());
        if (pruned === 'over the cap')
          this.faults.failed('history', 'it has reached history.maxSize, so its oldest data is removed early');
        hasMore ||= pruned !== undefined;
      });
    } catch {
      // The keeper has noted the failure, which is an alarm; the work is still there next time.
    }
    this.journal.save();
    void this.expireInflux();
    this.cancel = clock.after(hasMore ? BUSY_PAUSE : IDLE_PAUSE, () => this.work());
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

import type { Config } from '../../collector/config/schema.ts';
import type { Sample } from '../../collector/records/readings.ts';
import type { TankRecord } from '../../collector/records/tank-records.ts';
import { tankLines } from '../../collector/storage/influx/lines.ts';
import { INFLUX_READER, InfluxSink } from '../../collector/storage/influx/sink.ts';
import { Delivery, finishAll } from '../../collector/storage/journal/delivery.ts';
import { type Entry, type EntryId, unseen } from '../../collector/storage/journal/entry.ts';
import { Grouper } from '../../collector/storage/journal/grouper.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import { START_PATIENCE } from '../../collector/storage/journal/patience.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock, waitAtMost } from '../../collector/time/system-clock.ts';
import type { WatchState } from '../../collector/watch/watch.ts';
import { HISTORY_READER, type HistoryClient } from './history-client.ts';
import { packTankRecords } from './history-jobs.ts';

/** Some seconds of a thousand tanks' figures. */
const KEPT_BYTES = 4 * 2 ** 20;

export interface SavedTanks extends WatchState {
  /** The latest entry taken from each bus. */
  taken: [bus: string, EntryId][];
}

/** Carries the tanks' figures and movements to the stores, and keeps the state that they were worked out with. */
export class TankJournal {
  readonly journal: Journal<TankRecord, SavedTanks>;
  readonly influx?: InfluxSink<TankRecord>;
  /** What the last run left, if that could be read in time. */
  saved?: SavedTanks;

  private taken = new Map<string, EntryId>();
  private readonly grouper: Grouper<TankRecord>;
  private readonly toHistory: Delivery<TankRecord>;

  /** A reload carries on from `earlier`, and so need not wait for the file. */
  static async open(
    config: Config,
    parts: { history: HistoryClient; clockMonitor: ClockMonitor },
    earlier?: TankJournal,
  ): Promise<TankJournal> {
    const tanks = new TankJournal(config, parts.history, parts.clockMonitor);
    if (!earlier) tanks.saved = (await waitAtMost(START_PATIENCE, tanks.journal.opened))?.state;
    tanks.taken = new Map(earlier?.taken ?? tanks.saved?.taken);
    return tanks;
  }

  private constructor(config: Config, history: HistoryClient, clockMonitor: ClockMonitor) {
    const { dataDir: folder, influx, journal } = config;
    const readers = influx ? [HISTORY_READER, INFLUX_READER] : [HISTORY_READER];
    const size = { maxBytes: journal.maxSize, keptBytes: KEPT_BYTES };
    this.journal = new Journal({ folder, name: 'tanks', readers, ...size, isStream: true, clock, clockMonitor });
    this.grouper = new Grouper(clock, clockMonitor, (group) => this.journal.append([group.records], undefined, group));
    this.influx = influx && new InfluxSink(this.journal, { config: influx, toLine: tankLines, folder, clock });
    this.toHistory = new Delivery(this.journal, {
      reader: HISTORY_READER,
      newestFirst: false,
      maxRecords: 2000,
      inStep: true,
      sendJson: (entries, isUrgent) => history.storePacked(packTankRecords(entries, isUrgent)),
      clock,
    });
  }

  /** Leaves out what a worker sends a second time, having missed the answer to the first. */
  unseen(bus: string, entries: Entry<Sample>[]): Entry<Sample>[] {
    const fresh = unseen(entries, this.taken.get(bus));
    const last = fresh.at(-1);
    if (last) this.taken.set(bus, { run: last.run, seq: last.seq });
    return fresh;
  }

  add(records: TankRecord[], state?: WatchState): void {
    if (!state) {
      this.grouper.add(records);
      return;
    }
    this.grouper.finish();
    this.journal.append([records], { ...state, taken: [...this.taken] });
    // A power cut must not leave a movement in the history, and here the state from before it.
    void this.journal.synced(0);
  }

  async close(): Promise<number> {
    this.grouper.finish();
    await finishAll([this.toHistory, this.influx?.delivery]);
    return this.journal.close();
  }
}

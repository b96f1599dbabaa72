import { statSync } from 'node:fs';
import type { Conditions } from '../../collector/alarms/conditions.ts';
import type { Config } from '../../collector/config/schema.ts';
import type { Sample } from '../../collector/records/readings.ts';
import type { TankRecord } from '../../collector/records/tank-records.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { readEntered } from '../../collector/storage/entered-file.ts';
import { tankLine } from '../../collector/storage/influx/lines.ts';
import { INFLUX_READER, InfluxSink } from '../../collector/storage/influx/sink.ts';
import { Delivery, finishAll } from '../../collector/storage/journal/delivery.ts';
import type { Entry } from '../../collector/storage/journal/entry.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import type { Tank } from '../../collector/tanks/tank.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import { Inventory, type InventoryState } from '../../collector/watch/inventory.ts';
import { HISTORY_READER, type HistoryClient } from './history-client.ts';

/** Feeds the inventory, and carries what it works out to the stores through a journal of its own. */
export class TankJournal {
  readonly journal: Journal<TankRecord, InventoryState>;
  readonly influx?: InfluxSink<TankRecord>;
  readonly inventory: Inventory;

  private readonly toHistory: Delivery<TankRecord>;
  private readonly enteredFile: string;
  private enteredSize?: number;

  constructor(config: Config, tanks: Tank[], history: HistoryClient, conditions: Conditions) {
    const { dataDir: folder, influx, journal } = config;
    const readers = influx ? [HISTORY_READER, INFLUX_READER] : [HISTORY_READER];
    this.journal = new Journal({ folder, name: 'tanks', readers, maxBytes: journal.maxSize, clock });
    this.influx = influx && new InfluxSink(this.journal, { config: influx, toLine: tankLine, folder, clock });
    const send = (entries: Entry<TankRecord>[]) =>
      history.store({ kind: 'tanks', records: entries.flatMap(({ records }) => records) });
    this.toHistory = new Delivery(this.journal, {
      reader: HISTORY_READER,
      newestFirst: false,
      maxRecords: 2000,
      send,
      clock,
    });
    this.inventory = new Inventory(config, tanks, conditions, this.journal.state);
    this.enteredFile = dataFolder.entered(folder);
    this.tick();
  }

  take(bus: string, entries: Entry<Sample>[]): void {
    for (const entry of entries) this.inventory.observe(bus, entry);
    this.journalRecords();
  }

  tick(): void {
    const size = statSync(this.enteredFile, { throwIfNoEntry: false })?.size;
    if (size !== this.enteredSize) this.inventory.enter(readEntered(this.enteredFile));
    this.enteredSize = size;
    this.inventory.updateDippedTanks(clock.wall(), clock.now());
    this.journalRecords();
    this.journal.save();
  }

  async close(): Promise<void> {
    this.journal.append([], this.inventory.state);
    await finishAll([this.toHistory, this.influx?.delivery]);
    await this.journal.close();
  }

  private journalRecords(): void {
    const { records, state } = this.inventory.collect(clock.now());
    if (records.length > 0 || state) this.journal.append([records], state);
  }
}

import { Conditions } from '../../collector/alarms/conditions.ts';
import { loadTanks } from '../../collector/config/tank-tables.ts';
import { unitOf } from '../../collector/records/readings.ts';
import { StockHistory } from '../../collector/reports/stock.ts';
import { Zone } from '../../collector/time/zone.ts';
import { Inventory } from '../../collector/watch/inventory.ts';
import { configFrom } from './files.js';
import { History, reading } from './history.js';
import { radarConfig, strunaConfig } from './tanks.js';

export const START = Date.UTC(2026, 0, 1);
/** 10 m by 10 m, so that each millimetre holds 0.1 m³. */
export const BOX = { shape: 'box', length: 10_000, width: 10_000, height: 10_000 };

/** The inventory of a site with the gauges s1 and u1 and the meter m1, whose readings the test supplies. */
export class Depot {
  time = START;
  seq = 0;
  events = [];
  entered = [];
  records = [];

  constructor(site, every = '5s') {
    const bus = (id, ...devices) => ({ id, tcp: { host: '127.0.0.1', port: 500 + devices.length }, devices });
    const meter = { id: 'm1', driver: 'shch', address: 16, every };
    const buses = [bus('north', strunaConfig({ every })), bus('south', radarConfig(1, { every }), meter)];
    this.config = configFrom({ site: { timezone: 'UTC' }, buses, ...site });
    this.start();
  }

  /** Starts the hub's part again, from what it would have saved. */
  start() {
    const conditions = new Conditions(this.config.site, { wall: () => this.time }, (event) => this.events.push(event));
    const saved = this.inventory && JSON.parse(JSON.stringify(this.inventory.state));
    this.inventory = new Inventory(this.config, loadTanks(this.config), conditions, saved);
    this.inventory.enter(this.entered);
  }

  /** One reply. A value is a number, null for a bad one, or the fields of a reading. */
  poll(device, values, channel = 1) {
    const records = Object.entries(values).map(([quantity, value]) =>
      reading(this.time, value, {
        device,
        channel,
        quantity,
        unit: unitOf(quantity),
        ...(value === null ? { quality: 'bad', reason: 'sensor fault' } : value),
      }),
    );
    this.inventory.observe(device === 's1' ? 'north' : 'south', { run: 'r', seq: ++this.seq, records });
    return this.wait(0);
  }

  enter(tank, input, value, at) {
    this.entered.push({ id: `e${this.entered.length}`, time: this.time, who: 'operator', tank, input, value, at });
    this.inventory.enter(this.entered);
    return this.wait(0);
  }

  wait(milliseconds) {
    this.time += milliseconds;
    this.inventory.updateDippedTanks(this.time, this.time);
    this.records.push(...this.inventory.collect(this.time).records);
    return this;
  }

  /** By quantity. */
  figures(tank = 'T1') {
    return Object.fromEntries(
      this.inventory
        .figuresAt(this.time)
        .filter((one) => one.tank === tank)
        .map((one) => [one.quantity, one]),
    );
  }

  values(tank) {
    return Object.fromEntries(Object.values(this.figures(tank)).map(({ quantity, value }) => [quantity, value]));
  }

  /** The changes of an alarm, without the report that it began as cleared. */
  statesOf(alarm) {
    const states = this.events.filter((event) => event.alarm === alarm).map(({ state }) => state);
    return states.slice(states[0] === 'cleared' ? 1 : 0);
  }

  /** Stores what has been worked out, to report on. */
  book() {
    this.history ??= new History();
    this.history.writer.storeTankRecords(this.records.splice(0));
    return new StockHistory(this.history.reader, this.config, new Zone(this.config.site.timezone));
  }
}

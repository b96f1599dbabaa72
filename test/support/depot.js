import { loadTanks } from '../../collector/config/tank-tables.ts';
import { openItems } from '../../collector/forms/open-items.ts';
import { readForm } from '../../collector/forms/read-form.ts';
import { knownFigures, storedFigures } from '../../collector/forms/stored-figures.ts';
import { groupBy } from '../../collector/platform/group-by.ts';
import { unitOf } from '../../collector/records/readings.ts';
import { StockHistory } from '../../collector/reports/stock-history.ts';
import { patienceOf } from '../../collector/tanks/patience.ts';
import { Zone } from '../../collector/time/zone.ts';
import { Watch } from '../../collector/watch/watch.ts';
import { configFrom } from './files.js';
import { History, reading } from './history.js';
import { radarConfig, strunaConfig } from './tanks.js';

export const START = Date.UTC(2026, 0, 1);
/** 10 m by 10 m, so that each millimetre holds 0.1 m³. */
export const BOX = { shape: 'box', length: 10_000, width: 10_000, height: 10_000 };

/** The watch over a site with the gauges s1 and u1 and the meter m1, whose readings the test supplies. */
export class Depot {
  time = START;
  /** Add to it to step the system clock alone. */
  stepped = 0;
  clock = { now: () => this.time - START, wall: () => this.time + this.stepped };
  events = [];
  entered = [];
  records = [];

  constructor(site, every = '5s', { hasWorkers = false } = {}) {
    this.hasWorkers = hasWorkers;
    const bus = (id, ...devices) => ({ id, tcp: { host: '127.0.0.1', port: 500 + devices.length }, devices });
    const meter = { id: 'm1', driver: 'shch', address: 16, every };
    const buses = [bus('north', strunaConfig({ every })), bus('south', radarConfig(1, { every }), meter)];
    this.config = configFrom({ site: { timezone: 'UTC' }, buses, ...site });
    this.start();
  }

  /** Starts the watch again, from what it would have saved. `change` alters its settings first. */
  start(change = (settings) => settings) {
    const saved =
      this.watch && JSON.parse(JSON.stringify({ tanks: this.watch.state, alarms: this.watch.alarms.abnormal }));
    const settings = change({ ...this.config, tanks: loadTanks(this.config) });
    this.tanks = settings.tanks;
    this.watch = new Watch(settings, { clock: this.clock, hasWorkers: this.hasWorkers, saved: saved?.tanks });
    this.watch.restore(saved?.alarms ?? []);
    this.watch.enter(this.entered);
    return this;
  }

  /** One reply. A value is a number, null for a bad one, or the fields of a reading. */
  poll(device, values, channel = 1) {
    const records = Object.entries(values).map(([quantity, value]) =>
      reading(this.clock.wall(), value, {
        device,
        channel,
        quantity,
        unit: unitOf(quantity),
        ...(value === null ? { quality: 'bad', reason: 'sensor fault' } : value),
      }),
    );
    this.watch.observe(records, 'r');
    return this.wait(0);
  }

  enter(tank, input, value, at) {
    this.entered.push({
      id: `e${this.entered.length}`,
      time: this.time,
      who: 'operator',
      kind: 'value',
      tank,
      input,
      value,
      at,
    });
    this.watch.enter(this.entered);
    return this.wait(0);
  }

  /** Fills in a form, as the command line and the API do. Resolves with the entry. */
  async submit(kind, typed) {
    const entry = await readForm(kind, typed, 'operator', {
      buses: this.config.buses,
      tanks: this.tanks,
      ledger: this.watch.ledger,
      now: this.clock.wall(),
      zone: this.config.site.timezone,
      figuresAt: async (tank, time) =>
        time === this.clock.wall()
          ? knownFigures(Object.values(this.figures(tank.id)))
          : storedFigures(this.book().history, tank.id, time, patienceOf(this.config, tank)),
      movements: async ({ id }, period) => this.book().history.movements(period, id),
      openItems: async () => this.openItems(),
    });
    this.entered.push(entry);
    this.watch.enter(this.entered);
    this.wait(0);
    return entry;
  }

  openItems() {
    const figures = groupBy(this.watch.figures(), ({ tank }) => tank);
    return openItems({ alarms: this.watch.alarms.abnormal, figures }, this.watch.operationsReport(), this.watch.ledger);
  }

  wait(milliseconds) {
    this.time += milliseconds;
    this.watch.review();
    const { records, changes } = this.watch.collect();
    this.records.push(...records);
    this.events.push(...changes);
    return this;
  }

  /** By quantity. */
  figures(tank = 'T1') {
    return Object.fromEntries(
      this.watch
        .figures()
        .filter((one) => one.tank === tank)
        .map((one) => [one.quantity, one]),
    );
  }

  values(tank) {
    return Object.fromEntries(Object.values(this.figures(tank)).map(({ quantity, value }) => [quantity, value]));
  }

  statesOf(alarm) {
    return this.events.filter((event) => event.alarm === alarm).map(({ state }) => state);
  }

  /** Stores what has been worked out, to report on. */
  book() {
    this.history ??= new History();
    this.history.writer.storeTankRecords(this.records.splice(0));
    return new StockHistory(this.history.reader, this.config, new Zone(this.config.site.timezone));
  }
}

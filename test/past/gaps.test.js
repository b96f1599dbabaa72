import { expect, test } from 'vitest';
import { fillGap } from '../../collector/past/gaps.ts';
import { groupBy } from '../../collector/platform/group-by.ts';
import { balanceReport } from '../../collector/reports/balance.ts';
import { StockHistory } from '../../collector/reports/stock-history.ts';
import { Inventory } from '../../collector/tanks/inventory.ts';
import { Zone } from '../../collector/time/zone.ts';
import { GapFigures } from '../../workers/hub/gap-figures.ts';
import { recordingLog } from '../support/files.js';
import { HOUR } from '../support/history.js';
import { at, levels, PastSite, withContents } from '../support/past.js';

/** The line is down from minute 30 to 200, while 300 m³ come in and some go out. */
const day = (left) => [
  [0, 1000],
  [60, 1000],
  [120, 4000],
  [160, 4000],
  [190, left],
  [300, left],
];
const archived = (left) =>
  levels(day(left), { from: 32.25, to: 202.25, every: 5, source: 'archive', quality: 'uncertain', reason: 'archived' });

/** The hub's part, with the live core, the history, its notes and the clock in the test's hands. */
class Hub {
  site = new PastSite({}, { influx: { url: 'http://127.0.0.1:1', database: 'never' } });
  live = new Inventory(this.site.farm, () => {});
  /** What InfluxDB was to be sent. */
  sent = [];
  isInfluxBehind = false;
  saved = '{}';
  now = 0;
  seq = 0;

  start() {
    const { site } = this;
    const service = {
      fill: (_, gap, farm) => fillGap(gap, farm, site.history, site.entries),
      send: async (_, unsent) => {
        if (this.isInfluxDown) throw new Error('no answer');
        this.sent.push(unsent);
        return [];
      },
    };
    this.gaps = new GapFigures(
      site.config.dataDir,
      {
        site: () => ({
          config: site.config,
          tanks: site.farm.tanks,
          drainTanksToInflux: async () => !this.isInfluxBehind,
        }),
        history: { store: (job) => this.store(job) },
        clock: { now: () => this.now },
        log: recordingLog(),
      },
      { call: (name, ...values) => service[name](...values), end: async () => {} },
      {
        isRead: true,
        get: () => JSON.parse(this.saved),
        set: async (_, owed) => Object.assign(this, { saved: JSON.stringify(owed) }),
      },
    );
    return this;
  }

  async store(job) {
    this.site.store.store(job);
    await this.gaps.noteStored(JSON.stringify(job));
  }

  async take(records) {
    for (const reply of groupBy(records, ({ time }) => time).values())
      if (!reply[0].source) this.live.observe(reply, 'r');
    await this.store({ kind: 'samples', entries: [{ run: 'r', seq: ++this.seq, records }] });
    await this.store({ kind: 'tanks', records: this.live.collect(0).records });
  }

  /** Up to just after the gap. */
  async begin(left) {
    const failed = levels(day(left), { from: 30, to: 200, value: null, quality: 'bad', reason: 'no reply' });
    await this.take([...levels(day(left), { to: 30 }), ...failed, ...levels(day(left), { from: 200, to: 202 })]);
    return this;
  }

  work() {
    this.now += HOUR;
    return this.gaps.work();
  }
}

const BOTH = [
  ['receipt', 300],
  ['dispatch', 100],
];

test.each(['before', 'after'])(
  'a gap that is filled %s the live core has booked its net change counts once',
  async (when) => {
    const hub = await new Hub().start().begin(3000);
    const parts = [archived(3000), levels(day(3000), { from: 202, to: 215 })];
    for (const part of when === 'before' ? parts : parts.toReversed()) {
      await hub.take(part);
      await hub.work();
      if (when === 'after' && hub.sent.length === 0) expect(hub.site.movements).toEqual([['receipt', 200]]);
    }
    expect(hub.site.movements).toEqual(BOTH);
    const volumes = hub.site.figures('volume');
    expect(volumes.filter(([minute]) => minute % 0.5 > 0)).toEqual(
      archived(3000).map(({ value }, record) => [32.25 + 5 * record, expect.closeTo(value / 10, 3)]),
    );
    // The live figures are all there, the failed polls' too.
    expect(volumes.filter(([minute]) => minute % 0.5 === 0)).toHaveLength(430);
    expect(hub.sent[0].figures).toEqual([{ from: at(32.25), to: at(197.25) + 1 }]);
    expect(hub.sent.at(-1).movements.from).toBeLessThan(at(30));
  },
);

test('what is owed outlasts restarts and an outage of InfluxDB, and a recent movement is booked once it is sure', async () => {
  // The tank is back at its old level, so the live core sees nothing.
  const hub = await new Hub().start().begin(1000);
  await hub.take(archived(1000));
  hub.isInfluxDown = true;
  await expect(hub.start().work()).rejects.toThrow('no answer');
  expect(hub.site.movements).toEqual([['receipt', 300]]);

  await hub.start().take(levels(day(1000), { from: 202, to: 220 }));
  Object.assign(hub, { isInfluxDown: false, isInfluxBehind: true });
  await expect(hub.work()).rejects.toThrow('has yet to take');
  expect([hub.site.movements, hub.sent]).toEqual([
    [
      ['receipt', 300],
      ['dispatch', 300],
    ],
    [],
  ]);
  hub.isInfluxBehind = false;
  await hub.work();
  await hub.start().work();
  expect(hub.sent).toMatchObject([{ figures: { length: 1 } }, { figures: [] }]);
});

test('a movement that the live core books across imported readings gives way to theirs', async () => {
  const hub = new Hub().start();
  await hub.take(levels(day(3000), { to: 30 }));
  await hub.site.import(levels(day(3000), { from: 30, to: 200 }));
  await hub.take(levels(day(3000), { from: 230, to: 245 }));
  expect(hub.site.movements).toHaveLength(3);
  await hub.work();
  expect(hub.site.movements).toEqual(BOTH);
});

test('an archive of levels alone still closes the balance of every measure, and marks what it had to carry over', async () => {
  const hub = new Hub().start();
  const live = (from, to) => withContents(levels(day(3000), { from, to }));
  const failed = live(30, 200).map((one) => ({ ...one, value: null, quality: 'bad', reason: 'no reply' }));
  await hub.take([...live(0, 30), ...failed, ...live(200, 215)]);
  await hub.take(levels(day(3000), { from: 32.25, to: 202.25, every: 5, source: 'archive' }));
  await hub.work();
  const { history, config } = hub.site;
  const rows = balanceReport(new StockHistory(history, config, new Zone('UTC')), { from: at(1), to: at(214) });
  expect(rows.slice(0, 3)).toMatchObject([
    { measure: 'volume', receipts: 300, dispatches: 100, unexplained: 0 },
    { measure: 'volume_15', receipts: 300, dispatches: 100, unexplained: 0 },
    { measure: 'mass', receipts: 252_000, dispatches: 84_000, unexplained: 0 },
  ]);
  expect(hub.site.rows({ tank: ['T1'], quantity: ['mass'] }).find(({ time }) => time === at(32.25))).toMatchObject({
    value: 75_600,
    quality: 'uncertain',
  });
});

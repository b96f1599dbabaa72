import { expect, test } from 'vitest';
import { buildReport } from '../../collector/reports/report.ts';
import { TankModel, UPRIGHT_10000 } from '../../simulator/tank-model.ts';
import { Depot, START } from '../support/depot.js';
import { temporaryFolder } from '../support/files.js';
import { DAY, History, HOUR, MINUTE } from '../support/history.js';

const EVERY = 15 * MINUTE;
const at = (day, hour = 0) => (day - 1) * DAY + hour * HOUR;
const tank = (id, product, length = 25_000) => ({
  id,
  source: `s1/${id[1]}`,
  product,
  geometry: { shape: 'box', length, width: 100_000 / 3, height: 12_000 },
  inputs: { density: 'entered' },
  enteredValidFor: '40d',
});

/** Each is a day, m³ at 15 °C, and the product and its density then. */
const MOVEMENTS = {
  T1: [
    [2, 3000, 'diesel', 840],
    [6, -2500, 'diesel', 835],
    // While the collector is stopped.
    [9, -1000, 'diesel', 835],
    [15, 4000, 'diesel', 835],
    // While the gauge is dead.
    [19, -1500, 'diesel', 842],
    [27, -2000, 'diesel', 842],
  ],
  T2: [
    [4, -2900, 'diesel', 845],
    // Before the laboratory has its density.
    [8, 5000, 'jet', 815],
    [16, -5000, 'jet', 815],
    [24, 2000, 'diesel', 838],
  ],
};
/** The waybills say that each receipt was this much more. */
const OVERSTATED = 1.004;

test('a month with product changes, a new table, densities, outages and tickets balances by product, for good', async () => {
  const models = Object.values(MOVEMENTS).map((moved, seed) => {
    const movements = moved.map(([day, standardVolume]) => ({ start: at(day, 8), duration: 3 * HOUR, standardVolume }));
    return new TankModel({ seed, shape: UPRIGHT_10000, standardVolume: 3000, movements });
  });
  // The first table of T1 is 1 % too small.
  const depot = new Depot({ tanks: [tank('T1', 'diesel', 24_750), tank('T2', 'diesel')] }, '15m');
  const dataDir = temporaryFolder();
  depot.history = new History(dataDir);
  const refile = (...tanks) => {
    depot.config = new Depot({ tanks }, '15m').config;
    depot.start();
  };
  const density = (id, value) => depot.submit('value', { tank: id, input: 'density', value: `${value}`, at: '15' });
  const waybill = (id, mass) =>
    depot.submit('ticket', { tank: id, direction: 'receipt', mass: `${mass * OVERSTATED}` });
  const events = {
    [at(1)]: async () => [await density('T1', 840), await density('T2', 845)],
    [at(2, 14)]: () => waybill('T1', 3000 * 840),
    [at(5)]: () => density('T1', 835),
    [at(7)]: () => depot.submit('product', { tank: 'T2', product: 'jet' }),
    [at(8, 15)]: async () => [await density('T2', 815), await waybill('T2', 5000 * 815)],
    [at(10)]: () => depot.start(),
    [at(12)]: () => refile(tank('T1', 'diesel'), tank('T2', 'diesel')),
    [at(15, 14)]: () => waybill('T1', 4000 * 835),
    [at(17)]: () => density('T1', 842),
    [at(22)]: async () => [await depot.submit('product', { tank: 'T2', product: 'diesel' }), await density('T2', 838)],
    [at(24, 14)]: () => waybill('T2', 2000 * 838),
  };
  const step = async (now) => {
    await events[now]?.();
    if (now >= at(9) && now < at(10)) depot.time += EVERY;
    else {
      for (const [index, model] of models.entries()) {
        const { level, temperature } = model.sampleAt(now);
        const isDead = index === 0 && now >= at(19) && now < at(21);
        depot.poll('s1', { level: isDead ? null : level, temperature }, index + 1);
      }
      depot.wait(EVERY);
    }
  };
  for (let now = 0; now <= at(32); now += EVERY) await step(now);
  const month = () => {
    depot.book();
    // `products` only fills the page's filter, and so has today's too.
    const { products: _, ...report } = buildReport({ ...depot.config, dataDir }, { month: '2026-01' });
    return report;
  };
  const report = month();

  const moved = (sign, product) =>
    Object.entries(MOVEMENTS)
      .flatMap(([id, list]) => list.map((movement) => [id === 'T1' && movement[0] < 12 ? 0.99 : 1, ...movement]))
      .filter(([, , m3, own]) => own === product && sign * m3 > 0)
      .reduce((sum, [byTable, , m3, , kgPerM3]) => sum + byTable * sign * m3 * kgPerM3, 0);
  const ADJUSTMENTS = [
    ['T1', 'diesel', 'density', at(5), 0.99 * 6000 * -5],
    ['T1', 'diesel', 'table', at(12), 0.01 * 2500 * 835],
    ['T1', 'diesel', 'density', at(17), 6500 * 7],
    ['T2', 'diesel', 'product', at(7), -100 * 845],
    ['T2', 'jet', 'product', at(7), 100 * 815],
    ['T2', 'jet', 'density', at(8, 15), 0],
    ['T2', 'jet', 'product', at(22), -100 * 815],
    ['T2', 'diesel', 'product', at(22), 100 * 838],
  ];
  const lines = report.rows.filter(({ measure }) => measure === 'mass_adjustment');
  expect(lines.map((row) => [row.tank, row.product, row.adjustment, row.adjusted_at - START, row.adjustments])).toEqual(
    ADJUSTMENTS.map((line) => [...line.slice(0, 4), expect.closeTo(line[4], -3.3)]),
  );
  const truths = {
    diesel: { opening: 0.99 * 3000 * 840 + 3000 * 845, closing: 3000 * 842 + 2100 * 838 },
    jet: { opening: 0, closing: 0 },
  };
  const waybills = { diesel: 3000 * 840 + 4000 * 835 + 2000 * 838, jet: 5000 * 815 };
  for (const [product, ends] of Object.entries(truths)) {
    const [receipts, dispatches] = [moved(1, product), moved(-1, product)];
    const adjustments = ADJUSTMENTS.reduce((sum, line) => sum + (line[1] === product ? line[4] : 0), 0);
    const book_difference = receipts - OVERSTATED * waybills[product];
    const truth = { ...ends, receipts, dispatches, adjustments, unexplained: 0, book_difference };
    const total = report.rows.find(
      (row) => row.tank === '(total)' && row.product === product && row.measure === 'mass',
    );
    // The jet fuel came before its density, and is valued at the temperature of some hours later.
    const within = product === 'jet' ? 0.002 : 0.001;
    for (const [column, kg] of Object.entries(truth))
      expect(Math.abs(total[column] - kg) / receipts, `${product} ${column}`).toBeLessThan(within);
  }
  expect(report.rows[0].gap_minutes).toBeGreaterThanOrEqual(3 * 24 * 60 - 60);

  const changed = [tank('T3', 'petrol'), { ...tank('T1', 'crude', 30_000), inputs: {} }];
  depot.config = new Depot({ tanks: changed }, '5s').config;
  expect(month()).toEqual(report);
  depot.start().poll('s1', { level: 100, temperature: 5 }).poll('s1', { level: 100, temperature: 5 }, 3);
  expect(month()).toEqual(report);
});

import { expect, test } from 'vitest';
import { balanceReport } from '../../collector/reports/balance.ts';
import { StockHistory } from '../../collector/reports/stock-history.ts';
import { Zone } from '../../collector/time/zone.ts';
import { BOX, Depot } from '../support/depot.js';
import { MINUTE } from '../support/history.js';
import { at, levels, minutesOf, PastSite } from '../support/past.js';

/** Three movements, from minute 30 to 90, 150 to 180 and 270 to 300. */
const DAY = [
  [0, 1000],
  [30, 1000],
  [90, 4000],
  [150, 4000],
  [180, 3000],
  [270, 3000],
  [300, 5000],
  [360, 5000],
];
const HALVED = { geometry: { ...BOX, width: 5000 } };

async function imported(tank, readings = levels(DAY)) {
  const site = new PastSite(tank);
  await site.import(readings);
  return site;
}

test('the difference is shown with nothing changed; then the period is replaced, with whole movements at its ends', async () => {
  const site = await imported({ product: 'diesel' });
  const before = site.everything;
  site.configure({ ...HALVED, product: 'petrol' });
  const { figures, products, removed } = await site.recalculate(60, 165, { write: false });
  expect(figures.find(({ quantity }) => quantity === 'volume')).toEqual({
    quantity: 'volume',
    compared: 210,
    changed: 210,
    largest: { time: at(90), before: 400, after: 200 },
  });
  expect([figures[0], products, removed]).toMatchObject([{ quantity: 'level', changed: 0 }, ['diesel'], { length: 2 }]);
  expect(site.everything).toEqual(before);

  await site.recalculate(60, 165);
  const perMm = (poll) => (poll >= 120 && poll < 330 ? 0.05 : 0.1);
  expect(site.figures('volume')).toEqual(
    levels(DAY).map(({ value }, poll) => [poll / 2, expect.closeTo(value * perMm(poll), 3)]),
  );
  expect(site.figures('volume', '1h').filter(([minute]) => minute === 60)).toEqual([[60, 180.9375]]);
  expect(site.movements).toEqual([
    ['receipt', 150],
    ['dispatch', 50],
    ['receipt', 200],
  ]);
  const again = await site.recalculate(60, 165);
  expect([again.figures.filter(({ changed }) => changed > 0), again.removed, again.added]).toEqual([[], [], []]);
});

test('what has expired stays, with the movement that began in it', async () => {
  const site = await imported();
  site.expire(60);
  await site.configure(HALVED).recalculate(0, 360);
  expect(site.figures('volume', '1m').slice(0, 1)).toEqual([[0, 100]]);
  expect(site.movements).toEqual([
    ['receipt', 300],
    ['dispatch', 50],
    ['receipt', 100],
  ]);
});

test('figures that another gauge gave in between stay, and so does their movement', async () => {
  const site = await imported({}, [...levels(DAY, { to: 140 }), ...levels(DAY, { from: 200 })]);
  await site.configure({ source: 's1/2' }).import(levels(DAY, { from: 140, to: 200, channel: 2 }));
  await site.recalculate(140, 200);
  expect(site.movements).toEqual([
    ['receipt', 300],
    ['dispatch', 100],
    ['receipt', 200],
  ]);
  expect(await site.configure(HALVED).recalculate(0, 360)).toMatchObject({ instants: 600, kept: 120 });
  const volumes = new Map(site.figures('volume'));
  expect([139.5, 140, 199.5, 200].map((minute) => volumes.get(minute))).toEqual([200, 400, 300, 150]);
  expect(site.movements).toEqual([
    ['receipt', 150],
    ['dispatch', 100],
    ['receipt', 100],
  ]);
});

test('a corrected density holds for its period however long that is, and never comes into force', async () => {
  const still = levels(
    [
      [0, 1000],
      [9, 1000],
    ],
    { every: 1 },
  );
  const site = new PastSite({ inputs: { density: 'entered' }, enteredValidFor: '2m' });
  for (const minute of [0, 3, 6])
    site.enter({ time: at(minute), tank: 'T1', input: 'density', value: 800 + minute, at: 15 });
  await site.import(still.flatMap((level) => [level, { ...level, quantity: 'temperature', value: 15, unit: '°C' }]));
  site.enter({
    kind: 'correction',
    time: at(99),
    tank: 'T1',
    input: 'density',
    value: 850,
    at: 15,
    from: at(1),
    to: at(7),
  });
  await site.recalculate(0, 9);
  expect(site.rows({ tank: ['T1'], quantity: ['mass'] })).toMatchObject(
    [800, 850, 850, 850, 850, 850, 850, 806, 806].map((density) => ({ value: 100 * density, quality: 'good' })),
  );
});

/** The day's balance in one measure, and then its adjustments as minutes and amounts. */
function booksOf(site, measure) {
  const rows = balanceReport(new StockHistory(site.history, site.config, new Zone('UTC')), {
    from: at(1),
    to: at(359),
  });
  const adjustments = rows.filter((row) => row.measure === `${measure}_adjustment`);
  const { unexplained } = rows.find((row) => row.measure === measure);
  return [unexplained, ...adjustments.map((row) => [minutesOf(row.adjusted_at), row.adjustments])];
}

test('where new figures meet old ones, the step is an adjustment, however often and however far it is recalculated', async () => {
  const site = await imported();
  await site.configure(HALVED).recalculate(120, 240);
  await site.recalculate(120, 240);
  expect(booksOf(site, 'volume')).toEqual([0, [120, -200], [240, 150]]);
  await site.recalculate(120, 360);
  expect(booksOf(site, 'volume')).toEqual([0, [120, -200]]);
});

test('an import books the laboratory densities of its time, and a recalculation follows their corrections', async () => {
  const site = new PastSite({ inputs: { density: 'entered' } });
  const density = { tank: 'T1', input: 'density', at: 15 };
  site.enter({ ...density, time: at(0), value: 840 });
  site.enter({ ...density, time: at(120), value: 853, id: 'mistyped' });
  await site.import(
    levels(DAY).flatMap((level) => [level, { ...level, quantity: 'temperature', value: 15, unit: '°C' }]),
  );
  expect(booksOf(site, 'mass')).toEqual([0, [120, 400 * 13]]);
  site.enter({ ...density, time: at(999), when: at(120), value: 835, replaces: 'mistyped' });
  await site.recalculate(0, 360);
  expect(booksOf(site, 'mass')).toEqual([0, [120, 400 * -5]]);
});

test("a dipped tank's figures are worked out again from its dips, if those are still there", async () => {
  const dipped = { source: 'entered' };
  const depot = new Depot({ tanks: [{ id: 'T1', geometry: BOX, ...dipped }] });
  depot.enter('T1', 'level', 1000).wait(MINUTE).wait(MINUTE).enter('T1', 'level', 2000).wait(MINUTE);
  const site = new PastSite({ ...dipped, ...HALVED });
  site.store.store({ kind: 'tanks', records: depot.records });
  site.enter({ time: at(1), tank: 'T1', input: 'level', value: 1000 });
  site.enter({ time: at(3), tank: 'T1', input: 'level', value: 2000 });
  await site.recalculate(0, 9);
  expect(site.figures('volume')).toEqual([
    [0, 100],
    [1, 50],
    [2, 50],
    [3, 100],
  ]);
});

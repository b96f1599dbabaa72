import { describe, expect, test } from 'vitest';
import { render } from '../../collector/export/formats.ts';
import { buildReport } from '../../collector/reports/report.ts';
import { reportSheet } from '../../collector/reports/report-sheet.ts';
import { stockReport } from '../../collector/reports/stock.ts';
import { Zone } from '../../collector/time/zone.ts';
import { Random } from '../../simulator/random.ts';
import { Books, diesel, hours, rowOf } from '../support/books.js';
import { BOX, START } from '../support/depot.js';
import { temporaryFolder } from '../support/files.js';
import { DAY, History, HOUR, MINUTE } from '../support/history.js';
import { range } from '../support/tanks.js';

describe('a tank that is taken out of the site file', () => {
  const [first, second] = [diesel(), diesel({ id: 'T2', source: 's1/2' })];
  /** T2 holds 200 m³ for two hours, and T1 then goes on alone for two more. */
  function shrunk(keeps) {
    const depot = new Books(first, second);
    for (let minute = 0; minute < 120; minute++) depot.poll('s1', { level: 2000 }, 2).run(1);
    depot.refile(first).run(120);
    depot.records = depot.records.filter(keeps);
    return depot;
  }

  test.each([
    ['this release', () => true],
    ['an earlier one', ({ fact }) => !fact],
  ])('keeps its past totals in a history of %s, and is in no later ones', (_, keeps) => {
    const depot = shrunk(keeps);
    const total = (period) => rowOf(depot.balance(period), 'volume', '(total)');
    expect([hours(0, 1), hours(1, 3), hours(3, 4)].map(total)).toMatchObject([
      { opening: 700, closing: 700, note: undefined },
      { opening: 700, closing: 700, note: 'see T2' },
      { opening: 500, closing: 500, note: undefined },
    ]);
    expect([1, 3].map((hour) => stockReport(depot.book(), START + hour * HOUR).at(-1).volume)).toEqual([700, 500]);
  });

  test('says when', () => {
    expect(rowOf(shrunk(() => true).balance(), 'volume', 'T2').note).toContain(
      'out of the site file at 2026-01-01 02:00',
    );
  });
});

test('a tank that is added is in no earlier report, and one that was never read leaves its total empty', () => {
  const depot = new Books(diesel()).run(61);
  const before = depot.balance(hours(0, 1));
  depot.refile(diesel({ id: 'T0', source: 's1/2' }), diesel()).run(60);
  expect(depot.balance(hours(0, 1))).toEqual(before);
  expect(rowOf(depot.balance(), 'volume', '(total)')).toMatchObject({ closing: undefined, note: 'see T0' });
});

test('a total of mass is empty if one of its tanks has no density', () => {
  const depot = new Books(diesel(), diesel({ id: 'T2', source: 's1/2' }));
  const rows = depot.poll('s1', { level: 2000 }, 2).run(1, 0, { density: 840 }).balance();
  expect(['volume', 'mass'].map((measure) => rowOf(rows, measure, '(total)').closing)).toEqual([700, undefined]);
});

describe('an open movement', () => {
  test.each([
    ['straight after a receipt', 1000, 0],
    ['three minutes after a receipt', 1000, 3],
    ['eight minutes after a receipt', 1000, 8],
    ['nine minutes after another dispatch', -1000, 9],
  ])('%s is counted so far, and marked', (_, mm, pause) => {
    const depot = new Books(diesel()).run(20).run(10, mm).run(pause).run(6, -1200);
    expect(rowOf(depot.balance(), 'volume')).toMatchObject({
      receipts: Math.max(0, mm / 10),
      dispatches: 120 - Math.min(0, mm / 10),
      unexplained: 0,
      note: 'a movement has not finished, and is counted so far',
    });
  });

  test('that began before the period, and has been revalued, counts from its start', () => {
    const depot = new Books(diesel()).enter('T1', 'density', 840, 15).run(11).run(200, -2000);
    depot.enter('T1', 'density', 830, 15).run(30, -300);
    expect(rowOf(depot.balance(hours(3, 4)), 'mass')).toMatchObject({
      dispatches: expect.closeTo(30 * 840 + 30 * 830, 0),
      unexplained: 0,
    });
  });

  test('counts once when it has been booked since', () => {
    const depot = new Books(diesel()).run(48).run(10, -1000).run(30);
    const rows = [hours(0, 1), { from: START + HOUR, to: START + 61 * MINUTE }].map(
      (period) => depot.balance(period)[0],
    );
    expect(rows).toMatchObject([100, 0].map((dispatches) => ({ dispatches, unexplained: 0, note: undefined })));
  });
});

test('a day with no data is unknown, and what moved meanwhile is booked when the gauge is back', () => {
  const depot = new Books(diesel()).run(60).wait(2 * DAY);
  depot.level = 6000;
  depot.run(60);
  for (const row of depot.balance(hours(24, 48)))
    expect([row.receipts, row.dispatches, row.closing, row.unexplained]).toEqual(Array(4).fill(undefined));
  expect([hours(0, 24), hours(48, 50)].map((period) => depot.balance(period)[0].receipts)).toEqual([0, 100]);
});

describe('a report', () => {
  function asked(question) {
    const depot = new Books(diesel()).enter('T1', 'density', 840, 15).run(70).enter('T1', 'density', 835, 15).run(60);
    const dataDir = temporaryFolder();
    depot.history = new History(dataDir);
    depot.book();
    return buildReport({ ...depot.config, dataDir }, question);
  }

  async function fileOf(report, format) {
    const chunks = [];
    for await (const chunk of render(reportSheet(report), { format, locale: 'en', zone: new Zone('UTC') }))
      chunks.push(Buffer.from(chunk));
    return Buffer.concat(chunks);
  }

  test('of a future instant is refused', () => {
    expect(() => asked({ at: '2999-01-01' })).toThrow('2999-01-01 has not come yet');
  });

  test('keeps the released columns in their places, and an adjustment adds nothing to their sums', async () => {
    const report = asked({ from: '2026-01-01 00:00', to: '2026-01-01 02:00' });
    const released =
      'from to tank product measure unit opening receipts dispatches closing unexplained gap_minutes note';
    expect((await fileOf(report, 'csv')).toString().slice(1)).toMatch(
      `${released} local_from local_to `.replaceAll(' ', ','),
    );
    expect((await fileOf(report, 'parquet')).includes('adjusted_at')).toBe(true);
    const ofTank = report.rows.filter(({ tank, unit }) => tank === 'T1' && unit === 'kg');
    expect(ofTank.map(({ measure, closing, adjustments }) => [measure, closing, adjustments])).toEqual([
      ['mass', 417_500, -2500],
      ['mass_adjustment', undefined, -2500],
    ]);
    expect(report.columns.slice(-2)).toEqual(['adjustments', 'note']);
    expect(asked({ from: '2026-01-01 00:00', to: '2026-01-01 01:00' }).columns).toEqual(released.split(' ').slice(2));
  });
});

const SEED = Number(process.env.SEED ?? 0);
const RUNS = Number(process.env.RUNS ?? 2);

test.each(range(RUNS))('whatever is changed whenever, any period of an exact gauge balances (%i)', async (run) => {
  const random = new Random(SEED + run);
  const pick = (choices) => choices[Math.floor(random.uniform() * choices.length)];
  let [filed, gauge] = [diesel(), { density: 840 }];
  const depot = new Books(filed).run(5, 0, gauge);
  const refile = (change) => {
    filed = { ...filed, ...change };
    // What turns back within the first polls after a start is never seen as a movement.
    depot.refile(filed).run(3, 0, gauge);
  };
  const towardsMiddle = () => pick([300, 700]) * (depot.level > 5000 + pick([-900, 900]) ? -1 : 1);
  const EVENTS = [
    () => depot.run(pick([4, 9]), towardsMiddle(), gauge),
    () => depot.run(pick([4, 9]), towardsMiddle(), gauge),
    () => depot.run(pick([4, 12]), 0, gauge),
    () => depot.enter('T1', 'density', pick([820, 830, 850]), 15),
    () => depot.submit('product', { tank: 'T1', product: pick(['diesel', 'jet']), confirm: true }),
    () => refile({ product: pick(['diesel', 'jet', 'fuel oil']) }),
    () => refile({ geometry: { ...BOX, length: pick([9900, 10_000, 10_200]) } }),
    () =>
      depot
        .run(4, 0, gauge)
        .wait(30 * MINUTE)
        .start()
        .run(5, 0, gauge),
    () => {
      gauge = { density: pick([825, 835, 845]) };
      depot.run(1, 0, gauge);
    },
  ];
  for (let count = 0; count < 30; count++) await pick(EVENTS)();
  depot.run(20, 0, gauge);

  const cuts = [0, ...range(3).map(() => random.uniform()), 1]
    .sort()
    .map((share) => START + share * (depot.time - START));
  for (const period of [
    { from: START, to: depot.time },
    ...range(4).map((n) => ({ from: cuts[n - 1], to: cuts[n] })),
  ]) {
    for (const { product, measure, unit, unexplained } of depot.balance(period).filter(({ closing }) => closing >= 0))
      expect(Math.abs(unexplained), `${product} ${measure}`).toBeLessThan(unit === 'kg' ? 100 : 0.1);
  }
});

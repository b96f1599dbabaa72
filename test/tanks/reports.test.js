import { expect, test } from 'vitest';
import { balanceReport } from '../../collector/reports/balance.ts';
import { stockReport } from '../../collector/reports/stock.ts';
import { TankModel, UPRIGHT_10000 } from '../../simulator/tank-model.ts';
import { BOX, Depot, START } from '../support/depot.js';
import { DAY, HOUR, MINUTE } from '../support/history.js';
import { range } from '../support/tanks.js';

const hours = (from, to) => ({ from: START + from * HOUR, to: START + to * HOUR });
const rowOf = (rows, measure, tank = 'T1') => rows.find((row) => row.tank === tank && row.measure === measure);

test('a simulated week of known movements balances within 0.1 %, as a whole and day by day', () => {
  const movements = range(7).flatMap((day) => [
    { start: (day - 1) * DAY + 3 * HOUR, duration: 3 * HOUR, standardVolume: 2000 + 100 * day, warmer: 4 },
    { start: (day - 1) * DAY + 11 * HOUR, duration: HOUR, standardVolume: -700 },
    // This one runs through midnight.
    ...(day < 7 ? [{ start: day * DAY - HOUR, duration: 2 * HOUR, standardVolume: -1500 }] : []),
  ]);
  const model = new TankModel({ seed: 5, shape: UPRIGHT_10000, standardVolume: 3000, movements });
  const geometry = { shape: 'box', length: 25_000, width: 100_000 / 3, height: 12_000 };
  const depot = new Depot(
    { tanks: [{ id: 'T1', source: 's1/1', geometry, inputs: { density: 'entered' }, enteredValidFor: '30d' }] },
    '1m',
  );
  depot.enter('T1', 'density', 840, 15);
  for (let now = 0; now <= 7 * DAY; now += MINUTE) {
    const { volume, temperature } = model.sampleAt(now);
    depot.poll('s1', { level: 1.2 * volume, temperature }).wait(MINUTE);
    if (now === 2 * DAY + 4 * HOUR) depot.start();
  }
  const book = depot.book();

  expect(depot.history.rows({ what: 'movements' }).map(({ kind }) => kind)).toEqual(
    movements.map(({ standardVolume }) => (standardVolume > 0 ? 'receipt' : 'dispatch')),
  );
  const periods = [
    [hours(0, 168), 16_800, 13_900],
    [hours(0, 24), 2100, 1450],
    ...[2, 3, 4, 5, 6].map((day) => [hours(24 * (day - 1), 24 * day), 2000 + 100 * day, 2200]),
  ];
  for (const [period, receipts, dispatches] of periods) {
    const [opening, closing] = [period.from, period.to].map((time) => model.standardVolumeAt(time - START));
    const rows = balanceReport(book, period);
    for (const [measure, perM3] of Object.entries({ volume_15: 1, mass: 840 })) {
      const row = rowOf(rows, measure);
      for (const [column, truth] of Object.entries({ opening, receipts, dispatches, closing }))
        expect(Math.abs(row[column] / perM3 / truth - 1), `${measure} ${column}`).toBeLessThan(0.001);
      expect(Math.abs(row.unexplained / perM3 / closing)).toBeLessThan(0.001);
      expect([row.gap_minutes, row.note]).toEqual([0, undefined]);
    }
  }
  expect(depot.statesOf('leak/T1')).toEqual([]);
});

/** Two tanks of diesel and one of petrol, polled each minute. `levelAt` gives T1's level, or nothing for no poll. */
function threeTanks(minutes, levelAt) {
  const tanks = ['diesel', 'diesel', 'AI-92'].map((product, index) => ({
    id: `T${index + 1}`,
    source: `s1/${index + 1}`,
    geometry: BOX,
    product,
  }));
  const depot = new Depot({ tanks }, '1m');
  for (let minute = 0; minute <= minutes; minute++) {
    for (const [index, level] of [levelAt(minute), 2000, 3000].entries())
      if (level !== undefined) depot.poll('s1', { level, temperature: 15, density: 800 }, index + 1);
    depot.wait(MINUTE);
  }
  return depot;
}

test('the stock at an instant is by tank and by product, and never from a later reading', () => {
  const depot = threeTanks(180, (minute) => 1000 + minute);
  const stock = (minutes) =>
    stockReport(depot.book(), START + minutes * MINUTE).map(({ tank, product, mass }) => [tank, product, mass]);
  expect(stock(100.9)).toEqual([
    ['T1', 'diesel', 88_000],
    ['T2', 'diesel', 160_000],
    ['T3', 'AI-92', 240_000],
    ['(total)', 'diesel', 248_000],
    ['(total)', 'AI-92', 240_000],
  ]);
  const before = stockReport(depot.book(), START - 1);
  expect([before[0].note, before[3].mass, before[3].note]).toEqual(['no data', undefined, 'see T1, T2']);
});

test('once only hours are kept, the stock says how old it is', () => {
  const depot = threeTanks(180, (minute) => 1000 + minute);
  const book = depot.book();
  depot.history.pruned({ raw: DAY, minute: DAY }, START + 9 * DAY);
  expect(stockReport(book, START + 2 * HOUR)[0]).toMatchObject({ level: 1119, note: undefined });
  expect(stockReport(book, START + 2.5 * HOUR)[0]).toMatchObject({
    level: 1119,
    note: 'last known at 2026-01-01 01:59:00',
  });
});

test.each([
  ['is silent', undefined],
  ['is faulty', null],
])('a balance shows the time when a gauge %s', (_, level) => {
  const book = threeTanks(360, (minute) => (minute >= 130 && minute < 175 ? level : minute < 175 ? 1000 : 1500)).book();
  const rows = balanceReport(book, hours(0, 6));
  expect(rowOf(rows, 'volume')).toMatchObject({
    opening: 100,
    receipts: 50,
    closing: 150,
    unexplained: 0,
    gap_minutes: 45,
    note: 'no data from 2026-01-01 02:10:00 to 2026-01-01 02:55:00',
  });
  expect([rowOf(rows, 'volume', 'T2').gap_minutes, rowOf(rows, 'volume', '(total)').note]).toEqual([0, 'see T1']);
  expect(rowOf(balanceReport(book, hours(2.5, 6)), 'volume').note).toContain(
    'opening: last known at 2026-01-01 02:09:00',
  );
});

test('a loss that is no dispatch is left unexplained, and a movement under way is said to be', () => {
  const book = threeTanks(360, (minute) => 1000 - minute / 120 + 10 * Math.max(0, minute - 300)).book();
  expect(rowOf(balanceReport(book, hours(0, 4)), 'mass')).toMatchObject({
    dispatches: 0,
    unexplained: -160,
    note: undefined,
  });
  expect(rowOf(balanceReport(book, hours(0, 6)), 'mass').note).toContain('a movement has not finished');
});

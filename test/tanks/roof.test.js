import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Books, diesel, rowOf } from '../support/books.js';
import { temporaryFolder } from '../support/files.js';
import { MINUTE } from '../support/history.js';

const near = (value, digits = 0) => expect.closeTo(value, digits);
/** At 840 kg/m³ it displaces 5 m³, which is 50 mm of the tank. */
const ROOF = { mass: 4200, criticalZone: { from: 1800, to: 2000 } };
const GAUGE = { density: 840 };
const roofed = (more) => new Books(diesel({ roof: ROOF, ...more }));

/** The real pontoon covers nine tenths of the surface, and lifts from 1870 mm. */
function levelOf(volume) {
  const ring = 50 / 0.9;
  const over = volume - 187;
  return over <= 0 ? 10 * volume : over < ring / 100 ? 1870 + 100 * over : 10 * (volume + 5);
}

function hold(depot, minutes, volumeAt, gauge = () => GAUGE) {
  for (let minute = 1; minute <= minutes; minute++)
    depot.poll('s1', { level: levelOf(volumeAt(minute)), temperature: 15, ...gauge(minute) }).wait(MINUTE);
  return depot;
}

test("a roof that the table ignores displaces what API MPMS 12.1.1's example says", () => {
  const BARREL = 0.158987294928;
  // 40 °API at 84 °F, where the factor is 0.9879.
  const density = ((999.016 * 141.5) / (131.5 + 40)) * 0.9879;
  const geometry = { shape: 'vertical', diameter: 60_000, height: 15_000 };
  const depot = roofed({ geometry, roof: { ...ROOF, mass: 1_215_000 * 0.45359237 } });
  const { roof_volume, total_volume, volume } = depot.poll('s1', { level: 9000, density }).values();
  expect(roof_volume / BARREL).toBeCloseTo(4257.0, 1);
  expect(volume).toBeCloseTo(total_volume - roof_volume, 3);
});

test.each([
  [840, 500 + 4200 / 750 - 4200 / 840],
  [750, 500],
  [700, 500 + 4200 / 750 - 4200 / 700],
])('a table that has taken the roof off at 750 kg/m³ is adjusted at %d', (density, volume) => {
  const table = join(temporaryFolder(), 'table.csv');
  writeFileSync(table, 'level mm,volume m3\n0,0\n5000,500\n10000,1000\n');
  const depot = roofed({ geometry: undefined, table, roof: { ...ROOF, tableDensity: 750 } });
  expect(depot.poll('s1', { level: 5000, density }).values().volume).toBeCloseTo(volume, 5);
});

test.each([
  [1800, GAUGE, 180, undefined],
  [1000, { density: null }, 100, undefined],
  [1900, GAUGE, 187.5, 'roof_in_critical_zone'],
  [2000, GAUGE, 195, undefined],
  [3000, { density: null }, 300 - 4200 / 800, 'roof_without_density'],
])('at %d mm with %o the volume is %d, and the doubt %s', (level, gauge, value, doubt) => {
  const { volume, room } = roofed()
    .poll('s1', { level, ...gauge })
    .figures();
  expect([volume.value, volume.quality, volume.cause?.code]).toEqual([value, doubt ? 'uncertain' : 'good', doubt]);
  expect(room).toMatchObject({ value: 1000 - level / 10, quality: 'good' });
});

test.each([
  ['as it is', ROOF, GAUGE],
  ['too narrow', { ...ROOF, criticalZone: { from: 1870, to: 1880 } }, GAUGE],
  ['as it is, and no density', ROOF, { density: null }],
])('lifting and landing the roof is one receipt and one dispatch, with the zone given %s', (_, roof, gauge) => {
  const depot = roofed({ roof });
  const steps = [
    [30, () => 150],
    [100, (minute) => 150 + minute],
    [30, () => 250],
    [100, (minute) => 250 - minute],
    [30, () => 150],
  ];
  for (const [minutes, volume] of steps) hold(depot, minutes, volume, () => gauge);
  const volume = near(100, gauge.density ? 2 : 0);
  expect(depot.movements()).toMatchObject([
    { kind: 'receipt', volume },
    { kind: 'dispatch', volume },
  ]);
});

test('a zone that is too narrow to lift the roof is uncertain above its top too', () => {
  const depot = roofed({ roof: { ...ROOF, criticalZone: { from: 1870, to: 1880 } } });
  const qualityAt = (level) => depot.poll('s1', { level, ...GAUGE }).figures().volume.quality;
  expect([1900, 1921].map(qualityAt)).toEqual(['uncertain', 'good']);
});

test('warming while the roof is half afloat is no movement, no leak and no alarm', () => {
  const depot = roofed({ state: 'idle' });
  const warmth = (minute) => 1.5 * Math.sin((2 * Math.PI * minute) / 360);
  const volume = (minute) => 187.28 * (1 + 0.00085 * warmth(minute));
  hold(depot, 360, volume, (minute) => ({ temperature: 15 + warmth(minute), density: 840 - 0.71 * warmth(minute) }));
  expect(depot.records.filter(({ quantity, value }) => quantity === 'moving' && value !== 0)).toEqual([]);
  expect(depot.events.filter(({ state }) => state === 'active')).toEqual([]);
  expect(depot.watch.leaks().get('T1').state).toBe('untested');
});

test('a density that fails, returns and is replaced moves nothing, however heavy the roof', () => {
  const depot = roofed({ roof: { mass: 84_000, criticalZone: { from: 1000, to: 2500 } } });
  depot.run(30, 0, GAUGE).run(30, 0, { density: null }).run(30, 0, GAUGE);
  depot.enter('T1', 'density', 800, 15).run(30, 0, GAUGE);
  expect(depot.movements()).toEqual([]);
  expect(depot.adjustments('volume')).toEqual([['density', 'diesel', near(-5, 3)]]);
  expect(rowOf(depot.balance(), 'mass').unexplained).toBeCloseTo(0, 0);
});

test('a roof that is added to the site file is an adjustment', () => {
  const depot = new Books(diesel()).run(30, 0, GAUGE);
  depot.refile(diesel({ roof: ROOF })).run(30, 0, GAUGE);
  expect(depot.movements()).toEqual([]);
  expect(depot.adjustments()).toEqual([['table', 'diesel', near(-4200)]]);
});

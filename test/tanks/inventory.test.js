import { expect, test } from 'vitest';
import { BOX, Depot } from '../support/depot.js';
import { DAY, HOUR, MINUTE, SECOND } from '../support/history.js';
import { range } from '../support/tanks.js';

const boxed = (tank, site, every) =>
  new Depot({ tanks: [{ id: 'T1', source: 's1/1', geometry: BOX, ...tank }], ...site }, every);
const FULL_SET = { level: 4000, water_level: 100, temperature: 15, density: 840, volume: 1, mass: 2 };
const withQuality = (depot, quality) =>
  Object.values(depot.figures())
    .filter((figure) => figure.quality === quality)
    .map(({ quantity }) => quantity)
    .join(' ');

test('with a geometry, every figure is worked out and says so', () => {
  const depot = boxed().poll('s1', FULL_SET);
  // R 50.2.076 for diesel: β = (186.9696 + 0.4862 · 840) / 840², and 5 °C take off 0.4224 %.
  expect(depot.values()).toMatchObject({
    total_volume: 400,
    water_volume: 10,
    volume: 390,
    room: 600,
    percent_full: 40,
    density_15: expect.closeTo(840, 4),
    density_20: expect.closeTo(836.452, 2),
    volume_15: expect.closeTo(390, 4),
    volume_20: expect.closeTo(391.654, 2),
    mass: 327_600,
  });
  expect([depot.figures().volume.basis, depot.figures().mass.basis]).toEqual(['geometry', 'geometry']);
});

test("without one, the volume and mass are the instrument's own", () => {
  const depot = boxed({ geometry: undefined, capacity: 4 }).poll('s1', FULL_SET);
  expect(depot.figures()).toMatchObject({
    volume: { value: 1, basis: 'instrument' },
    mass: { value: 2, basis: 'instrument' },
    percent_full: { value: 25 },
  });
  expect(depot.poll('s1', { ...FULL_SET, level: null }).figures().volume.quality).toBe('bad');
});

test("the shell correction gives API's worked example", () => {
  const celsius = (fahrenheit) => (fahrenheit - 32) / 1.8;
  const depot = boxed({ shell: { tableTemperature: celsius(60) }, inputs: { air: 'entered' } });
  depot.enter('T1', 'air', celsius(88)).poll('s1', { level: 1000, temperature: celsius(135) });
  expect(depot.values().total_volume).toBeCloseTo(100.086, 3);
});

test.each(['fire water', 'ethanol', 'AdBlue'])('%s has a mass, but is not corrected', (product) => {
  const values = boxed({ product }).poll('s1', { level: 1000, temperature: 30, density: 700 }).values();
  expect([values.mass, values.volume_15, values.density_15]).toEqual([70_000, undefined, undefined]);
});

const STANDARD = 'volume_15 volume_20';

test.each([
  ['temperature', `temperature density_15 density_20 ${STANDARD}`],
  ['density', `density density_15 density_20 ${STANDARD} mass`],
  ['water_level', `water_level water_volume volume ${STANDARD} mass`],
  ['level', `level total_volume volume ${STANDARD} mass room percent_full`],
])('a bad or doubtful %s marks what rests on it, and nothing else', (input, marked) => {
  const withoutMotion = (names) => names.replace(/ (flow|moving|time_to_\w+)/g, '');
  const bad = boxed().poll('s1', { ...FULL_SET, [input]: null });
  expect(withoutMotion(withQuality(bad, 'bad'))).toBe(marked);
  expect(bad.figures().volume_15).toMatchObject({ value: null, reason: `${input.replace('_', ' ')}: sensor fault` });
  const doubtful = boxed().poll('s1', {
    ...FULL_SET,
    [input]: { value: FULL_SET[input], quality: 'uncertain', reason: 'foam' },
  });
  expect(withoutMotion(withQuality(doubtful, 'uncertain'))).toBe(marked);
});

test.each([
  [{ level: 10_001 }, 'volume', 'the level of 10001 mm is outside the geometry, which runs from 0 to 10000 mm'],
  [{ water_level: 4001 }, 'volume', 'the water level is above the level'],
  [{ density: 500 }, 'volume_15', expect.stringMatching(/density/)],
])('nothing is extrapolated from %j', (values, figure, reason) => {
  const figures = boxed()
    .poll('s1', { ...FULL_SET, ...values })
    .figures();
  expect(figures[figure]).toMatchObject({ value: null, quality: 'bad', reason });
});

test('an input from another bus is missing until it is read, and goes stale when its device falls silent', () => {
  const depot = boxed({ source: 'u1/1', inputs: { temperature: 's1/2', density: 's1/2' } });
  const standardVolume = () => depot.poll('u1', { level: 1000 }).figures().volume_15;
  expect(standardVolume()).toMatchObject({ quality: 'bad', reason: 'density: s1/2/density has not been read' });
  depot.poll('s1', { temperature: 15, density: 840 }, 2).wait(14 * SECOND);
  expect(standardVolume()).toMatchObject({ value: expect.closeTo(100, 4), quality: 'good' });
  depot.wait(2 * SECOND);
  expect(standardVolume()).toMatchObject({ quality: 'uncertain', reason: 'density: s1/2/density is stale' });
});

test('the latest figures go stale when no level follows', () => {
  const depot = boxed().poll('s1', { level: 1000 });
  expect(depot.wait(10 * SECOND).figures().volume.quality).toBe('good');
  expect(depot.wait(5 * SECOND).figures().volume).toMatchObject({
    value: 100,
    quality: 'uncertain',
    reason: 'level: stale',
  });
});

test("a panel meter's unit is converted, or refused", () => {
  const depot = boxed({ source: 'm1/1/value' });
  expect(depot.poll('m1', { value: { value: 1.1, unit: 'м' } }).values()).toMatchObject({ level: 1100, volume: 110 });
  expect(depot.poll('m1', { value: { value: 1.1, unit: 'A' } }).figures().volume.reason).toBe(
    'level: m1 shows A, but mm is needed',
  );
});

test('entered values are recorded once with who and when, outlive a restart, and grow stale', () => {
  const depot = boxed({ source: 'entered', inputs: { temperature: 'entered', density: 'entered' } });
  depot.enter('T1', 'temperature', 15).enter('T1', 'density', 836.452, 20).enter('T1', 'level', 1000);
  depot.start();
  expect(depot.wait(7 * DAY).figures()).toMatchObject({
    density: { value: expect.closeTo(840, 2), basis: 'entered' },
    mass: { value: expect.closeTo(84_000, 0), quality: 'good' },
  });
  expect(depot.wait(MINUTE).figures().volume).toMatchObject({
    value: 100,
    quality: 'uncertain',
    reason: 'level: entered over 7d ago',
  });
  expect(depot.records.filter(({ kind }) => kind === 'entered').map(({ who, text }) => `${who}: ${text}`)).toEqual([
    'operator: temperature 15 °C',
    'operator: density 836.452 kg/m3 at 20 °C',
    'operator: level 1000 mm',
  ]);
});

test.each([
  [{ level: 3500 }, { value: 20, quality: 'good' }],
  [
    { level: 3500, water_level: 150 },
    { value: 25, quality: 'good' },
  ],
  [
    { level: 3500, temperature_2: null },
    { value: 20, quality: 'uncertain' },
  ],
  [
    { level: 3500, temperature_4: null },
    { value: 20, quality: 'good' },
  ],
  [{ level: 50 }, { value: null, reason: 'no thermometer is in the product' }],
])('the mean of the submerged thermometers, given %j', (values, expected) => {
  const points = { temperature: 99, temperature_1: 10, temperature_2: 20, temperature_3: 30, temperature_4: 70 };
  const heights = [100, 1500, 3000, 4500];
  const reported = Object.fromEntries(heights.map((height, index) => [`temperature_height_${index + 1}`, height]));
  for (const thermometers of [heights, 'reported']) {
    const depot = boxed({ thermometers }).poll('s1', { ...points, ...reported, ...values });
    expect(depot.figures().temperature).toMatchObject({ ...expected, basis: 'points' });
  }
});

function pump(depot, from, step, polls = 20) {
  for (const poll of range(polls)) depot.wait(5 * SECOND).poll('s1', { level: from + poll * step });
  return depot;
}

test('a tank that fills has a time to its high level, and one that drains a time to empty', () => {
  const filling = pump(boxed({ highLevel: 9000 }), 5900, 5).values();
  expect(filling).toMatchObject({ flow: expect.closeTo(360, 1), moving: 1, time_to_high: expect.closeTo(50, 1) });
  const draining = pump(boxed({ highLevel: 9000 }), 6100, -5).values();
  expect(draining).toMatchObject({ flow: expect.closeTo(-360, 1), moving: -1, time_to_empty: expect.closeTo(100, 1) });
  expect([filling.time_to_empty, draining.time_to_high]).toEqual([undefined, undefined]);
});

test('an alarm on the time to the high level is raised while filling, and clears when the pump stops', () => {
  const depot = boxed(
    { highLevel: 9000 },
    { alarms: [{ id: 'soon', tank: 'T1', quantity: 'time_to_high', below: 10 }] },
  );
  expect(pump(depot, 8000, 5, 70).statesOf('soon')).toEqual([]);
  expect(pump(depot, 8350, 5).statesOf('soon')).toEqual(['active']);
  expect(pump(depot, 8450, 0, 100).statesOf('soon')).toEqual(['active', 'cleared']);
});

test('an alarm on a figure holds when the figure is lost, and the loss is an alarm of its own', () => {
  const depot = boxed({}, { alarms: [{ id: 'full', tank: 'T1', quantity: 'percent_full', above: 95 }] });
  const states = () => [depot.statesOf('full'), depot.statesOf('figure/T1/percent_full')].map(String);
  pump(depot, 9600, 0);
  pump(depot, 10_100, 0);
  expect(states()).toEqual(['active', 'active']);
  expect(depot.events.at(-1).text).toContain('outside the geometry');
  pump(depot, 9000, 0);
  expect(states()).toEqual(['active,cleared', 'active,cleared']);
});

test.each([
  [3, {}, ['active']],
  [3, { leakDetection: false }, []],
  [0, {}, []],
])('a tank at rest that loses %i L/h, with %j, has the leak alarms %j', (rate, options, expected) => {
  const depot = boxed({ geometry: { ...BOX, length: 5000, width: 4000 }, ...options }, {}, '1m');
  for (const minute of range(12 * 60)) {
    depot.wait(MINUTE).poll('s1', { level: 2000 - (rate * minute) / 60 / 20, temperature: 15, density: 840 });
    if (depot.time % HOUR === 0) depot.start();
  }
  expect(depot.statesOf('leak/T1').slice(0, 1)).toEqual(expected);
  expect(depot.records.filter(({ start }) => start)).toEqual([]);
});

test('archive readings make no figures', () => {
  const depot = boxed().poll('s1', { level: 1000 });
  expect(
    depot
      .wait(MINUTE)
      .poll('s1', { level: { value: 2000, source: 'archive' } })
      .values().volume,
  ).toBe(100);
});

import { describe, expect, test } from 'vitest';
import { windowsOf } from '../../collector/tanks/motion/leaks/leak-pool.ts';
import { TankMotion } from '../../collector/tanks/motion/tank-motion.ts';
import { DAY, HOUR, MINUTE } from '../../collector/time/duration.ts';
import { ASSUMED_NOISE, HARSH_NOISE, TankModel } from '../../simulator/tank-model.ts';

const LPG = { density: 540, expansion: 0.003 };
const WATER = { density: 999, expansion: 0.0001 };

const lacking =
  (...figures) =>
  (stock) => ({ ...stock, ...Object.fromEntries(figures.map((figure) => [figure, undefined])) });
const levelOnly = lacking('standardVolume', 'mass', 'temperature');
const delivery = (hour, standardVolume, warmer) => ({ start: hour * HOUR, duration: HOUR / 2, standardVolume, warmer });
const saved = (motion) => JSON.parse(JSON.stringify(motion.state));

/** `alter` may change a stock or drop it. `states` and `reasons` are the verdicts and their causes, each change once. */
function follow({ every = MINUTE, until = DAY, alter = (stock) => stock, restartEvery, options, from, ...tank }) {
  let motion = new TankMotion({ every, ...options }, from);
  const [states, reasons, movements] = [[], [], []];
  let [leak, foundAt] = [];
  for (const polled of new TankModel({ seed: 501, ...tank }).samples(every, until)) {
    if (polled.now % restartEvery === 0) motion = new TankMotion({ every, ...options }, saved(motion));
    const stock = alter(polled, motion);
    if (!stock) continue;
    const seen = motion.observe(stock);
    movements.push(...seen.finished);
    leak = seen.leak;
    if (leak.state === 'leaking') foundAt ??= polled.now;
    if (leak.state !== states.at(-1)) states.push(leak.state);
    if (leak.why && leak.why.code !== reasons.at(-1)) reasons.push(leak.why.code);
  }
  return { motion, states, reasons, movements, leak, foundAt };
}

const overSeeds = (count, scene) => Array.from({ length: count }, (_, run) => follow({ ...scene, seed: 600 + run }));
const accused = (runs) => runs.filter(({ states }) => states.includes('leaking')).length;

describe('a tank at rest', () => {
  test('that loses 0.76 L/h is caught in a day, and a tight one is found tight', () => {
    expect(accused(overSeeds(8, { leak: { rate: 0.76 } }))).toBe(8);
    expect(overSeeds(8, {}).map(({ states }) => states.join())).toEqual(Array(8).fill('untested,tight'));
  });

  test('is told what rate is ruled out, on how much quiet, and when', () => {
    const { leak } = follow({ until: 30 * HOUR, leak: { rate: 0.15 } });
    expect(leak).toMatchObject({ state: 'tight', hours: 30 });
    expect(leak.ruledOut).toBeGreaterThan(0.15);
    expect(leak.ruledOut).toBeLessThanOrEqual(0.76);
    expect(Date.UTC(2026, 0, 2, 6) - leak.time).toBeLessThan(21 * MINUTE);
  });

  test.each([
    ['standard volume', {}, 2],
    ['mass', { alter: lacking('standardVolume', 'temperature') }, 2],
    [
      'a figure that comes and goes',
      { alter: (stock) => (stock.now % HOUR < 20 * MINUTE ? levelOnly(stock) : stock) },
      2,
    ],
    ['water and its temperature', { product: WATER, alter: lacking('standardVolume', 'mass') }, 2],
    ['LPG and its temperature', { product: LPG, alter: lacking('standardVolume', 'mass') }, 4],
    ['level alone, if no cooling could explain it', { product: WATER, alter: levelOnly }, 100],
    ['a gauge with coarse steps and no noise', { noise: { ...ASSUMED_NOISE, level: 0, resolution: 1 } }, 5],
    ['polls ten minutes apart', { every: 10 * MINUTE }, 4],
    ['a gauge with false echoes', { echoes: 5 }, 2],
  ])('has its leak measured on %s', (_, scene, rate) => {
    const { leak, states } = follow({ ...scene, leak: { rate }, until: 1.5 * DAY });
    expect(states).toEqual(['untested', 'leaking']);
    expect(Math.abs(leak.rate / rate - 1)).toBeLessThan(0.15);
  });

  test('that gains is said to', () => {
    const { leak } = follow({ leak: { rate: -2 } });
    expect(leak.state).toBe('gaining');
    expect(leak.rate).toBeCloseTo(-2, 0);
  });

  test.each([10, 40, 70, 100, 150, 300, 1000])('that begins to lose %i L/h has a leak or a dispatch', (rate) => {
    const { foundAt, motion, movements } = follow({ leak: { rate, from: 6 * HOUR }, until: 12 * HOUR });
    const isDispatching = motion.state.tracked.activity.phase === 'transfer' || movements.length > 0;
    expect(foundAt > 6 * HOUR || isDispatching).toBe(true);
  });

  test('has a leak that begins and is mended raised once and cleared once', () => {
    const { states } = follow({ leak: { rate: 3, from: DAY, until: 2 * DAY }, until: 4.5 * DAY });
    expect(states).toEqual(['untested', 'tight', 'leaking', 'tight']);
  });

  test('has a small leak found though weeks of tightness came before, and its state stays small', () => {
    const scene = { every: 4 * MINUTE, leak: { rate: 0.76, from: 15 * DAY }, until: 18 * DAY - HOUR };
    const { states, motion } = follow(scene);
    expect(states).toEqual(['untested', 'tight', 'leaking']);
    expect(JSON.stringify(motion.state.leak).length).toBeLessThan(4500);
  });

  test('keeps its leak through a movement, and its evidence through restarts', () => {
    const scene = { leak: { rate: 0.76 }, movements: [delivery(30, 10, 3)], restartEvery: 50 * MINUTE };
    expect(follow({ ...scene, until: 2 * DAY }).states).toEqual(['untested', 'leaking']);
  });

  test('is judged by its leakRate', () => {
    expect(follow({ leak: { rate: 2 }, options: { leakRate: 10 } }).states).toEqual(['untested', 'tight']);
  });

  test('carries on from the state of a release that kept no pool', () => {
    const record = {
      basis: 'standardVolume',
      litresPerUnit: 1000,
      startedAt: 0,
      lastAt: 0,
      spells: [[0.2, 25_000, -5]],
    };
    const from = { noise: 0.3, leak: { verdict: { state: 'leaking', rate: 2 }, hasLeaked: true, record } };
    expect(follow({ from, leak: { rate: 2 } }).states).toEqual(['untested', 'leaking']);
  });
});

describe('a filling station', () => {
  function pooledLoss(sales) {
    const { motion } = follow({ every: MINUTE / 2, sales, leak: { rate: 0.3 }, until: 4 * DAY + 9 * HOUR });
    return windowsOf(motion.state.leak.pool, true)[0];
  }

  // The best fit to four nights alone leaves a doubt of over 0.26 L/h.
  test('is measured better than its nights allow, as the pauses between sales show how the thermometer errs', () => {
    const { rate, doubt } = pooledLoss({ every: 40 * MINUTE });
    expect(doubt).toBeLessThan(0.25);
    expect(Math.abs(rate - 0.3)).toBeLessThan(2 * doubt);
  });

  test('has those pauses left out if some sales are too small to be seen', () => {
    expect(pooledLoss({ every: 40 * MINUTE, litres: [2, 40] }).doubt).toBeGreaterThan(0.26);
  });

  test('has its night counted from the last sale, though the dispatch is declared over later', () => {
    const starts = overSeeds(4, { every: MINUTE / 2, sales: { every: 15 * MINUTE }, until: DAY }).map(
      ({ motion }) => motion.state.leak.quiet.record.startedAt / HOUR,
    );
    expect(Math.max(...starts)).toBeLessThan(22.5);
  });
});

describe('a tight tank is not accused for', () => {
  test.each([15, 40])('a sale every %i minutes by day, yet 0.76 L/h there is caught in a week', (minutes) => {
    const station = { every: MINUTE / 2, standardVolume: 30, sales: { every: minutes * MINUTE }, until: 7 * DAY };
    expect(accused(overSeeds(2, station))).toBe(0);
    expect(accused(overSeeds(2, { ...station, leak: { rate: 0.76 } }))).toBe(2);
  });

  test('sales that a noisy gauge cannot show one by one', () => {
    expect(accused(overSeeds(3, { noise: HARSH_NOISE, sales: { every: 15 * MINUTE }, until: 2 * DAY }))).toBe(0);
  });

  test.each([5, -5])('a delivery %i °C warmer that lies in layers: the verdict waits', (warmer) => {
    const scene = { standardVolume: 15, movements: [delivery(1, 20, warmer)], layers: true, until: 2.5 * DAY };
    for (const { states, reasons } of overSeeds(2, scene)) {
      expect(states).toEqual(['untested', 'tight']);
      expect(reasons).toContain('leak_test_settling');
    }
  });

  test('a float with 4 mm of stiction: the verdict waits', () => {
    for (const { states, reasons } of overSeeds(3, { stiction: 4, until: 2 * DAY })) {
      expect(states).toEqual(['untested']);
      expect(reasons).toContain('leak_test_sticking');
    }
  });

  test('a table that is 0.02 % smaller, and the quiet before it still counts', () => {
    const shrunk = (stock) => ({
      ...stock,
      volume: stock.volume - 0.005,
      standardVolume: stock.standardVolume - 0.005,
    });
    const alter = (stock, motion) => {
      if (stock.now === 20 * HOUR) motion.rebase(stock, shrunk(stock));
      return stock.now < 20 * HOUR ? stock : shrunk(stock);
    };
    const { states, leak } = follow({ alter, until: 30 * HOUR });
    expect(states).toEqual(['untested', 'tight']);
    expect(leak.hours).toBeGreaterThanOrEqual(29);
  });
});

test.each([
  ['a gauge that is frozen from the start', { frozen: { from: 0 }, until: 2 * DAY }, 'frozen', false],
  ['a gauge that freezes', { frozen: { from: 30 * HOUR }, until: 32 * HOUR }, 'frozen', true],
  ['a float that sticks', { stuck: { from: 30 * HOUR }, until: 42 * HOUR }, 'sticking', true],
  [
    'a tank that is never still',
    { sales: { every: 30 * MINUTE, hours: [0, 24] }, until: 4 * DAY },
    'never_still',
    false,
  ],
  ['a tank with no thermometer', { alter: levelOnly }, 'no_temperature', false],
  ['an empty tank', { standardVolume: 0, noise: { ...ASSUMED_NOISE, level: 0 }, until: HOUR }, 'empty', false],
])('%s is not tested, with the reason', (_, scene, reason, wasTight) => {
  const { states, leak } = follow(scene);
  expect(leak.why?.code).toBe(`leak_test_${reason}`);
  expect(states).toEqual(wasTight ? ['untested', 'tight', 'untested'] : ['untested']);
});

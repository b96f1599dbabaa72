import { describe, expect, test } from 'vitest';
import { TankMotion } from '../../collector/tanks/motion/tank-motion.ts';
import { ASSUMED_NOISE, HARSH_NOISE, TankModel, UPRIGHT_10000 } from '../../simulator/tank-model.ts';

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const LPG = { density: 540, expansion: 0.003 };
/** Harsh, but for the thermometer's random wander, which does raise some false alarms: the benchmark counts them. */
const HOT_DAY = { ...HARSH_NOISE, wander: ASSUMED_NOISE.wander };

const plan = (startMinute, minutes, standardVolume, warmer) => ({
  start: startMinute * MINUTE,
  duration: minutes * MINUTE,
  standardVolume,
  warmer,
});
const lacking =
  (...figures) =>
  (stock) => ({ ...stock, ...Object.fromEntries(figures.map((figure) => [figure, undefined])) });
const levelOnly = lacking('standardVolume', 'mass', 'temperature');
const during = (from, to, alter) => (stock) => (stock.now >= from && stock.now < to ? alter(stock) : stock);
const changesOf = (values) => values.filter((value, index) => value !== values[index - 1]);
const errorOf = (found, known) => Math.abs(found / known - 1);

/** `alter` may change a stock or drop it. In an `outage` the process is down, and comes back from its saved state. */
function watch({ every = 2 * SECOND, until, alter = (stock) => stock, outage, options, ...tank }) {
  const model = new TankModel({ seed: 501, ...tank });
  let motion = new TankMotion({ every, ...options });
  let [origin, epoch] = [0, 0];
  const seen = [];
  for (const polled of model.samples(every, until)) {
    epoch = polled.time - polled.now;
    if (outage && polled.now >= outage[0] && polled.now < outage[1]) continue;
    if (outage && polled.now >= outage[1] && origin === 0) {
      motion = new TankMotion({ every, ...options }, JSON.parse(JSON.stringify(motion.state)));
      origin = polled.now;
    }
    const stock = alter(polled);
    if (stock) seen.push({ now: polled.now, ...motion.observe({ ...stock, now: stock.now - origin }) });
  }
  const movements = seen
    .flatMap(({ finished }) => finished)
    .map((movement) => ({ ...movement, start: movement.start - epoch, end: movement.end - epoch }));
  return { model, motion, seen, movements, verdicts: changesOf(seen.map(({ leak }) => leak.state)) };
}

function expectMovements(found, planned, tolerance) {
  expect(found.map(({ kind }) => kind)).toEqual(
    planned.map((one) => (one.standardVolume > 0 ? 'receipt' : 'dispatch')),
  );
  for (const [index, { standardVolume }] of planned.entries())
    expect(errorOf(found[index].standardVolume, Math.abs(standardVolume))).toBeLessThan(tolerance);
}

describe('movements', () => {
  test.each([
    ['50 m³', { standardVolume: 12 }, 1, 1],
    ['10,000 m³', { shape: UPRIGHT_10000, standardVolume: 2400 }, 200, 8],
  ])('a week in a tank of %s balances within 0.1 %%', (_, tank, size, slowness) => {
    const movements = [0, 1, 2, 3, 4, 5, 6].flatMap((day) => [
      plan(1440 * day + 60, 45 * slowness, 28 * size, day % 2 ? 2 : -2),
      plan(1440 * day + 600, 30 * slowness, -15 * size),
      plan(1440 * day + 1000, 40 * slowness, -12.5 * size),
    ]);
    const week = watch({ ...tank, movements, every: 15 * SECOND, until: 7 * DAY });
    expectMovements(week.movements, movements, 0.001);
    const net = week.movements.reduce((sum, one) => sum + (one.kind === 'receipt' ? 1 : -1) * one.standardVolume, 0);
    const throughput = movements.reduce((sum, one) => sum + Math.abs(one.standardVolume), 0);
    expect(Math.abs(tank.standardVolume + net - week.model.standardVolumeAt(7 * DAY)) / throughput).toBeLessThan(0.001);
    expect(week.verdicts).not.toContain('leaking');
  });

  test.each([100, 2 * SECOND, MINUTE])('a receipt has its times and amounts at polls of %i ms', (every) => {
    const { movements } = watch({ every, movements: [plan(10, 30, 15)], until: HOUR });
    expectMovements(movements, [plan(10, 30, 15)], 0.001);
    const [{ start, end, volume, mass, spansGap }] = movements;
    expect(Math.abs(start - 10 * MINUTE)).toBeLessThanOrEqual(Math.max(every, 15 * SECOND));
    expect(Math.abs(end - 40 * MINUTE)).toBeLessThanOrEqual(Math.max(every, 15 * SECOND));
    expect(errorOf(mass, 15 * 840)).toBeLessThan(0.001);
    expect(errorOf(volume, 15)).toBeLessThan(0.01);
    expect(spansGap).toBe(false);
  });

  test.each([
    ['a pause does not split one', { movements: [plan(10, 10, 5), plan(23, 10, 5)] }, [plan(10, 23, 10)], 0.002],
    ['a long stop does', { movements: [plan(10, 10, 5), plan(40, 10, 5)] }, undefined, 0.002],
    ['a receipt runs straight into a dispatch', { movements: [plan(10, 30, 15), plan(40, 30, -12)] }, undefined, 0.005],
    ['a slow dispatch is one movement', { movements: [plan(10, 300, -1.5)] }, undefined, 0.02],
    ['so is one from a large tank', { shape: UPRIGHT_10000, movements: [plan(10, 300, -100)] }, undefined, 0.02],
    ['waves make no more of them', { noise: HARSH_NOISE, movements: [plan(10, 30, 15)] }, undefined, 0.003],
    [
      'polls may be irregular',
      { movements: [plan(10, 30, 15)], alter: (stock) => (Math.sin(stock.now) > -0.2 ? stock : undefined) },
      undefined,
      0.001,
    ],
  ])('%s', (_, scene, expected, tolerance) => {
    expectMovements(watch({ ...scene, until: 7 * HOUR }).movements, expected ?? scene.movements, tolerance);
  });

  test.each([
    ['a spike', { alter: during(HOUR, HOUR + 1, (stock) => ({ ...stock, volume: stock.volume + 10 })) }],
    ['a hot day in a large tank', { shape: UPRIGHT_10000, standardVolume: 9000, noise: HOT_DAY }],
    [
      'the same with no thermometer',
      { shape: UPRIGHT_10000, standardVolume: 9000, noise: HARSH_NOISE, alter: levelOnly },
    ],
    ['LPG breathing', { product: LPG, standardVolume: 40, noise: HARSH_NOISE, alter: levelOnly }],
    ['a thermometer that fails', { alter: during(3 * HOUR, 5 * HOUR, levelOnly) }],
    ['a gauge with coarse steps and no noise', { noise: { ...ASSUMED_NOISE, level: 0, resolution: 1, swing: 0.3 } }],
    ['warming during an outage', { shape: UPRIGHT_10000, noise: HOT_DAY, outage: [2 * HOUR, 9 * HOUR] }],
    ['a clock set back', { alter: during(5 * HOUR, DAY, (stock) => ({ ...stock, time: stock.time - HOUR })) }],
  ])('%s makes no flow, movement or leak', (_, scene) => {
    const { seen, verdicts } = watch({ ...scene, every: 20 * SECOND, until: DAY });
    expect(changesOf(seen.map(({ direction }) => direction))).toEqual(['rest']);
    expect(seen.filter(({ flow }) => flow)).toEqual([]);
    expect(verdicts).not.toContain('leaking');
  });

  test('polls that are far apart take no movement for an echo, and lose none at the end', () => {
    const planned = [plan(61, 5, 10), plan(91, 5, -10), plan(161, 5, 8)];
    const { movements, motion } = watch({ movements: planned, every: 10 * MINUTE, until: 3 * HOUR });
    expectMovements([...movements, ...motion.finish()], planned, 0.01);
  });

  test('one that is smaller than leastMovement is not booked', () => {
    const scene = { movements: [plan(10, 2, -0.4)], until: HOUR };
    expect(watch(scene).movements).toHaveLength(1);
    expect(watch({ ...scene, options: { leastMovement: 30 } }).movements).toEqual([]);
  });

  test('a figure that was missing at one end is left out', () => {
    const { movements } = watch({
      movements: [plan(10, 30, 15)],
      alter: during(0, 20 * MINUTE, levelOnly),
      until: HOUR,
    });
    expect(movements.map(Object.keys)).toEqual([['kind', 'start', 'end', 'volume', 'spansGap']]);
  });

  test.each([76 * SECOND, -HOUR])('a clock step of %i ms changes neither duration nor flow', (jump) => {
    const alter = during(20 * MINUTE, DAY, (stock) => ({ ...stock, time: stock.time + jump }));
    const { movements, seen } = watch({ movements: [plan(10, 30, 15)], alter, until: HOUR });
    expect(errorOf(movements[0].end - movements[0].start, 30 * MINUTE)).toBeLessThan(0.01);
    expect(errorOf(seen.find(({ now }) => now === 20 * MINUTE + 10 * SECOND).flow, 30)).toBeLessThan(0.15);
  });

  test.each([
    ['a restart in the middle of one', { outage: [20 * MINUTE, 25 * MINUTE] }],
    ['a restart over its end', { outage: [20 * MINUTE, 2 * HOUR] }],
    ['a restart over all of it', { outage: [5 * MINUTE, 2 * HOUR] }],
    ['a silent gauge over all of it', { alter: during(5 * MINUTE, 2 * HOUR, () => undefined) }],
  ])('%s loses nothing', (_, scene) => {
    const planned = [plan(10, 30, -15)];
    const { movements } = watch({ ...scene, movements: planned, until: 2 * HOUR + 10 * MINUTE });
    expectMovements(movements, planned, 0.001);
    expect(movements[0].spansGap).toBe(true);
  });
});

describe('the movement in progress', () => {
  test('shows its amounts so far, and keeps its flow when the level stands', () => {
    const { seen } = watch({ movements: [plan(10, 30, -15)], until: HOUR });
    const at = (minute) => seen.find(({ now }) => now === minute * MINUTE);
    expect([at(9).open, at(50).open]).toEqual([undefined, undefined]);
    expect(at(30)).toMatchObject({ open: { kind: 'dispatch', standardVolume: expect.closeTo(10, 1) }, stoodFor: 0 });
    expect(errorOf(at(43).open.flow, -30)).toBeLessThan(0.15);
    expect([43, 50].map((minute) => Math.round(at(minute).stoodFor / MINUTE))).toEqual([3, 10]);
  });

  test.each([
    ['before', 5, 15 * 835],
    ['in', 20, 5 * 840 + 10 * 835],
    ['just after', 42, 15 * 840],
  ])('a new density and table %s a dispatch are no part of it', (_, minute, mass) => {
    const anew = (stock) => ({
      ...stock,
      volume: stock.volume + 1,
      standardVolume: stock.standardVolume + 1,
      mass: (stock.standardVolume + 1) * 835,
    });
    const motion = new TankMotion({ every: 5 * SECOND });
    const found = [];
    for (const stock of new TankModel({ seed: 501, movements: [plan(10, 30, -15)] }).samples(5 * SECOND, HOUR)) {
      if (stock.now === minute * MINUTE) motion.rebase(stock, anew(stock));
      found.push(...motion.observe(stock.now < minute * MINUTE ? stock : anew(stock)).finished);
    }
    expectMovements(found, [plan(10, 30, -15)], 0.001);
    expect(errorOf(found[0].mass, mass)).toBeLessThan(0.001);
  });
});

describe('flow', () => {
  test('is known within a few polls, and follows a start and a stop within half a minute', () => {
    const { seen } = watch({ movements: [plan(10, 30, 15)], until: HOUR });
    const flows = (from, to) => seen.filter(({ now }) => now >= from && now <= to).map(({ flow }) => flow);
    expect(seen[0].flow).toBeUndefined();
    expect(changesOf(flows(10 * SECOND, 10 * MINUTE))).toEqual([0]);
    expect(Math.max(...flows(10.5 * MINUTE, 40 * MINUTE).map((flow) => errorOf(flow, 30)))).toBeLessThan(0.15);
    expect(changesOf(flows(40.5 * MINUTE, HOUR))).toEqual([0]);
  });

  test('too slow to see in half a minute is measured over longer', () => {
    const { seen } = watch({ shape: UPRIGHT_10000, movements: [plan(10, 120, -120)], until: HOUR });
    expect(errorOf(seen.at(-1).flow, -60)).toBeLessThan(0.2);
  });
});

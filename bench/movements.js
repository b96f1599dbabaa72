/** How soon an idle tank that moves is found, and how often one that stands is accused. docs/movements.md has the method. */
import { swellingOf } from '../dist/collector/tanks/motion/idle/expansion.js';
import { IdleWatch } from '../dist/collector/tanks/motion/idle/idle-watch.js';
import { ASSUMED_NOISE, HARSH_NOISE, HORIZONTAL_50, TankModel, UPRIGHT_10000 } from '../dist/simulator/tank-model.js';

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
/** The method was tuned on lower seeds. */
const FIRST_SEED = 20_001;
const POLLS = [5 * SECOND, 15 * SECOND, 30 * SECOND];
const DIESEL = { density_15: { value: 840 }, density_20: { value: 836.5 } };
const LPG = { density: 540, expansion: 0.003 };
const DELIVERED_BY = HOUR;

const withCurve = (shape) => {
  const levels = Array.from({ length: shape.height / 10 + 1 }, (_, row) => 10 * row);
  return { shape, curve: { kind: 'table', levels, volumes: levels.map(shape.volumeAt) } };
};
const TANKS = { '50 m³': withCurve(HORIZONTAL_50), '10,000 m³': withCurve(UPRIGHT_10000) };

const EFFECTS = { stiction: 4, echoes: 4, ripple: 3, layers: true };
export const CONDITIONS = {
  'assumed noise': { noise: ASSUMED_NOISE },
  'assumed noise, effects': { noise: ASSUMED_NOISE, ...EFFECTS },
  'assumed noise, no thermometer': { noise: ASSUMED_NOISE, hasThermometer: false },
  'harsh noise': { noise: HARSH_NOISE },
  'harsh noise, effects': { noise: HARSH_NOISE, ...EFFECTS },
  'harsh noise, effects, no thermometer': { noise: HARSH_NOISE, ...EFFECTS, hasThermometer: false },
};
const LPG_CONDITIONS = {
  'assumed noise, LPG': { noise: ASSUMED_NOISE, product: LPG },
  'harsh noise, effects, LPG': { noise: HARSH_NOISE, ...EFFECTS, product: LPG },
  'harsh noise, effects, LPG, no thermometer': { noise: HARSH_NOISE, ...EFFECTS, product: LPG, hasThermometer: false },
};

/** Spreads runs evenly over 0 to 1, in an order that has nothing to do with their other traits. */
const spread = (run, salt) => (run * Math.sqrt(salt)) % 1;

/** The tanks are 30 to 90 % full. Every other one turns idle as a delivery of half its stock ends, up to 5 °C off. */
function sceneFor(run, { shape }) {
  const stock = shape.volumeAt(shape.height) * (0.3 + 0.6 * spread(run, 2));
  const delivery = { start: 10 * MINUTE, duration: 50 * MINUTE, standardVolume: stock / 2, warmer: (run % 11) - 5 };
  const isDelivered = run % 2 === 1;
  return { shape, stock, standardVolume: isDelivered ? stock / 2 : stock, movements: isDelivered ? [delivery] : [] };
}

/** The times at which the watch finds a movement, in ms from the start. */
export function* findings(run, { curve }, { hasThermometer = true, ...scene }, until, isIdle) {
  const every = POLLS[run % POLLS.length];
  const tank = { curve, productGroup: scene.product ? 'lpg' : 'refined' };
  const figures = scene.product || !hasThermometer ? {} : DIESEL;
  const watch = new IdleWatch({ every });
  for (const { time, now, level, temperature } of new TankModel({ seed: run, ...scene }).samples(every, until)) {
    const idle = isIdle(now)
      ? { since: 0, temperature: hasThermometer ? temperature : undefined, swelling: swellingOf(tank, level, figures) }
      : undefined;
    const finding = watch.observe({ time, now, level, idle });
    if (finding) yield { now, ...finding };
  }
}

/** m³ in one millimetre, at the level of a stock. */
function perMmAt({ volumeAt }, stock) {
  let level = 0;
  while (volumeAt(level) < stock) level += 10;
  return volumeAt(level + 0.5) - volumeAt(level - 0.5);
}

/** The flow begins one to three hours into the idle time. Gains and losses take turns. */
export function minutesToFind(run, tank, conditions, mmAnHour) {
  const { stock, ...scene } = sceneFor(run, tank);
  const from = DELIVERED_BY + HOUR * (1 + 2 * spread(run, 3));
  const rate = (run % 4 < 2 ? 1000 : -1000) * mmAnHour * perMmAt(tank.shape, stock);
  const leaking = { ...scene, ...conditions, leak: { rate, from } };
  for (const { now } of findings(run, tank, leaking, from + 6 * HOUR, (now) => now > DELIVERED_BY))
    if (now > from) return (now - from) / MINUTE;
  return Number.POSITIVE_INFINITY;
}

/** One tank in five has its float stick for good, and one in five is a filling station that is idle only by night. */
export function falseFindings(run, tank, conditions, days) {
  const { stock, ...scene } = sceneFor(run, tank);
  const hasEffects = conditions.stiction !== undefined;
  const stuck = hasEffects && run % 5 === 0 ? { from: DAY * spread(run, 5) } : undefined;
  const sales = hasEffects && run % 5 === 1 ? { every: 15 * MINUTE, hours: [7, 22] } : undefined;
  const isIdle = (now) => now > DELIVERED_BY && !(sales && now % DAY >= 7 * HOUR && now % DAY < 22 * HOUR);
  return [...findings(run, tank, { ...scene, ...conditions, stuck, sales }, days * DAY, isIdle)];
}

export function* cases() {
  for (const [size, tank] of Object.entries(TANKS))
    for (const [name, conditions] of Object.entries({ ...CONDITIONS, ...(size === '50 m³' && LPG_CONDITIONS) }))
      yield [`${size}, ${name}`, tank, conditions];
}

export function idleTanks({ firstSeed = FIRST_SEED, runs = 120, days = 2 } = {}) {
  const seeds = Array.from({ length: runs }, (_, index) => firstSeed + index);
  const results = {};
  for (const [name, tank, conditions] of cases()) {
    const found = (mmAnHour, limit) => {
      const minutes = seeds.map((seed) => minutesToFind(seed, tank, conditions, mmAnHour));
      const share = (100 * minutes.filter((one) => one <= limit).length) / runs;
      return [Number(share.toFixed(1)), Number(Math.max(...minutes).toFixed(1))];
    };
    const [[slow, slowest], [fast, latest]] = [found(10, 60), found(100, 2)];
    results[name] = {
      '10 mm/h in 1 h, %': slow,
      'longest, min': slowest,
      '100 mm/h in 2 min, %': fast,
      'longest, min ': latest,
      'tank-days': runs * days,
      false: seeds.flatMap((seed) => falseFindings(seed, tank, conditions, days)).length,
    };
  }
  return results;
}

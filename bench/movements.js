/** How soon an idle tank that moves is found, and how often one that stands is accused. docs/movements.md has the method. */
import { AlarmStates } from '../dist/collector/alarms/alarm-states.js';
import { Conditions } from '../dist/collector/alarms/conditions.js';
import { limitAlarms } from '../dist/collector/alarms/limits.js';
import { TankAlarms } from '../dist/collector/alarms/tank-alarms.js';
import { Ledger } from '../dist/collector/ledger/ledger.js';
import { known } from '../dist/collector/records/figures.js';
import { swellingOf } from '../dist/collector/tanks/motion/idle/expansion.js';
import { IdleWatch } from '../dist/collector/tanks/motion/idle/idle-watch.js';
import { TankTracker } from '../dist/collector/tanks/tank-tracker.js';
import { ASSUMED_NOISE, HARSH_NOISE, HORIZONTAL_50, TankModel, UPRIGHT_10000 } from '../dist/simulator/tank-model.js';

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
/** The method was not tuned on these. */
const seeds = (length, first = 40_001) => Array.from({ length }, (_, index) => first + index);
const SEEDS = seeds(150);
/** For false alarms under the harsh noise and the effects together, where there are some. */
const MORE_SEEDS = seeds(200);
const FILLING_SEEDS = seeds(150, 20_001);
const DAYS = 2;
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
const CONDITIONS = {
  'assumed noise': { noise: ASSUMED_NOISE },
  'assumed noise, effects': { noise: ASSUMED_NOISE, ...EFFECTS },
  'assumed noise, no thermometer': { noise: ASSUMED_NOISE, hasThermometer: false },
  'harsh noise': { noise: HARSH_NOISE },
  'harsh noise, effects': { noise: HARSH_NOISE, ...EFFECTS },
  'harsh noise, effects, no thermometer': { noise: HARSH_NOISE, ...EFFECTS, hasThermometer: false },
};
/** What only one size of tank is tried in. */
const TALL_CONDITIONS = {
  'assumed noise, harsh swing, no thermometer': {
    noise: { ...ASSUMED_NOISE, swing: HARSH_NOISE.swing },
    hasThermometer: false,
  },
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
function* findings(run, { curve }, { hasThermometer = true, ...scene }, until, isIdle) {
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
function minutesToFind(run, tank, conditions, mmAnHour) {
  const { stock, ...scene } = sceneFor(run, tank);
  const from = DELIVERED_BY + HOUR * (1 + 2 * spread(run, 3));
  const rate = (run % 4 < 2 ? 1000 : -1000) * mmAnHour * perMmAt(tank.shape, stock);
  const leaking = { ...scene, ...conditions, leak: { rate, from } };
  for (const { now } of findings(run, tank, leaking, from + 6 * HOUR, (now) => now > DELIVERED_BY))
    if (now > from) return (now - from) / MINUTE;
  return Number.POSITIVE_INFINITY;
}

/** One tank in five has its float stick for good, and one in five is a filling station that is idle only by night. */
function falseFindings(run, tank, conditions) {
  const { stock, ...scene } = sceneFor(run, tank);
  const hasEffects = conditions.stiction !== undefined;
  const stuck = hasEffects && run % 5 === 0 ? { from: DAY * spread(run, 5) } : undefined;
  const sales = hasEffects && run % 5 === 1 ? { every: 15 * MINUTE, hours: [7, 22] } : undefined;
  const isIdle = (now) => now > DELIVERED_BY && !(sales && now % DAY >= 7 * HOUR && now % DAY < 22 * HOUR);
  return [...findings(run, tank, { ...scene, ...conditions, stuck, sales }, DAYS * DAY, isIdle)];
}

function* cases() {
  for (const [size, tank] of Object.entries(TANKS))
    for (const [name, conditions] of Object.entries({
      ...CONDITIONS,
      ...(size === '50 m³' ? LPG_CONDITIONS : TALL_CONDITIONS),
    }))
      yield [`${size}, ${name}`, tank, conditions];
}

export function movements() {
  const results = {};
  for (const [name, tank, conditions] of cases()) {
    const found = (mmAnHour, limit) => {
      const minutes = SEEDS.map((seed) => minutesToFind(seed, tank, conditions, mmAnHour));
      const share = (100 * minutes.filter((one) => one <= limit).length) / SEEDS.length;
      return [Number(share.toFixed(1)), Number(Math.max(...minutes).toFixed(1))];
    };
    const [[slow, slowest], [fast, latest]] = [found(10, 60), found(100, 2)];
    const standing = conditions.noise === HARSH_NOISE && conditions.stiction ? MORE_SEEDS : SEEDS;
    results[name] = {
      '10 mm/h in 1 h, %': slow,
      'slowest at 10, min': slowest,
      '100 mm/h in 2 min, %': fast,
      'slowest at 100, min': latest,
      'tank-days': standing.length * DAYS,
      false: standing.flatMap((seed) => falseFindings(seed, tank, conditions)).length,
    };
  }
  return results;
}

/** Fills the large tank at 147 mm/h, as 60 m³/h does one of 22.8 m, from over two hours under HH until it is there. */
function fillToHH(run, noise) {
  const { shape, curve } = TANKS['10,000 m³'];
  const limits = { HH: 9000, timeToHH: 15 * MINUTE };
  const tank = { id: 'T1', source: { device: 'g1', channel: 1 }, inputs: {}, curve, limits };
  const receipt = { start: 10 * MINUTE, duration: 4 * HOUR, standardVolume: 4 * shape.volumeAt(147) };
  const scene = { shape, noise, ...EFFECTS, echoes: 24, standardVolume: shape.volumeAt(8700), movements: [receipt] };
  const model = new TankModel({ seed: run, ...scene, stiction: run % 2 === 0 ? 0 : EFFECTS.stiction });

  const [every, clock, raisedAt] = [POLLS[run % POLLS.length], { wall: () => 0 }, []];
  const states = new AlarmStates([], clock);
  const conditions = new Conditions({ timezone: 'UTC', language: 'en' }, clock, (event) => {
    if (states.report(event).some(({ change }) => change === 'raised')) raisedAt.push(event.time);
  });
  const tracker = new TankTracker(tank, every);
  const soon = limitAlarms(tank).filter(({ limit }) => limit === 'timeToHH');
  const alarms = new TankAlarms(tank, soon, { gauge: every }, { states, conditions, ledger: new Ledger() });
  for (const { time, level } of model.samples(every, 4 * HOUR)) {
    alarms.observe(tracker.update({ level: known(level) }, { time }), { state: 'open' }, time);
    if (model.trueLevel >= limits.HH) return raisedAt.map((raised) => (time - raised) / MINUTE);
  }
  throw new Error(`run ${run} never reached HH`);
}

export function timeToHH() {
  const rowFor = (noise) => {
    const fillings = FILLING_SEEDS.map((seed) => fillToHH(seed, noise));
    const [counts, ahead] = [fillings.map(({ length }) => length), fillings.flatMap(([first = 0]) => first)];
    return {
      fillings: fillings.length,
      'raised once': counts.filter((count) => count === 1).length,
      'most raisings': Math.max(...counts),
      'minutes before HH': [Math.min(...ahead), Math.max(...ahead)].map((one) => one.toFixed(1)).join(' to '),
    };
  };
  return { 'assumed noise': rowFor(ASSUMED_NOISE), 'harsh noise': rowFor(HARSH_NOISE) };
}

/** How small a leak is caught, and how often a tight tank is accused. docs/leaks.md has the method. */
import { TankMotion } from '../dist/collector/tanks/motion/tank-motion.js';
import { ASSUMED_NOISE, HARSH_NOISE, HORIZONTAL_50, TankModel, UPRIGHT_10000 } from '../dist/simulator/tank-model.js';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const EVERY = 30_000;
/** The method was tuned on lower seeds. */
const FIRST_SEED = 40_001;

/** From 0 to 1, spread evenly over the runs however many there are. */
const spread = (run) => (run * 0.618034) % 1;
const warmerIn = (run) => (run % 11) - 5;

/** A day at 30 to 90 % full. Every other tank has just had half its stock delivered, up to 5 °C off. */
function atRest(run, shape = HORIZONTAL_50) {
  const stock = shape.volumeAt(shape.height) * (0.3 + 0.6 * spread(run));
  if (run % 2 === 0) return { shape, standardVolume: stock, days: 1 };
  const delivery = { start: 10 * MINUTE, duration: 50 * MINUTE, standardVolume: stock / 2, warmer: warmerIn(run) };
  return { shape, standardVolume: stock / 2, movements: [delivery], from: HOUR, days: 1 };
}

/** A week of a filling station, which one delivery on the second to sixth day makes up for. */
const selling = (minutes) => (run) => {
  const week = (7 * 15 * 0.04 * 60) / minutes;
  const start = (1 + (run % 5)) * DAY + (8 + (run % 13)) * HOUR;
  const delivery = { start, duration: 30 * MINUTE, standardVolume: week, warmer: warmerIn(run) };
  return { standardVolume: 20 + 10 * spread(run), sales: { every: minutes * MINUTE }, movements: [delivery], days: 7 };
};

/** A week of a depot: two dispatches a day, and a receipt every other day. */
function dispatching(run) {
  const movements = [0, 1, 2, 3, 4, 5, 6].flatMap((day) => {
    const at = (hour, standardVolume) => ({ start: day * DAY + hour * HOUR, duration: 30 * MINUTE, standardVolume });
    return [at(9, -4), at(16, -4), ...(day % 2 ? [{ ...at(12, 16), warmer: warmerIn(run + day) }] : [])];
  });
  return { standardVolume: 24 + 10 * spread(run), movements, days: 7 };
}

const withEffects = (scene, effects) => (run) => ({ ...scene(run), ...effects });
const layered = (run) => ({ ...atRest(2 * run + 1), layers: true, days: 2 });
const POOR_THERMOMETER = { noise: { ...ASSUMED_NOISE, lag: HARSH_NOISE.lag, missed: HARSH_NOISE.missed } };
const ALL_BUT_STICTION = { layers: true, echoes: 5, ripple: 3 };
const SMALL_SALES = { sales: { every: 40 * MINUTE, litres: [2, 60] } };

/** Under the assumed noise and under the harsh, each has its leaks in L/h and the runs for each. */
const CASES = [
  ['at rest', atRest, { 0: 400, 0.38: 50, 0.76: 300, 2: 50, 20: 50, '-0.76': 50 }, { 0: 600, 0.76: 100, 2: 50 }],
  ['at rest, 10,000 m³', (run) => atRest(run, UPRIGHT_10000), { 0: 400, 110: 100 }, { 0: 300 }],
  ['layered delivery', layered, { 0: 200, 0.76: 50 }, { 0: 250 }],
  ['a sale every 15 min', selling(15), { 0: 60, 0.76: 150 }, { 0: 45, 0.76: 20 }],
  ['a sale every 40 min', selling(40), { 0: 70, 0.76: 100 }, { 0: 45 }],
  ['sales, layers, echoes, ripple', withEffects(selling(15), ALL_BUT_STICTION), { 0: 60, 0.76: 150 }, { 0: 45 }],
  ['sales, a steady but poor thermometer', withEffects(selling(15), POOR_THERMOMETER), { 0: 100 }, {}],
  ['depot', dispatching, { 0: 45, 0.76: 40 }, { 0: 60, 0.76: 20 }],
  ['sales from 2 L', withEffects(selling(40), SMALL_SALES), { 0: 60 }, {}],
  ['sales, all effects', withEffects(selling(15), { ...ALL_BUT_STICTION, stiction: 4 }), { 0: 45 }, { 0: 45 }],
  ['4 mm of stiction', withEffects(atRest, { stiction: 4, days: 3 }), { 0: 100 }, { 0: 100 }],
  ['float sticks at noon', withEffects(atRest, { stuck: { from: 12 * HOUR }, days: 2 }), { 0: 150 }, { 0: 150 }],
];

/** A tight tank is followed to the end, so that every false alarm counts. */
function follow({ from = 0, days, ...tank }) {
  const motion = new TankMotion({ every: EVERY });
  const { rate } = tank.leak;
  const sought = rate < 0 ? 'gaining' : 'leaking';
  const outcome = { days, hoursToFind: [], verdict: 'untested', wasTight: false };
  for (const stock of new TankModel(tank).samples(EVERY, from + days * DAY)) {
    const { state } = motion.observe(stock).leak;
    if (state === sought && outcome.verdict !== sought) outcome.hoursToFind.push((stock.now - from) / HOUR);
    outcome.verdict = state;
    outcome.wasTight ||= state === 'tight';
    if (rate !== 0 && state === sought) break;
  }
  return outcome;
}

function measure(scene, runs, noise, rate) {
  const outcomes = Array.from({ length: runs }, (_, run) =>
    follow({ noise, ...scene(run), seed: FIRST_SEED + run, leak: { rate } }),
  );
  const found = outcomes.flatMap(({ hoursToFind }) => hoursToFind).sort((a, b) => a - b);
  const percent = (count) => Math.round((1000 * count) / runs) / 10;
  const share = (holds) => percent(outcomes.filter(holds).length);
  const common = { runs, days: outcomes[0].days, 'ever called tight, %': share(({ wasTight }) => wasTight) };
  if (rate === 0)
    return { ...common, 'false alarms': found.length, 'gaining, %': share(({ verdict }) => verdict === 'gaining') };
  return { ...common, 'found, %': percent(found.length), 'median hours': Math.round(found[found.length >> 1]) };
}

export function leaks() {
  const results = {};
  for (const [name, scene, assumed, harsh] of CASES)
    for (const [noiseName, noise, rates] of [
      ['assumed', ASSUMED_NOISE, assumed],
      ['harsh', HARSH_NOISE, harsh],
    ])
      for (const [rate, runs] of Object.entries(rates))
        results[`${name}, ${noiseName}, ${rate} L/h`] = measure(scene, runs, noise, Number(rate));
  return results;
}

/** How small a leak is caught, and how often a tight tank is accused. docs/movements-and-leaks.md has the method. */
import { TankMotion } from '../dist/collector/tanks/motion/tank-motion.js';
import { ASSUMED_NOISE, HARSH_NOISE, HORIZONTAL_50, TankModel, UPRIGHT_10000 } from '../dist/simulator/tank-model.js';

const [MINUTE, HOUR] = [60_000, 3_600_000];
const EVERY = 30_000;
const RUNS = 200;
/** The method was tuned on lower seeds. */
const FIRST_SEED = 10_001;
const REST_FROM = HOUR;

const CASES = [
  ['50 m³, assumed noise', HORIZONTAL_50, ASSUMED_NOISE, [0, 0.2, 0.38, 0.5, 0.76, 2, 20]],
  ['50 m³, harsh noise', HORIZONTAL_50, HARSH_NOISE, [0, 0.76, 2, 4]],
  ['10,000 m³, assumed noise', UPRIGHT_10000, ASSUMED_NOISE, [0, 110]],
];

/** The tanks rest at 30 to 90 % full. Every other one has just had half its stock delivered, up to 5 °C off. */
function tankFor(run, shape, noise, rate) {
  const stock = shape.volumeAt(shape.height) * (0.3 + (0.6 * run) / RUNS);
  const delivered = run % 2 === 0 ? 0 : stock / 2;
  const delivery = { start: 10 * MINUTE, duration: 50 * MINUTE, standardVolume: delivered, warmer: (run % 11) - 5 };
  const [standardVolume, movements] = [stock - delivered, delivered > 0 ? [delivery] : []];
  const model = new TankModel({ seed: FIRST_SEED + run, shape, noise, standardVolume, movements, leak: { rate } });
  return { model, restFrom: delivered > 0 ? REST_FROM : 0 };
}

function hoursToCatch({ model, restFrom }) {
  const motion = new TankMotion({ every: EVERY });
  for (const stock of model.samples(EVERY, restFrom + 24 * HOUR))
    if (motion.observe(stock).leak.state === 'leaking') return (stock.now - restFrom) / HOUR;
  return undefined;
}

export function leaks() {
  const results = {};
  for (const [name, shape, noise, rates] of CASES)
    for (const rate of rates) {
      const caught = Array.from({ length: RUNS }, (_, run) => hoursToCatch(tankFor(run, shape, noise, rate)))
        .filter((hours) => hours !== undefined)
        .sort((a, b) => a - b);
      results[`${name}, ${rate} L/h`] = {
        runs: RUNS,
        'caught within 24 h, %': (100 * caught.length) / RUNS,
        'median hours to catch': caught.length > 0 ? Number(caught[caught.length >> 1].toFixed(1)) : '-',
      };
    }
  return results;
}

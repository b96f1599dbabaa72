/** Tells a step in a gauge's density from its noise, from warming and from the mixing in of a receipt. */
import { HOUR, MINUTE } from '../time/duration.ts';

/** One poll's density. */
export interface Measurement {
  /** kg/m³: at 15 °C if `isAtBase`, or else at the product's temperature. */
  value: number;
  isAtBase: boolean;
  temperature: number;
  volume: number;
  time: number;
}

export interface GaugeDensity extends Measurement {
  /** The density that movements are valued at. It follows the gauge slowly, and not at all during a dispatch. */
  steady: number;
  /** The mean difference between two polls. */
  noise: number;
}

/** kg/m³. It is more than one digit of a gauge that reads in whole units. */
const LEAST_STEP = 1.2;
const NOISE_MARGIN = 5;
const NOISE_POLLS = 30;
const MEMORY = 10 * MINUTE;
/** kg/m³ by which what comes in may differ from what is there: fuel oil from petrol. */
const MOST_UNLIKE = 250;
/** kg/m³ in a degree, for oil and for LPG, which is any liquid lighter than the lightest oil. */
const mostExpansion = (density: number) => (density < 611 ? 2 : 1);
/** The share of its density that LPG loses in an hour of fast warming. */
const FASTEST_WARMING = 0.006;

/** Written out, as an object that is made by spreading is several times slower to update. */
export const startDensity = ({ value, isAtBase, temperature, volume, time }: Measurement): GaugeDensity => ({
  value,
  isAtBase,
  temperature,
  volume,
  time,
  steady: value,
  noise: LEAST_STEP / NOISE_MARGIN,
});

/** Takes in a measurement, and says if it is a step. `sign` is that of the movement under way. */
export function followDensity(known: GaugeDensity, next: Measurement, sign: number): boolean {
  const elapsed = Math.abs(next.time - known.time);
  const least = Math.max(LEAST_STEP, NOISE_MARGIN * known.noise);
  const departure = Math.abs(next.value - known.steady);
  const isStep = next.isAtBase === known.isAtBase && departure > least + explained(known, next, elapsed);
  if (!next.isAtBase || !known.isAtBase || departure > least || sign > 0) known.steady = next.value;
  else if (sign === 0) known.steady += Math.min(1, elapsed / MEMORY) * (next.value - known.steady);
  known.noise += (Math.min(Math.abs(next.value - known.value), least) - known.noise) / NOISE_POLLS;
  known.value = next.value;
  known.isAtBase = next.isAtBase;
  known.temperature = next.temperature;
  known.volume = next.volume;
  known.time = next.time;
  return isStep;
}

function explained(known: Measurement, next: Measurement, elapsed: number): number {
  const mixing = next.volume > known.volume ? MOST_UNLIKE * (1 - known.volume / next.volume) : 0;
  if (!next.isAtBase) return mixing + (FASTEST_WARMING * next.value * elapsed) / HOUR;
  // A thermometer that jumps moves the density at 15 °C, and no mass.
  return mixing + (elapsed < MEMORY ? mostExpansion(next.value) * Math.abs(next.temperature - known.temperature) : 0);
}

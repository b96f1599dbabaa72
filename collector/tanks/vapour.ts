/** The gas over the liquid in an LPG tank. */
import { type Amount, derive, doubted, unknown } from '../records/figures.ts';
import { phrase } from '../words/phrase.ts';
import { ZERO_CELSIUS } from './correction/api-11-2-4.ts';
import type { Tank } from './tank.ts';
import { levelRange, volumeAt } from './volume-curve.ts';

/** The liquid's kg/m³ at 15 °C; kg/kmol; the critical K and kPa; and the acentric factor. */
const PROPANE = { liquid: 507.3, molarMass: 44.097, tc: 369.8, pc: 4248, omega: 0.152 };
const BUTANE = { liquid: 584.2, molarMass: 58.123, tc: 425.1, pc: 3796, omega: 0.2 };
type Gas = typeof PROPANE;

/** kJ/(kmol·K) */
const GAS_CONSTANT = 8.31446;
/** °C. Nearer to propane's critical point, the estimate is too rough. */
const HOTTEST = 60;
const COLDEST = -46;

const ESTIMATED = phrase('vapour_estimated');
const NO_ESTIMATE = unknown(phrase('vapour_unknown'));

/** m³ over the level. A `capacity` may be the safe fill, and a table may stop short of the top, so the larger counts. */
export function vapourSpace({ curve, capacity = 0 }: Tank, level: number): number | undefined {
  const filled = curve && volumeAt(curve, level);
  if (!curve || filled === undefined) return undefined;
  return Math.max(capacity, volumeAt(curve, levelRange(curve)[1]) ?? 0) - filled;
}

/** kg/m³ over the mixture of propane and n-butane that has this density, by Raoult's law. The real mixture is not known. */
export function estimatedVapourDensity(density15?: Amount, temperature?: Amount): Amount {
  if (!density15 || !temperature) return NO_ESTIMATE;
  const estimate = derive([density15, temperature], (liquid, celsius) => {
    if (celsius > HOTTEST || celsius < COLDEST)
      return phrase('temperature_not_covered', 'product', Math.round(celsius), COLDEST, HOTTEST);
    const byVolume = Math.min(1, Math.max(0, (BUTANE.liquid - liquid) / (BUTANE.liquid - PROPANE.liquid)));
    const moles = (gas: Gas, share: number) => (share * gas.liquid) / gas.molarMass;
    const propane = moles(PROPANE, byVolume) / (moles(PROPANE, byVolume) + moles(BUTANE, 1 - byVolume));
    const kelvin = celsius + ZERO_CELSIUS;
    return propane * saturatedVapour(PROPANE, kelvin) + (1 - propane) * saturatedVapour(BUTANE, kelvin);
  });
  return doubted(estimate, ESTIMATED);
}

/** kg/m³, from Lee and Kesler's vapour pressure and Abbott's second virial coefficient. */
function saturatedVapour({ molarMass, tc, pc, omega }: Gas, kelvin: number): number {
  const tr = kelvin / tc;
  const simple = 5.92714 - 6.09648 / tr - 1.28862 * Math.log(tr) + 0.169347 * tr ** 6;
  const departure = 15.2518 - 15.6875 / tr - 13.4721 * Math.log(tr) + 0.43577 * tr ** 6;
  const pr = Math.exp(simple + omega * departure);
  const virial = 0.083 - 0.422 / tr ** 1.6 + omega * (0.139 - 0.172 / tr ** 4.2);
  const compressibility = (1 + Math.sqrt(1 + (4 * virial * pr) / tr)) / 2;
  return (pr * pc * molarMass) / (compressibility * GAS_CONSTANT * kelvin);
}

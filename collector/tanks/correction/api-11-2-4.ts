/** API MPMS 11.2.4 (GPA TP-27): the density of liquefied gas under its own vapour, by corresponding states. */
import { findRoot } from './bands.ts';

/** Relative density at 60 °F; critical temperature in K, compressibility and density in mol/L; the fit's constants. */
type Fluid = readonly [
  gravity: number,
  tc: number,
  zc: number,
  dc: number,
  k1: number,
  k2: number,
  k3: number,
  k4: number,
];

/** The standard's reference fluids, from an ethane-ethylene mixture to n-heptane. */
const FLUIDS: readonly Fluid[] = [
  [0.325022, 298.11, 0.27998, 6.25, 2.54616855327, -0.058244177754, 0.803398090807, -0.745720314137],
  [0.355994, 305.33, 0.2822, 6.87, 1.8911304261, -0.370305782347, -0.54486728872, 0.337876634952],
  [0.429277, 333.67, 0.2806, 5.615, 2.20970078464, -0.294253708172, -0.405754420098, 0.319443433421],
  [0.470381, 352.46, 0.2793, 5.11, 2.2534198132, -0.266542138024, -0.372756711655, 0.384734185665],
  [0.507025, 369.78, 0.27626, 5, 1.96568366933, -0.327662435541, -0.417979702538, 0.303271602831],
  [0.562827, 407.85, 0.28326, 3.86, 2.0474803441, -0.289734363425, -0.330345036434, 0.291757103132],
  [0.584127, 425.16, 0.27536, 3.92, 2.03734743118, -0.299059145695, -0.418883095671, 0.380367738748],
  [0.624285, 460.44, 0.27026, 3.247, 2.06541640707, -0.23836620884, -0.161440492247, 0.258681568613],
  [0.631054, 469.65, 0.27235, 3.2, 2.11263474494, -0.26126941356, -0.291923445075, 0.308344290017],
  [0.657167, 498.05, 0.26706, 2.727, 2.02382197871, -0.423550090067, -1.15281098257, 0.950139001678],
  [0.664064, 507.35, 0.26762, 2.704, 2.17134547773, -0.232997313405, -0.267019794036, 0.378629524102],
  [0.688039, 540.15, 0.26312, 2.315, 2.19773533433, -0.275056764147, -0.447144095029, 0.493770995799],
];

/** kg/m³ at 60 °F. */
const WATER = 999.016;
const BASE_KELVIN = 519.67 / 1.8;
export const ZERO_CELSIUS = 273.15;

/** Base densities, in kg/m³ at 60 °F. */
export const DENSITIES = { from: 0.35 * WATER, to: 0.688 * WATER };
export const TEMPERATURES = { coldest: -46, hottest: 93 };

/** Undefined above the critical temperature, where there is no liquid. */
export function densityAt(baseDensity: number, celsius: number): number | undefined {
  const gravity = baseDensity / WATER;
  const [light, heavy] = neighbours(([own]) => own >= gravity);
  const share = (gravity - light[0]) / (heavy[0] - light[0]);
  const critical = light[1] + share * (heavy[1] - light[1]);
  if (celsius + ZERO_CELSIUS > critical) return undefined;
  const scale = (light[2] * light[3]) / (heavy[2] * heavy[3]);
  const between = (kelvin: number) => {
    const [ofLight, ofHeavy] = [saturated(light, kelvin / critical), saturated(heavy, kelvin / critical)];
    return ofLight / (1 + share * (ofLight / (scale * ofHeavy) - 1));
  };
  return (baseDensity * between(celsius + ZERO_CELSIUS)) / between(BASE_KELVIN);
}

/** Undefined if no liquid in the standard's range has that density at that temperature. */
export function baseDensity(observed: number, celsius: number): number | undefined {
  const [low, high] = [Math.max(DENSITIES.from, lightestLiquidAt(celsius)), DENSITIES.to];
  const excessAt = (base: number) => (densityAt(base, celsius) ?? Number.NaN) - observed;
  const [lowExcess, highExcess] = [excessAt(low), excessAt(high)];
  return lowExcess <= 0 && highExcess >= 0 ? findRoot(excessAt, low, lowExcess, high, highExcess) : undefined;
}

/** The base density of a fluid that is a hair under its critical temperature. */
function lightestLiquidAt(celsius: number): number {
  const critical = celsius + ZERO_CELSIUS + 0.001;
  const [light, heavy] = neighbours(([, own]) => own >= critical);
  return WATER * (light[0] + ((heavy[0] - light[0]) * (critical - light[1])) / (heavy[1] - light[1]));
}

function neighbours(isHeavier: (fluid: Fluid) => boolean): [Fluid, Fluid] {
  const index = Math.max(1, FLUIDS.findIndex(isHeavier));
  return [FLUIDS[index - 1], FLUIDS[index]] as [Fluid, Fluid];
}

/** mol/L, at a temperature that is given as a share of the critical one. */
function saturated([, , , critical, k1, k2, k3, k4]: Fluid, reduced: number): number {
  const tau = 1 - reduced;
  return critical * (1 + (k1 * tau ** 0.35 + k3 * tau ** 2 + k4 * tau ** 3) / (1 + k2 * tau ** 0.65));
}

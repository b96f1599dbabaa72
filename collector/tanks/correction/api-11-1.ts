/** API MPMS 11.1-2004 at atmospheric pressure: densities in kg/m³ on a base of 60 °F, temperatures in °C. */
import { type Band, type Bands, bandOf, expansionOf, type ProductGroup, solveBaseDensity } from './bands.ts';

export const BANDS: Bands = {
  crude: [{ from: 610.6, to: 1163.5, k0: 341.0957, k1: 0, k2: 0 }],
  refined: [
    { from: 610.6, to: 770.352, k0: 192.4571, k1: 0.2438, k2: 0 }, // gasoline
    { from: 770.352, to: 787.5195, k0: 1489.067, k1: 0, k2: -0.0018684 }, // transition
    { from: 787.5195, to: 838.3127, k0: 330.301, k1: 0, k2: 0 }, // jet fuel
    { from: 838.3127, to: 1163.5, k0: 103.872, k1: 0.2701, k2: 0 }, // fuel oil
  ],
  lubricant: [{ from: 800.9, to: 1163.5, k0: 0, k1: 0.34878, k2: 0 }],
};

// The constants were fitted on the temperature scale of 1968, so today's temperatures and densities are shifted to it.
const SCALE_SHIFT = [-0.148759, -0.267408, 1.08076, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296];
const BASE_FAHRENHEIT_1968 = 60.0068749;
const BASE_SHIFT = 0.01374979547;

/** NaN if `density60` is outside the group's range. Divided by `density60`, this is the standard's CTL. */
export function densityAt(group: ProductGroup, density60: number, temperature: number): number {
  const band = bandOf(BANDS[group], density60);
  return band ? densityInBand(band, density60, fahrenheitAboveBase(temperature)) : Number.NaN;
}

/** The density at 60 °F, or undefined if that is outside the group's range. */
export function baseDensity(group: ProductGroup, density: number, temperature: number) {
  const aboveBase = fahrenheitAboveBase(temperature);
  return solveBaseDensity(BANDS[group], density, (band, density60) => densityInBand(band, density60, aboveBase));
}

function densityInBand(band: Band, density60: number, aboveBase: number): number {
  const alpha = expansionOf(band, densityOn1968Scale(band, density60));
  return density60 * Math.exp(-alpha * aboveBase * (1 + 0.8 * alpha * (aboveBase + BASE_SHIFT)));
}

function fahrenheitAboveBase(celsius: number): number {
  const shift = SCALE_SHIFT.reduceRight((sum, coefficient) => (sum + coefficient) * (celsius / 630), 0);
  return 1.8 * (celsius - shift) + 32 - BASE_FAHRENHEIT_1968;
}

function densityOn1968Scale(band: Band, density60: number): number {
  const { k0, k1, k2 } = band;
  const a = (BASE_SHIFT / 2) * expansionOf(band, density60);
  const b = (2 * k0 + k1 * density60) / (k0 + k1 * density60 + k2 * density60 ** 2);
  return density60 * (1 + Math.expm1(a * (1 + 0.8 * a)) / (1 + a * (1 + 1.6 * a) * b));
}

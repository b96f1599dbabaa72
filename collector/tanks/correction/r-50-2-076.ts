/** R 50.2.076-2010: densities in kg/m³ on a base of 15 °C, temperatures in °C, gauge pressures in MPa. */
import { type Band, type Bands, bandOf, expansionOf, type ProductGroup, solveBaseDensity } from './bands.ts';

export const BANDS: Bands = {
  crude: [{ from: 611.2, to: 1163.8, k0: 613.9723, k1: 0, k2: 0 }],
  refined: [
    { from: 611.2, to: 770.9, k0: 346.4228, k1: 0.43884, k2: 0 }, // gasoline
    { from: 770.9, to: 788.0, k0: 2690.744, k1: 0, k2: -0.0033762 }, // transition
    { from: 788.0, to: 838.7, k0: 594.5418, k1: 0, k2: 0 }, // jet fuel
    { from: 838.7, to: 1163.9, k0: 186.9696, k1: 0.4862, k2: 0 }, // diesel and fuel oil
  ],
  lubricant: [{ from: 801.3, to: 1163.9, k0: 0, k1: 0.6278, k2: 0 }],
};

/** NaN if `density15` is outside the group's range. Tanks have no `pressure`, but the standard's worked example has. */
export function densityAt(group: ProductGroup, density15: number, temperature: number, pressure = 0): number {
  const band = bandOf(BANDS[group], density15);
  return band ? densityInBand(band, density15, temperature, pressure) : Number.NaN;
}

/** The density at 15 °C and no pressure, or undefined if that is outside the group's range. */
export function baseDensity(group: ProductGroup, density: number, temperature: number, pressure = 0) {
  return solveBaseDensity(BANDS[group], density, (band, density15) =>
    densityInBand(band, density15, temperature, pressure),
  );
}

function densityInBand(band: Band, density15: number, temperature: number, pressure: number): number {
  const expansion = expansionOf(band, density15) * (temperature - 15);
  const compression = pressure === 0 ? 0 : compressibility(density15, temperature) * pressure;
  return (density15 * Math.exp(-expansion * (1 + 0.8 * expansion))) / (1 - compression);
}

function compressibility(density15: number, temperature: number): number {
  return 1e-3 * Math.exp(-1.6208 + 0.00021592 * temperature + (870960 + 4209.2 * temperature) / density15 ** 2);
}

/** What temperature does to a product's density and to the tank that holds it. */
import { type Phrase, phrase } from '../../words/phrase.ts';
import * as api from './api-11-1.ts';
import * as lpg from './api-11-2-4.ts';
import type { Bands, ProductGroup } from './bands.ts';
import * as russian from './r-50-2-076.ts';

export type { ProductGroup };

type OilStandard = 'R50.2.076' | 'API-11.1';
export type Standard = OilStandard | 'API-11.2.4';

/** In kg/m³: at the product's temperature, at 15 °C and at 20 °C. */
export interface Densities {
  density: number;
  density15: number;
  density20: number;
}

interface Method {
  BANDS: Bands;
  baseDensity(group: ProductGroup, density: number, temperature: number): number | undefined;
  densityAt(group: ProductGroup, baseDensity: number, temperature: number): number;
}

const METHODS: Record<OilStandard, Method> = { 'R50.2.076': russian, 'API-11.1': api };
const BASE_TEMPERATURES: Record<OilStandard, string> = { 'R50.2.076': '15 °C', 'API-11.1': '60 °F' };

/** °C */
interface Span {
  coldest: number;
  hottest: number;
}

// API's −58 to 302 °F. R 50.2.076 restates the same correlation, and is held to the same range.
const OIL_TEMPERATURES: Span = { coldest: -50, hottest: 150 };

const MILD_STEEL_EXPANSION = 1.12e-5;

/** Carries a density from the temperature at which it holds to the product's. Never throws, never extrapolates. */
export function correct(options: {
  /** For oil. LPG has only one. */
  standard: OilStandard;
  group: ProductGroup | 'lpg';
  /** kg/m³ */
  density: number;
  /** °C at which that density holds */
  densityTemperature: number;
  /** °C of the product now */
  temperature: number;
}): Densities | { outOfRange: Phrase } {
  const { standard, group, density, densityTemperature, temperature } = options;
  const span = group === 'lpg' ? lpg.TEMPERATURES : OIL_TEMPERATURES;
  const refusal = notCovered('product', temperature, span) ?? notCovered('density', densityTemperature, span);
  if (refusal) return { outOfRange: refusal };
  if (group === 'lpg') return correctLpg(density, densityTemperature, temperature);
  const method = METHODS[standard];
  const base = method.baseDensity(group, density, densityTemperature);
  if (base === undefined) {
    const bands = method.BANDS[group];
    const range = { from: bands[0]?.from, to: bands.at(-1)?.to, base: BASE_TEMPERATURES[standard] };
    const given = { density: brief(density), at: brief(densityTemperature) };
    return { outOfRange: phrase('density_not_covered', given, group, standard, range) };
  }
  const densityAt = (celsius: number) =>
    celsius === densityTemperature ? density : method.densityAt(group, base, celsius);
  return { density: densityAt(temperature), density15: densityAt(15), density20: densityAt(20) };
}

function correctLpg(density: number, at: number, temperature: number): Densities | { outOfRange: Phrase } {
  const base = lpg.baseDensity(density, at);
  if (base === undefined) {
    const range = { from: brief(lpg.DENSITIES.from), to: brief(lpg.DENSITIES.to), base: '60 °F' };
    const given = { density: brief(density), at: brief(at) };
    return { outOfRange: phrase('density_not_covered', given, 'lpg', 'API-11.2.4', range) };
  }
  const [now, density15, density20] = [temperature, 15, 20].map((celsius) =>
    celsius === at ? density : lpg.densityAt(base, celsius),
  );
  return now && density15 && density20
    ? { density: now, density15, density20 }
    : { outOfRange: phrase('no_liquid', brief(temperature)) };
}

/** The factor on an upright cylinder's table volume for the expansion of its shell (API MPMS 12.1.1). All in °C. */
export function shellFactor(options: {
  liquid: number;
  /** Absent for an insulated tank, whose shell is at the liquid's temperature. */
  air?: number;
  tableTemperature: number;
  /** Linear, per °C; mild steel's by default. */
  expansion?: number;
}): number {
  const { liquid, air = liquid, tableTemperature, expansion = MILD_STEEL_EXPANSION } = options;
  const shell = (7 * liquid + air) / 8;
  return (1 + expansion * (shell - tableTemperature)) ** 2;
}

function notCovered(of: 'product' | 'density', temperature: number, { coldest, hottest }: Span): Phrase | undefined {
  if (temperature >= coldest && temperature <= hottest) return undefined;
  return phrase('temperature_not_covered', of, brief(temperature), coldest, hottest);
}

/** A gauge's single-precision values print with a tail of meaningless digits. */
function brief(value: number): number {
  return Math.round(value * 100) / 100;
}

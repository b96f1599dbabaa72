/** What temperature does to a product's density and to the tank that holds it. */
import { type Phrase, phrase } from '../../words/phrase.ts';
import * as api from './api-11-1.ts';
import type { Bands, ProductGroup } from './bands.ts';
import * as russian from './r-50-2-076.ts';

export type { ProductGroup };
export type Standard = 'R50.2.076' | 'API-11.1';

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

const METHODS: Record<Standard, Method> = { 'R50.2.076': russian, 'API-11.1': api };
const BASE_TEMPERATURES: Record<Standard, string> = { 'R50.2.076': '15 °C', 'API-11.1': '60 °F' };

// API's −58 to 302 °F. R 50.2.076 restates the same correlation, and is held to the same range.
const COLDEST = -50;
const HOTTEST = 150;

const MILD_STEEL_EXPANSION = 1.12e-5;

/** Carries a density from the temperature at which it holds to the product's. Never throws, never extrapolates. */
export function correct(options: {
  standard: Standard;
  group: ProductGroup;
  /** kg/m³ */
  density: number;
  /** °C at which that density holds */
  densityTemperature: number;
  /** °C of the product now */
  temperature: number;
}): Densities | { outOfRange: Phrase } {
  const { standard, group, density, densityTemperature, temperature } = options;
  if (!isCovered(temperature)) return notCovered('product', temperature);
  if (!isCovered(densityTemperature)) return notCovered('density', densityTemperature);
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

function isCovered(temperature: number): boolean {
  return temperature >= COLDEST && temperature <= HOTTEST;
}

function notCovered(of: 'product' | 'density', temperature: number) {
  return { outOfRange: phrase('temperature_not_covered', of, brief(temperature), COLDEST, HOTTEST) };
}

/** A gauge's single-precision values print with a tail of meaningless digits. */
function brief(value: number): number {
  return Math.round(value * 100) / 100;
}

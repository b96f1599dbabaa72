import { centred, dot, slope } from './line-fit.ts';

/** The means of a short spell at rest. Warmth is in °C from any origin. */
export type Spell = [hours: number, litres: number, warmth: number];

/** Standard deviations of what is not known before looking at the spells. */
export interface Doubts {
  /** L/°C of expansion that the figures have not had taken out. */
  expansion: number;
  /** Litres of slow error that follows nothing measured. */
  wander: number;
}

export interface Loss {
  /** L/h. */
  rate: number;
  /** The rate's standard deviation. */
  doubt: number;
  /** The lesser of the rates in the first and second halves. A leak shows in both; a single step does not. */
  sustained: number;
}

/** A thermometer that is this many hours behind errs as much as one that misses the doubted share of a swing. */
const LAG_HOURS = 5;
/** Wander does not average out, so it counts as this many times as much scatter. */
const WANDER_WEIGHT = 2;
const LEAST_SCATTER = 0.01;

/**
 * Fits the stock to time, warmth and the rate of warming together, so that a thermometer that lags or misses part of a
 * swing makes no slope. Where warmth is itself a straight line in time, the two cannot be told apart and `doubt` grows.
 */
export function fitLoss(spells: Spell[], doubts: Doubts): Loss {
  const hours = centred(spells.map(([hour]) => hour));
  const litres = centred(spells.map(([, amount]) => amount));
  const warmth = centred(spells.map(([, , degrees]) => degrees));
  const around = (values: number[], index: number) => values.slice(Math.max(0, index - 1), index + 2);
  const warming = centred(hours.map((_, index) => slope(around(hours, index), around(warmth, index))));

  const fit = (scatter: number) => {
    // Two further rows hold the thermal terms to a likely size (ridge regression).
    const first = [...warmth, scatter / doubts.expansion, 0];
    const second = without([...warming, 0, scatter / (doubts.expansion * LAG_HOURS)], first);
    const withoutThermal = (values: number[]) => without(without([...values, 0, 0], first), second);
    const [time, stock] = [withoutThermal(hours), withoutThermal(litres)];
    const gain = dot(time, stock) / dot(time, time);
    const residuals = without(stock, time).slice(0, spells.length);
    return { gain, residuals, gainDoubt: scatter / Math.sqrt(dot(time, time)) };
  };
  // The scatter weighs the fit and comes out of it, so a first fit is made to find it. The floor matters: a
  // thermometer's own wander is in both stock and warmth, and would pass for a perfect fit with a wild thermal term.
  const floor = WANDER_WEIGHT * doubts.wander;
  const { gain, residuals, gainDoubt } = fit(Math.max(floor, scatterOf(fit(floor).residuals)));

  const half = Math.floor(spells.length / 2);
  const gainOver = (from: number, to?: number) => gain + slope(hours.slice(from, to), residuals.slice(from, to));
  return {
    rate: -gain,
    doubt: Math.max(gainDoubt, doubts.wander / (Math.max(...hours) - Math.min(...hours))),
    sustained: -Math.max(gainOver(0, half), gainOver(half)),
  };
}

/** What is left of `values` when the part that follows `pattern` is taken out. */
function without(values: number[], pattern: number[]): number[] {
  const share = dot(values, pattern) / dot(pattern, pattern);
  return values.map((value, index) => value - share * (pattern[index] ?? 0));
}

/** The residuals' standard deviation, enlarged as far as neighbours err together and so count for fewer. */
function scatterOf(residuals: number[]): number {
  const squares = dot(residuals, residuals) + LEAST_SCATTER ** 2;
  const likeness = Math.min(Math.max(dot(residuals.slice(1), residuals) / squares, 0), 0.9);
  const fittedTerms = 4;
  return Math.sqrt(((squares / (residuals.length - fittedTerms)) * (1 + likeness)) / (1 - likeness));
}

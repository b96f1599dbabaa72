/**
 * Fits the stock of a quiet period to time, warmth, the rate of warming and a fading layer together, so that a
 * thermometer that lags, misses part of a swing or lies under a delivery makes no slope. It is generalised least squares.
 */

import { centred, dot, mean, takeOut } from '../line-fit.ts';
import { type Evidence, evidenceFrom, thermalDoubts } from './evidence.ts';
import type { Spell } from './spells.ts';

/** What is known of the errors before looking at the spells. Litres are standard deviations. */
export interface Doubts {
  /** L/°C by which the stock may expand, and whether the figures have had that taken out. */
  perDegree: number;
  isCorrected: boolean;
  /** Litres of error in each spell by itself. */
  noise: number;
  /** Litres of slow error that follows nothing measured. */
  wander: number;
}

/** The litres that a delivery's unseen warmth may have added at the period's start, by how fast they fade. */
export interface Layers {
  fast: number;
  slow: number;
}

export interface Fit {
  evidence: Evidence;
  /** What it would be if no delivery had left a layer. */
  plain: Evidence;
  /** The residuals' sum of squares, and their size as a multiple of what the doubts allow. */
  squares: number;
  misfit: number;
  /** The likeliest step: the spell that it comes before, its size in standard deviations, and the misfit without it. */
  step: { index: number; size: number; misfit: number };
  /** The fast layer that was found: its litres at the period's start, and their size in standard deviations. */
  layer: { litres: number; size: number };
}

/** A pause between two sales, as the line through its stock. */
export interface Pause {
  /** Its middle, and its length. */
  hour: number;
  hours: number;
  /** L/h, and °C from any origin. */
  gain: number;
  warmth: number;
  /** Of the line through the stock: as a `RunningFit` has them, and its degrees of freedom. */
  spread: number;
  scatter: number;
  freedom: number;
  /** The noise against which its likeliest step down would be one standard deviation, litres. */
  step: number;
}

/** Time constants. Between them, the two layers cover a tank that mixes in hours and one that takes days. */
export const [FAST_LAYER_HOURS, SLOW_LAYER_HOURS] = [5, 18];
const WANDER_HOURS = 6;
/** The share of a swing that a thermometer is expected to miss, and its lag. */
const [USUAL_SHARE, USUAL_LAG_HOURS] = [0.09, 0.28];
const SMOOTHING_HOURS = 1.7;
/** Litres. With less noise than this, the wander would count even within a pause. */
const LEAST_PAUSE_NOISE = 2;
/** Offset and slope. The other terms are held by what is likely, and take up less. */
const FREE_TERMS = 2;

const usualError = ({ value, rate }: Smoothed) => USUAL_SHARE * value + USUAL_LAG_HOURS * rate;

export function fitLoss(spells: Spell[], doubts: Doubts, layers: Layers): Fit {
  const hours = spells.map(([hour]) => hour);
  const whiten = whitener(hours, doubts);
  const thermal = smoothed(hours, centred(spells.map(([, , warmth]) => warmth * doubts.perDegree)));
  const [swelling, warming] = [thermal.map(({ value }) => value), thermal.map(({ rate }) => rate)];
  const usual = thermal.map(usualError);
  // Four further rows hold the layers and the thermal terms to a likely size (ridge regression).
  const column = (values: number[]) => [...whiten(values), 0, 0, 0, 0];
  const fading = (litres: number, time: number) => column(hours.map((hour) => litres * Math.exp(-hour / time)));
  const [offset, time] = [column(hours.map(() => 1)), column(hours)];
  const [fast, slow] = [fading(layers.fast, FAST_LAYER_HOURS), fading(layers.slow, SLOW_LAYER_HOURS)];
  const [share, lag] = [column(swelling), column(warming)];
  const stock = column(spells.map(([, litres], index) => litres - (usual[index] ?? 0)));
  const count = spells.length;
  fast[count] = 1;
  slow[count + 1] = 1;

  const terms = [offset, fast, slow, share, lag, time];
  const columns = [...terms, stock];
  takeOut(columns, 0, 1);
  const plain = evidenceFrom(share, lag, time, stock);
  takeOut(columns, 1, 3);
  const evidence = evidenceFrom(share, lag, time, stock);
  const likely = thermalDoubts(doubts.isCorrected);
  share[count + 2] = 1 / likely.share;
  lag[count + 3] = 1 / likely.lag;
  takeOut(columns, 3, terms.length);

  // What is left in a ridge row is that term's fitted size, and the row's leverage tells how well it is known.
  const found = -(stock[count] ?? 0);
  const unexplained = 1 - terms.reduce((sum, term) => sum + (term[count] ?? 0) ** 2, 0);
  const squares = dot(stock, stock);
  const step = likeliestStep(stock, terms, whiten, count);
  return {
    evidence,
    plain,
    squares,
    misfit: Math.sqrt(squares / (count - FREE_TERMS)),
    step: { ...step, misfit: Math.sqrt(Math.max(0, squares - step.size ** 2) / (count - FREE_TERMS - 1)) },
    layer: { litres: found * layers.fast, size: unexplained > 1e-9 ? Math.abs(found) / Math.sqrt(unexplained) : 0 },
  };
}

/**
 * The same fit for a day's pauses. Each has an offset of its own, so only their slopes count, against the slopes of the
 * terms. `stickingLead` is the sum of squares by which a level that stands fits them better than a stock that does.
 */
export function fitPauses(pauses: Pause[], perDegree: number, layers: Layers) {
  const each = (figureOf: (pause: Pause) => number) => pauses.map(figureOf);
  const [hours, gains, freedoms] = [each(({ hour }) => hour), each(({ gain }) => gain), each(({ freedom }) => freedom)];
  const scattered = mean(each(({ scatter, freedom }) => freedom * scatter ** 2)) / mean(freedoms);
  const variance = Math.max(scattered, LEAST_PAUSE_NOISE ** 2);
  const weights = each(({ spread }) => Math.sqrt(spread / variance));
  const column = (values: number[]) => [...values.map((value, index) => value * (weights[index] ?? 0)), 0, 0];
  const swelling = smoothed(hours, centred(each(({ warmth }) => warmth * perDegree))).map(({ rate }) => rate);
  const thermal = smoothed(hours, swelling);
  const fading = (litres: number, time: number) =>
    column(hours.map((hour) => (litres / time) * Math.exp(-hour / time)));
  const [fast, slow] = [fading(layers.fast, FAST_LAYER_HOURS), fading(layers.slow, SLOW_LAYER_HOURS)];
  const [share, lag] = [column(thermal.map(({ value }) => value)), column(thermal.map(({ rate }) => rate))];
  const time = column(hours.map(() => 1));
  const stock = column(thermal.map((one, index) => (gains[index] ?? 0) - usualError(one)));
  const level = column(gains.map((gain, index) => gain + (swelling[index] ?? 0)));
  const stickingLead = dot(stock, stock) - dot(level, level);
  fast[pauses.length] = 1;
  slow[pauses.length + 1] = 1;
  takeOut([fast, slow, share, lag, time, stock], 0, 2);
  return { evidence: evidenceFrom(share, lag, time, stock), stickingLead, noise: Math.sqrt(variance) };
}

/** The sum of squares by which values stray from a constant, on the same scale as a fit's. */
export function strayOf(hours: number[], values: number[], doubts: Doubts): number {
  const whiten = whitener(hours, doubts);
  const columns = [whiten(hours.map(() => 1)), whiten(values)] as const;
  takeOut(columns, 0, 1);
  return dot(columns[1], columns[1]);
}

type Smoothed = { value: number; rate: number };
type Whiten = (values: number[]) => number[];

/** A Kalman filter for the wander. It turns a series into its surprises, which are independent and of unit size. */
function whitener(hours: number[], { noise, wander }: Doubts): Whiten {
  let variance = wander ** 2;
  const stages = hours.map((hour, index) => {
    const kept = Math.exp(((hours[index - 1] ?? hour) - hour) / WANDER_HOURS);
    const expected = kept ** 2 * variance + (1 - kept ** 2) * wander ** 2;
    const gain = expected / (expected + noise ** 2);
    variance = (1 - gain) * expected;
    return { kept, gain, weight: 1 / Math.sqrt(expected + noise ** 2) };
  });
  return (values) => {
    let wandered = 0;
    return stages.map(({ kept, gain, weight }, index) => {
      const surprise = (values[index] ?? 0) - kept * wandered;
      wandered = kept * wandered + gain * surprise;
      return weight * surprise;
    });
  };
}

function likeliestStep(residuals: number[], terms: number[][], whiten: Whiten, count: number) {
  const likeliest = { index: 0, size: 0 };
  const shape = new Array<number>(count).fill(1);
  for (let index = 1; index < count; index++) {
    shape[index - 1] = 0;
    const step = whiten(shape);
    const own = terms.reduce((left, term) => left - dot(step, term) ** 2, dot(step, step));
    const size = Math.abs(dot(step, residuals)) / Math.sqrt(own);
    if (size > likeliest.size) Object.assign(likeliest, { index, size });
  }
  return likeliest;
}

/**
 * Each value and its slope, from a parabola through its neighbours. A thermometer's jitter is in the corrected stock
 * too, and left in the warmth it would pass for a perfect fit with a wild thermal term.
 */
function smoothed(hours: number[], values: number[]): Smoothed[] {
  const reach = Math.max(SMOOTHING_HOURS, (4 * ((hours.at(-1) ?? 0) - (hours[0] ?? 0))) / hours.length);
  return hours.map((centre) => {
    let [w, wx, wx2, wx3, wx4, y, yx, yx2] = [0, 0, 0, 0, 0, 0, 0, 0];
    for (let index = 0; index < hours.length; index++) {
      const x = (hours[index] ?? 0) - centre;
      // Every spell counts a little, so that one alone between two holes still has a parabola.
      const weight = Math.max(1 - (x / reach) ** 2, 1e-9);
      const weighted = weight * (values[index] ?? 0);
      w += weight;
      wx += weight * x;
      wx2 += weight * x * x;
      wx3 += weight * x * x * x;
      wx4 += weight * x * x * x * x;
      y += weighted;
      yx += weighted * x;
      yx2 += weighted * x * x;
    }
    // With the square term eliminated, two equations are left.
    const [a, b, c] = [w - (wx2 * wx2) / wx4, wx - (wx2 * wx3) / wx4, wx2 - (wx3 * wx3) / wx4];
    const [p, q] = [y - (wx2 * yx2) / wx4, yx - (wx3 * yx2) / wx4];
    return { value: (c * p - b * q) / (a * c - b * b), rate: (a * q - b * p) / (a * c - b * b) };
  });
}

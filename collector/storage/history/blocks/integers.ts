/** Packs a run of integers: each is forecast, and the errors are range-coded. docs/history-format.md has the layout. */
import { type BitReader, type BitWriter, bitLength, powerOfTwo } from './bits.ts';
import { Forecast, GAINS } from './forecast.ts';
import { Odds, type RangeDecoder, type RangeEncoder } from './range-coder.ts';

/** Keeps every sum below exact. */
export const LARGEST_INTEGER = 2 ** 40;
/** The ways to forecast are tried on this many numbers, in a few stretches. */
const TRIAL = { stretches: 3, length: 48 };
/** What it costs to name a lead and its slope. */
const LEAD_BITS = 48;

/** Another run of the same length, which this one may follow as a volume follows a level. */
export interface Lead {
  /** From 1. */
  number: number;
  integers: number[];
}

export interface Writers {
  plain: BitWriter;
  coded: RangeEncoder;
}

export interface Readers {
  plain: BitReader;
  coded: RangeDecoder;
}

const float = new DataView(new ArrayBuffer(4));

export function writeIntegers(to: Writers, integers: number[], leads: Lead[] = []): void {
  const [first = 0] = integers;
  const unit = commonUnit(integers, first);
  to.plain.signed(first);
  to.plain.whole(unit);
  if (unit === 0) return;
  const own = integers.map((integer) => (integer - first) / unit);
  const { lead, slope = 0, rest = own } = bestLead(own, leads) ?? {};
  to.plain.whole(lead?.number ?? 0);
  float.setFloat32(0, slope);
  if (lead) to.plain.bits(float.getUint32(0), 32);
  const trend = usualStep(rest);
  const costs = GAINS.map((_, gains) => trialCost(rest, gains, trend));
  const gains = costs.indexOf(Math.min(...costs));
  to.plain.bits(gains, 3);
  to.plain.signed(trend);
  const forecast = new Forecast(gains, trend);
  const errors = rest.slice(1).map((actual) => {
    const error = actual - forecast.next;
    forecast.learn(actual);
    return error;
  });
  writeErrors(to, errors);
}

export function readIntegers(from: Readers, count: number, leadOf?: (number: number) => number[]): number[] {
  const [first, unit] = [from.plain.signed(), from.plain.whole()];
  const integers: number[] = new Array(count).fill(first);
  if (unit === 0) return integers;
  const number = from.plain.whole();
  const lead = number > 0 ? leadOf?.(number) : undefined;
  if (lead) float.setUint32(0, from.plain.bits(32));
  const slope = float.getFloat32(0);
  const forecast = new Forecast(from.plain.bits(3), from.plain.signed());
  const depth = from.plain.bits(3);
  const odds = oddsFor(depth);
  for (let at = 1; at < count; at++) {
    const actual = forecast.next + readError(from, odds, depth);
    forecast.learn(actual);
    integers[at] = first + unit * (lead ? actual + followed(lead, slope, at) : actual);
  }
  return integers;
}

/** The odds of an error's length in bits, which is asked bit by bit, and of the second bit of each length. */
const oddsFor = (depth: number) => new Odds(2 << depth);

function writeErrors({ plain, coded }: Writers, errors: number[]): void {
  const depth = bitLength(bitLength(errors.reduce((largest, error) => Math.max(largest, Math.abs(error)), 0)));
  plain.bits(depth, 3);
  const odds = oddsFor(depth);
  for (const error of errors) {
    const size = Math.abs(error);
    const length = bitLength(size);
    const leaf = (1 << depth) | length;
    for (let below = depth; below > 0; below--) coded.bit(odds, leaf >> below, (leaf >> (below - 1)) & 1);
    if (length > 1) {
      coded.bit(odds, leaf, Math.floor(size / powerOfTwo(length - 2)) & 1);
      plain.bits(size, length - 2);
    }
    if (length > 0) plain.bits(error < 0 ? 1 : 0, 1);
  }
}

function readError({ plain, coded }: Readers, odds: Odds, depth: number): number {
  let leaf = 1;
  while (leaf < 1 << depth) leaf = 2 * leaf + coded.bit(odds, leaf);
  const length = leaf - (1 << depth);
  if (length === 0) return 0;
  const size = length === 1 ? 1 : (2 + coded.bit(odds, leaf)) * powerOfTwo(length - 2) + plain.bits(length - 2);
  return plain.bits(1) === 1 ? -size : size;
}

/** The greatest common divisor of the differences, or 0 if there are none. */
function commonUnit(integers: number[], first: number): number {
  let unit = 0;
  for (let at = 1; at < integers.length && unit !== 1; at++) {
    for (let other = Math.abs((integers[at] ?? 0) - first); other > 0; ) {
      const remainder = unit % other;
      unit = other;
      other = remainder;
    }
  }
  return unit;
}

const stepAt = (integers: number[], at: number) => (integers[at] ?? 0) - (integers[at - 1] ?? 0);

/** The median of the first steps, if they all go one way. */
function usualStep(integers: number[]): number {
  const steps = integers.slice(1, 10).map((_, at) => stepAt(integers, at + 1));
  const isSteady = steps.every((step) => step > 0) || steps.every((step) => step < 0);
  return isSteady ? (steps.sort((one, other) => one - other)[steps.length >> 1] ?? 0) : 0;
}

/** About the bits that the errors would take. */
function trialCost(integers: number[], gains: number, trend: number): number {
  const stride = Math.max(TRIAL.length, Math.ceil(integers.length / TRIAL.stretches));
  let cost = 0;
  for (let start = 0; start < integers.length; start += stride) {
    const forecast = new Forecast(gains, trend);
    const origin = integers[start] ?? 0;
    for (let at = start + 1; at < Math.min(integers.length, start + TRIAL.length); at++) {
      const actual = (integers[at] ?? 0) - origin;
      cost += bitLength(Math.abs(actual - forecast.next));
      forecast.learn(actual);
    }
  }
  return cost;
}

function followed(lead: number[], slope: number, at: number): number {
  const moved = Math.floor(slope * ((lead[at] ?? 0) - (lead[0] ?? 0)) + 0.5);
  return Math.max(-2 * LARGEST_INTEGER, Math.min(2 * LARGEST_INTEGER, moved));
}

/** The lead whose steps explain most of these, by least squares, if that saves more than naming it costs. */
function bestLead(own: number[], leads: Lead[]): { lead: Lead; slope: number; rest: number[] } | undefined {
  let best: { lead: Lead; explained: number } | undefined;
  const stride = Math.ceil(own.length / TRIAL.length);
  for (const lead of leads) {
    const { explained } = fit(own, lead.integers, stride);
    if (explained > (best?.explained ?? 0)) best = { lead, explained };
  }
  if (!best) return undefined;
  const { lead } = best;
  const slope = Math.fround(fit(own, lead.integers, 1).slope);
  const rest = own.map((integer, at) => integer - followed(lead.integers, slope, at));
  const stepBits = (run: number[]) =>
    run.reduce((sum, _, at) => (at > 0 ? sum + bitLength(Math.abs(stepAt(run, at))) : 0), 0);
  return stepBits(rest) + LEAD_BITS < stepBits(own) ? { lead, slope, rest } : undefined;
}

function fit(own: number[], lead: number[], stride: number): { slope: number; explained: number } {
  let [together, alone] = [0, 0];
  for (let at = 1; at < own.length; at += stride) {
    const step = stepAt(lead, at);
    together += step * stepAt(own, at);
    alone += step * step;
  }
  return alone === 0 ? { slope: 0, explained: 0 } : { slope: together / alone, explained: together ** 2 / alone };
}

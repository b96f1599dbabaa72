import { HOUR, MINUTE } from '../../../time/duration.ts';
import { centred, dot, mean, slope } from '../line-fit.ts';
import { blindStep, type GaugeHabits, noteSpell } from './gauge-habits.ts';

export const SPELL = 20 * MINUTE;
/** Long enough that a gauge's own smoothing does not tie one slice to the next, and short enough to show a sale. */
const SLICE = 2 * MINUTE;
const FEWEST_SLICES = 4;
/** A spell that scatters this many times as much as the gauge does has a step or a false echo in it. */
const ROUGH = 2.3;
/** For white noise, the size that a third of the second differences stay under, in standard deviations. */
const LOWER_THIRD = 1.08;
/** mm that no gauge resolves. */
const LEAST_NOISE = 0.02;

/** Warmth is in °C from any origin. */
export type Means = [hours: number, litres: number, warmth: number];

/** The means of a short spell at rest, and the standard deviation of its litres. */
export type Spell = [...Means, scatter: number];

export interface OpenSpell {
  since: number;
  polls: number;
  /** The polls at which the reading changed. */
  changes: number;
  slices: Means[];
  slice: { since: number; count: number; sums: Means };
}

export const openSpell = (since: number): OpenSpell => ({
  since,
  polls: 0,
  changes: 0,
  slices: [],
  slice: { since, count: 0, sums: [0, 0, 0] },
});

/** Keeps the saved state small. */
const rounded = (value: number, decimals: number) => Math.round(value * 10 ** decimals) / 10 ** decimals;
const roundedMeans = ([hours, litres, warmth]: Means, count: number): Means => [
  rounded(hours / count, 3),
  rounded(litres / count, 2),
  rounded(warmth / count, 3),
];

/** Moves on to the time of a reading, and says whether the spell is complete without it. */
export function advanceSpell(open: OpenSpell, at: number): boolean {
  const { since, count, sums } = open.slice;
  if (at - since < SLICE) return false;
  open.slices.push(roundedMeans(sums, count));
  open.slice = { since: at, count: 0, sums: [0, 0, 0] };
  return at - open.since >= SPELL - SLICE / 2 && open.slices.length >= FEWEST_SLICES;
}

export function addToSpell(open: OpenSpell, hours: number, litres: number, warmth: number): void {
  const { slice } = open;
  open.polls += 1;
  slice.count += 1;
  slice.sums[0] += hours;
  slice.sums[1] += litres;
  slice.sums[2] += warmth;
}

/** The spell's means, unless it is too rough to have been at rest. */
export function closeSpell(open: OpenSpell, gauge: GaugeHabits, litresPerMm: number): Spell | undefined {
  const { slices } = open;
  const [hours, litres] = [slices.map(([hour]) => hour), slices.map(([, amount]) => amount)];
  const [gain, offsets] = [slope(hours, litres), centred(hours)];
  const residuals = centred(litres).map((amount, index) => amount - gain * (offsets[index] ?? 0));
  const scatter = Math.sqrt(dot(residuals, residuals) / (slices.length - 2));
  noteSpell(gauge, noiseBetweenSteps(residuals) / litresPerMm, open.changes / open.polls);
  if (scatter > ROUGH * litresPerMm * Math.max(gauge.noise, blindStep(gauge) / 2, LEAST_NOISE)) return undefined;
  const means = roundedMeans([mean(hours), mean(litres), mean(slices.map(([, , warmth]) => warmth))], 1);
  return [...means, rounded(scatter / Math.sqrt(slices.length), 2)];
}

/** A standard deviation, from the smaller of the bends between neighbours: sales make the larger ones. */
function noiseBetweenSteps(values: number[]): number {
  const bends = differences(differences(values)).map(Math.abs);
  return (bends.sort((a, b) => a - b)[Math.floor(bends.length / 3)] ?? 0) / LOWER_THIRD;
}

export const differences = (values: number[]) => values.slice(1).map((value, index) => value - (values[index] ?? 0));

/** From the start of the first to the end of the last. */
export const hoursOf = (spells: Spell[]) => (spells.at(-1)?.[0] ?? 0) - (spells[0]?.[0] ?? 0) + SPELL / HOUR;

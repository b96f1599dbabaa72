import { HOUR, MINUTE } from '../../time/duration.ts';
import type { Doubts, Spell } from './loss-fit.ts';
import type { Sample } from './stock.ts';

const SPELL = 20 * MINUTE;
const KEPT_HOURS = 24;
/** A figure may be missing for this long before the record starts again on a poorer one. */
const LONGEST_OUTAGE = 6 * HOUR;
/** Expansion per °C: a typical fuel's, and the greatest expected, which is LPG's. */
const [TYPICAL_EXPANSION, GREATEST_EXPANSION] = [0.001, 0.003];
/** The share of a swing that a thermometer may miss. */
const MISSED_SHARE = 0.1;
/** Slow error that follows nothing measured: mm of level, and °C with a thermometer and without. */
const [LEVEL_WANDER, THERMOMETER_WANDER, UNMEASURED_WANDER] = [0.05, 0.05, 7];

/** The share of the day's range of temperature that layers in the product may add to that error. */
const LAYERING = 0.013;
/** A gauge that repeats itself this often has too little noise to show what lies between its steps. */
const STUCK_POLLS = 100;
/** mm. The step of such a gauge, until it has been seen to take one. */
const COARSEST_STEP = 1;

/** What the stock can be judged on, best first. 'temperature' is the observed volume beside a temperature. */
const BASES = ['standardVolume', 'mass', 'temperature', 'volume'] as const;
type Basis = (typeof BASES)[number];

/** The last day of one rest, as means over short spells. */
export interface RestRecord {
  basis: Basis;
  litresPerUnit: number;
  startedAt: number;
  lastAt: number;
  spells: Spell[];
  /** How long the volume has stood still, and the m³ by which it last jumped after standing for long. */
  gauge: { volume: number; repeats: number; step: number };
  open?: { since: number; count: number; sums: Spell };
}

const isCorrected = (basis: Basis) => basis === 'standardVolume' || basis === 'mass';

/** The record that this sample belongs in: the one given, unless a better figure has come or its own is long gone. */
export function recordFor(sample: Sample, record?: RestRecord): RestRecord {
  const basis = BASES.find((figure) => sample[figure] !== undefined) ?? 'volume';
  if (record) {
    const poorerBy = BASES.indexOf(basis) - BASES.indexOf(record.basis);
    if (poorerBy === 0 || (poorerBy > 0 && sample.at - record.lastAt < LONGEST_OUTAGE)) return record;
  }
  const litresPerUnit = basis === 'mass' && sample.mass ? (1000 * sample.volume) / sample.mass : 1000;
  const gauge = { volume: sample.volume, repeats: 0, step: 0 };
  return { basis, litresPerUnit, startedAt: sample.at, lastAt: sample.at, spells: [], gauge };
}

/** Takes in a sample, and says whether that completed a spell. */
export function addToRecord(record: RestRecord, sample: Sample): boolean {
  const reading = readingOf(record, sample);
  if (!reading) return false;
  record.lastAt = sample.at;
  noteGaugeStep(record.gauge, sample);
  const { open } = record;
  if (open && sample.at - open.since < SPELL) {
    open.count += 1;
    open.sums = [open.sums[0] + reading[0], open.sums[1] + reading[1], open.sums[2] + reading[2]];
    return false;
  }
  record.open = { since: sample.at, count: 1, sums: reading };
  if (!open) return false;
  // Rounded to keep the saved state small.
  const meanOf = (sum: number) => Math.round((1000 * sum) / open.count) / 1000;
  record.spells.push([meanOf(open.sums[0]), meanOf(open.sums[1]), meanOf(open.sums[2])]);
  record.spells = record.spells.filter(([hours]) => reading[0] - hours <= KEPT_HOURS);
  return true;
}

export function doubtsOf({ basis, spells, gauge }: RestRecord, { volume, perMm }: Sample): Doubts {
  const perDegree = 1000 * volume * (isCorrected(basis) ? TYPICAL_EXPANSION : GREATEST_EXPANSION);
  const step = gauge.step || (gauge.repeats >= STUCK_POLLS ? COARSEST_STEP * perMm : 0);
  const warmths = spells.map(([, , warmth]) => warmth);
  const layering = LAYERING * (Math.max(...warmths) - Math.min(...warmths));
  const degrees = basis === 'volume' ? UNMEASURED_WANDER : Math.max(THERMOMETER_WANDER, layering);
  return {
    expansion: isCorrected(basis) ? MISSED_SHARE * perDegree : perDegree,
    wander: Math.hypot(1000 * Math.max(perMm * LEVEL_WANDER, step / 2), degrees * perDegree),
  };
}

function noteGaugeStep(gauge: RestRecord['gauge'], { volume, perMm }: Sample): void {
  const change = Math.abs(volume - gauge.volume);
  if (change < LEVEL_WANDER * perMm) gauge.repeats += 1;
  else Object.assign(gauge, { volume, repeats: 0, step: gauge.repeats >= STUCK_POLLS ? change : gauge.step });
}

function readingOf({ basis, litresPerUnit, startedAt }: RestRecord, sample: Sample): Spell | undefined {
  const figure = sample[basis];
  if (figure === undefined) return undefined;
  const hours = (sample.at - startedAt) / HOUR;
  if (!isCorrected(basis)) return [hours, litresPerUnit * sample.volume, basis === 'temperature' ? figure : 0];
  if (figure <= 0) return undefined;
  // The correction that was applied stands for the temperature, which may not have been passed on.
  const litres = litresPerUnit * figure;
  return [hours, litres, Math.log((1000 * sample.volume) / litres) / TYPICAL_EXPANSION];
}

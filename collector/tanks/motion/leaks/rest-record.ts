import { HOUR } from '../../../time/duration.ts';
import { mean } from '../line-fit.ts';
import type { Sample } from '../stock.ts';
import { blindStep, type GaugeHabits, noteReading } from './gauge-habits.ts';
import type { Doubts } from './loss-fit.ts';
import { addToSpell, advanceSpell, closeSpell, differences, type OpenSpell, openSpell, type Spell } from './spells.ts';

/** A figure may be missing for this long before the record starts again on a poorer one. */
const LONGEST_OUTAGE = 6 * HOUR;
/** Expansion per °C: a typical fuel's, and the greatest expected, which is LPG's. */
const [TYPICAL_EXPANSION, GREATEST_EXPANSION] = [0.001, 0.003];
/** Slow error that follows nothing measured: mm of level, and °C with the steadiest thermometer and with none. */
const [LEVEL_WANDER, THERMOMETER_WANDER, UNMEASURED_WANDER] = [0.01, 0.02, 5];
/** A thermometer's slow error, as a multiple of the mean third difference of its spells. */
const WANDER_PER_JITTER = 1.8;

/** What the stock can be judged on, best first. 'temperature' is the observed volume beside a temperature. */
const BASES = ['standardVolume', 'mass', 'temperature', 'volume'] as const;
export type Basis = (typeof BASES)[number];

/** The quiet period in hand, as means over short spells. Their hours and litres count from its first sample. */
export interface RestRecord {
  basis: Basis;
  litresPerUnit: number;
  startedAt: number;
  lastAt: number;
  /** Litres at the start, and in a millimetre now. */
  stock: number;
  perMm: number;
  spells: Spell[];
  /** One bit for each of the last spells, the latest lowest, set if it was too rough to keep. */
  rough: number;
  open?: OpenSpell;
}

export const isCorrected = (basis: Basis) => basis === 'standardVolume' || basis === 'mass';

/** The figure to judge this sample on: the record's, unless a better one has come or its own is long gone. */
export function basisFor(sample: Sample, record?: RestRecord): Basis {
  for (const basis of BASES) {
    if (sample[basis] !== undefined) return basis;
    if (basis === record?.basis && sample.at - record.lastAt < LONGEST_OUTAGE) return basis;
  }
  return 'volume';
}

export function startRecord({ at, volume, standardVolume, mass, perMm }: Sample, basis: Basis): RestRecord {
  const litresPerUnit = basis === 'mass' && mass ? (1000 * volume) / mass : 1000;
  const stock = Math.round(1000 * (basis === 'standardVolume' ? (standardVolume ?? volume) : volume));
  return { basis, litresPerUnit, startedAt: at, lastAt: at, stock, perMm: 1000 * perMm, spells: [], rough: 0 };
}

/** Takes in a sample, and says whether that completed a spell. */
export function addToRecord(record: RestRecord, gauge: GaugeHabits, sample: Sample): boolean {
  const { basis, litresPerUnit, startedAt, stock } = record;
  const figure = sample[basis];
  if (figure === undefined || (isCorrected(basis) && figure <= 0)) return false;
  record.lastAt = sample.at;
  record.open ??= openSpell(sample.at);
  const isComplete = advanceSpell(record.open, sample.at);
  if (isComplete) {
    const spell = closeSpell(record.open, gauge, record.perMm);
    if (spell) record.spells.push(spell);
    record.rough = ((record.rough << 1) | (spell ? 0 : 1)) & 0b111;
    record.open = openSpell(sample.at);
    record.perMm = 1000 * sample.perMm;
  }
  if (noteReading(gauge, sample)) record.open.changes += 1;
  const litres = litresPerUnit * (isCorrected(basis) ? figure : sample.volume);
  const warmth = basis === 'temperature' ? figure : warmthOf(1000 * sample.volume, litres);
  addToSpell(record.open, (sample.at - startedAt) / HOUR, litres - stock, warmth);
  return isComplete;
}

/** The correction that was applied stands for the temperature, which may not have been passed on. */
export const warmthOf = (observed: number, corrected: number) => Math.log(observed / corrected) / TYPICAL_EXPANSION;

export const endsRough = ({ rough }: RestRecord) => (rough & 1) === 1;

/** One rough spell may be a false echo. Two in three are trade. */
export const isInUse = ({ rough }: RestRecord) => (rough & (rough - 1)) !== 0;

/** The litres that the gauge saw in a spell, before any correction. */
export const observedIn = ({ stock }: RestRecord, [, litres, warmth]: Spell) =>
  (stock + litres) * Math.exp(TYPICAL_EXPANSION * warmth);

/** The litres by which a degree may expand the stock. */
export const perDegreeOf = ({ basis, stock }: Pick<RestRecord, 'basis' | 'stock'>) =>
  stock * (isCorrected(basis) ? TYPICAL_EXPANSION : GREATEST_EXPANSION);

export function doubtsOf(record: RestRecord, spells: Spell[], gauge: GaugeHabits): Doubts {
  const { basis, perMm } = record;
  const perDegree = perDegreeOf(record);
  const step = blindStep(gauge) * perMm;
  const degrees = basis === 'volume' ? UNMEASURED_WANDER : Math.max(THERMOMETER_WANDER, thermometerWander(spells));
  return {
    perDegree,
    isCorrected: isCorrected(basis),
    noise: Math.hypot(Math.sqrt(mean(spells.map(([, , , scatter]) => scatter ** 2))), step / 3),
    wander: Math.hypot(perMm * LEVEL_WANDER, step / 2, degrees * perDegree),
  };
}

/** The mean temperature of a tankful changes smoothly, so a thermometer that jitters is not showing it. */
function thermometerWander(spells: Spell[]): number {
  const third = (values: number[]) => differences(differences(differences(values)));
  const unevenness = third(spells.map(([hours]) => hours));
  const jitter = third(spells.map(([, , warmth]) => warmth)).filter((_, at) => Math.abs(unevenness[at] ?? 1) < 0.05);
  return jitter.length > 0 ? WANDER_PER_JITTER * mean(jitter.map(Math.abs)) : 0;
}

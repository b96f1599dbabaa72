/** Finds the limits and conditions that can never hold, always do, or are in the wrong unit. */
import type { Gate } from '../../input/gate.ts';
import { FIGURE_UNITS, type FigureName } from '../../records/figures.ts';
import { baseOf, type Quantity, unitOf } from '../../records/readings.ts';
import type { Tank } from '../../tanks/tank.ts';
import { formatDuration, MINUTE } from '../../time/duration.ts';
import type { MistakenUnit } from '../../words/catalogue/doubts.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import type { Path } from '../problems.ts';
import type { Finding } from './doubt.ts';
import type { PlacedAlarm } from './placed-alarms.ts';
import { DENSEST, type Range, rangeOf } from './ranges.ts';

const COMPARISONS = ['above', 'below', 'is', 'isNot'] as const;
const RATES = ['risesFaster', 'fallsFaster'] as const;

export interface Threshold {
  path: Path;
  /** Such as `HH`. */
  name: string;
  quantity: string;
  side: (typeof COMPARISONS)[number] | (typeof RATES)[number];
  value: number;
  tank?: Tank;
  /** Whether it marks a height in the tank. A written alarm may look for a level of nearly nothing on purpose. */
  isMark?: boolean;
}

/** The most that a height in metres would be. */
const METRES = 30;
/** As when `5m` is typed for `5s`. */
const LONG_DELAY = 5 * MINUTE;

export function doubtAlarm({ alarm, tank, pathOf }: PlacedAlarm): Finding[] {
  const { id, limit, quantity, deadband, delay, priority } = alarm;
  const findings = [...COMPARISONS, ...RATES].flatMap((side): Finding[] => {
    const value = alarm[side];
    if (value === undefined) return [];
    const name = limit ?? `${id}.${side}`;
    const threshold = { path: pathOf(side), name, quantity, side, value, tank, isMark: limit !== undefined };
    const found = doubtThreshold(threshold);
    return found.length > 0 ? found : doubtDeadband(threshold, deadband, pathOf('deadband'));
  });
  if (alarm.while) findings.push(...doubtGate(alarm.while, pathOf('while'), `${id}.while`));
  if (priority === 'critical' && quantity === 'level' && alarm.above !== undefined && delay >= LONG_DELAY) {
    const setting = `delay ${formatDuration(delay)}`;
    const word = (settings: Phrase) => phrase('doubt_delay', settings);
    findings.push({ topic: 'delay', path: pathOf('delay'), tank: tank?.id, setting, word });
  }
  return findings;
}

export function doubtGate(gate: Gate, path: Path, name: string): Finding[] {
  return COMPARISONS.flatMap((side) => {
    const { quantity, [side]: value } = gate;
    return value === undefined
      ? []
      : doubtThreshold({ path: [...path, side], name: `${name}.${side}`, quantity, side, value });
  });
}

export function doubtThreshold(threshold: Threshold): Finding[] {
  const { path, name, quantity, side, value, tank } = threshold;
  const range = rangeOf(quantity, tank);
  if (!range) return [];
  const found = { path, tank: tank?.id, setting: `${name} ${value}` };
  const unit = phrase('unit', FIGURE_UNITS[quantity as FigureName] ?? unitOf(quantity as Quantity));
  const mistaken = mistakenUnit(threshold, range);
  if (mistaken) {
    const word = (settings: Phrase) => phrase('doubt_unit', settings, mistaken, unit);
    return [{ ...found, topic: `in ${mistaken}`, gap: 'limits', word }];
  }
  const { lowest, highest, isOwn = false } = range;
  if (side === 'risesFaster' || side === 'fallsFaster') {
    const word = (settings: Phrase) => phrase('doubt_rate', settings);
    return value >= highest - lowest ? [{ ...found, topic: 'rate', gap: 'limits', word }] : [];
  }
  const outcome = outcomeOf(side, value, range);
  if (!outcome) return [];
  const end = value >= highest ? 'highest' : 'lowest';
  const word = (settings: Phrase, bounds: number[]) => {
    const extent = phrase('doubt_extent', phrase('quantity', quantity as Quantity), end, bounds, unit, isOwn);
    return phrase(outcome === 'never' ? 'doubt_never' : 'doubt_always', settings, extent);
  };
  // An alarm that always stands tells of itself.
  const gap = outcome === 'never' ? 'limits' : undefined;
  return [{ ...found, topic: [outcome, quantity, end, isOwn].join(), bound: range[end], gap, word }];
}

/** The limit itself is normal, so one at the very top is never passed. */
function outcomeOf(side: (typeof COMPARISONS)[number], value: number, { lowest, highest }: Range) {
  if (side === 'above') return value >= highest ? 'never' : value < lowest ? 'always' : undefined;
  if (side === 'below') return value <= lowest ? 'never' : value > highest ? 'always' : undefined;
  if (value >= lowest && value <= highest) return undefined;
  return side === 'is' ? 'never' : 'always';
}

function mistakenUnit(threshold: Threshold, { highest, isOwn }: Range): MistakenUnit | undefined {
  const { quantity, side, value, isMark } = threshold;
  if (value <= 0 || (side !== 'above' && side !== 'below')) return undefined;
  if (quantity === 'level') {
    const isSmall = value <= METRES && (side === 'above' || value < METRES / 3);
    if (isSmall && (isMark || !Number.isInteger(value) || (side === 'above' && 1000 * value <= highest))) return 'm';
    return isMark && isOwn && side === 'above' && 10 * value <= highest ? 'cm' : undefined;
  }
  if (quantity === 'water_level') return value < 1 ? 'm' : undefined;
  if (quantity === 'percent_full') return side === 'above' && value <= 1 ? 'fraction' : undefined;
  if (baseOf(quantity) === 'density') return 1000 * value <= DENSEST ? 'g/cm3' : undefined;
  if (quantity === 'mass') return isOwn && 1000 * value <= highest ? 't' : undefined;
  const isLitres = isOwn && /volume|room/.test(quantity) && value > 20 * highest && value <= 1000 * highest;
  return isLitres ? 'l' : undefined;
}

function doubtDeadband({ name, quantity, side, value, tank }: Threshold, deadband: number, path: Path): Finding[] {
  const range = rangeOf(quantity, tank);
  if (!range || deadband === 0) return [];
  const holds =
    (side === 'above' && value - deadband < range.lowest) || (side === 'below' && value + deadband > range.highest);
  const word = (settings: Phrase) => phrase('doubt_deadband', settings);
  return holds ? [{ topic: 'deadband', path, tank: tank?.id, setting: `${name} ${value} ± ${deadband}`, word }] : [];
}

import { findById, hintFor } from '../input/suggest.ts';
import { type Contents, type ValueEntry, whenOf } from '../ledger/entries.ts';
import { type Amount, doubted, known } from '../records/figures.ts';
import { formatDuration } from '../time/duration.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { TankConfig } from './settings.ts';
import { ENTERED, MOST_SEDIMENT } from './settings.ts';
import { sourceOf } from './tank-inputs.ts';

export type EnteredName = ValueEntry['input'];

/** Wide enough for any tank, and narrow enough to catch a value in the wrong unit. */
export const ENTERED_RANGES: Record<EnteredName, [lowest: number, highest: number, unit: string]> = {
  level: [0, 100_000, 'mm'],
  water: [0, 100_000, 'mm'],
  temperature: [-60, 150, '°C'],
  air: [-70, 70, '°C'],
  density: [400, 1600, 'kg/m3'],
  sediment: [0, MOST_SEDIMENT, '%'],
};

const ENTERED_NAMES = Object.keys(ENTERED_RANGES) as EnteredName[];

/** The values that the site file says are entered by hand. */
export const enteredOf = (tank: TankConfig) =>
  ENTERED_NAMES.filter((name) =>
    name === 'sediment' ? tank.sedimentAndWater !== undefined : sourceOf(tank, name) === ENTERED,
  );

/** Takes a decimal comma too, but not one that could be a thousands separator. */
export function parseAmount(input: EnteredName, text: string): number {
  const [lowest, highest, unit] = ENTERED_RANGES[input];
  const value = /^(-?\d+(\.\d+|,\d\d?)?|0,\d+)$/.test(text) ? Number(text.replace(',', '.')) : Number.NaN;
  if (value >= lowest && value <= highest) return value;
  throw new UsageError(
    phrase('entry_out_of_range', input, phrase('quantity', input), phrase('unit', unit), lowest, highest, text),
  );
}

/** Takes a value as it was typed. Throws a `UsageError`, if the tank cannot use it. */
export function parseEntered(
  tanks: TankConfig[],
  typed: { tank: string; input: string; value: string; at?: string },
): Contents<'value'> {
  const tank = findById(tanks, typed.tank, 'tank');
  if (!Object.hasOwn(ENTERED_RANGES, typed.input))
    throw new UsageError(phrase('entry_input_unknown', typed.input, hintFor(typed.input, ENTERED_NAMES)));
  const input = typed.input as EnteredName;
  const key = input === 'level' ? 'source' : `inputs.${input}`;
  if (input !== 'density' && !enteredOf(tank).includes(input))
    throw new UsageError(
      input === 'sediment' ? phrase('sediment_not_used', tank.id) : phrase('entry_not_used', tank.id, key),
    );
  if ((input === 'density') !== (typed.at !== undefined)) throw new UsageError(phrase('entry_temperature_misplaced'));
  const at = typed.at === undefined ? undefined : parseAmount('temperature', typed.at);
  return {
    tank: tank.id,
    input,
    value: parseAmount(input, typed.value),
    at,
  };
}

/** An entered value, as it stands at `time`. */
export function enteredAmount(entry: ValueEntry, { enteredValidFor }: TankConfig, time: number): Amount {
  const amount = known(entry.value, 'entered');
  if (Math.abs(time - whenOf(entry)) <= enteredValidFor) return amount;
  const validFor = phrase('duration', formatDuration(enteredValidFor));
  const doubt = time > whenOf(entry) ? phrase('entered_long_ago', validFor) : phrase('entered_in_future');
  return doubted(amount, phrase('about', phrase('quantity', entry.input), doubt));
}

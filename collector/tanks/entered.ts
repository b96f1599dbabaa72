import { findById, hintFor } from '../input/suggest.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { TankConfig } from './settings.ts';
import { ENTERED } from './settings.ts';
import { INPUT_QUANTITIES, type InputName, sourceOf } from './tank-inputs.ts';

export interface EnteredValue {
  id: string;
  time: number;
  who: string;
  tank: string;
  input: InputName;
  value: number;
  /** For a density, the temperature at which it holds. */
  at?: number;
}

/** A value for a past period, in place of those that were entered for it. It is nested, so that it never comes into force. */
export interface Correction extends Pick<EnteredValue, 'id' | 'time' | 'who'> {
  corrects: Pick<EnteredValue, 'tank' | 'input' | 'value' | 'at'> & { from: number; to: number };
}

/** Wide enough for any tank, and narrow enough to catch a value in the wrong unit. */
export const ENTERED_RANGES: Record<InputName, [lowest: number, highest: number, unit: string]> = {
  level: [0, 100_000, 'mm'],
  water: [0, 100_000, 'mm'],
  temperature: [-60, 150, '°C'],
  air: [-70, 70, '°C'],
  density: [400, 1600, 'kg/m3'],
};

/** Takes a decimal comma too, but not one that could be a thousands separator. */
export function parseAmount(input: InputName, text: string): number {
  const [lowest, highest, unit] = ENTERED_RANGES[input];
  const value = /^-?\d+(\.\d+|,\d\d?)?$/.test(text) ? Number(text.replace(',', '.')) : Number.NaN;
  if (value >= lowest && value <= highest) return value;
  throw new UsageError(
    phrase('entry_out_of_range', input, phrase('quantity', input), phrase('unit', unit), lowest, highest, text),
  );
}

/** Takes a value as it was typed. Throws a `UsageError`, if the tank cannot use it. */
export function parseEntered(
  tanks: TankConfig[],
  typed: { tank: string; input: string; value: string; at?: string; who: string },
  time: number,
): Omit<EnteredValue, 'id'> {
  const tank = findById(tanks, typed.tank, 'tank');
  if (!Object.hasOwn(INPUT_QUANTITIES, typed.input))
    throw new UsageError(
      phrase('entry_input_unknown', typed.input, hintFor(typed.input, Object.keys(INPUT_QUANTITIES))),
    );
  const input = typed.input as InputName;
  const key = input === 'level' ? 'source' : `inputs.${input}`;
  if (sourceOf(tank, input) !== ENTERED) throw new UsageError(phrase('entry_not_used', tank.id, key));
  if ((input === 'density') !== (typed.at !== undefined)) throw new UsageError(phrase('entry_temperature_misplaced'));
  const at = typed.at === undefined ? undefined : parseAmount('temperature', typed.at);
  return {
    time,
    who: typed.who,
    tank: tank.id,
    input,
    value: parseAmount(input, typed.value),
    at,
  };
}

/** The values in the text of their file, oldest first. */
export const enteredIn = (text: string) =>
  linesIn<EnteredValue>(text, ({ input, value, time }) => input in INPUT_QUANTITIES && Number.isFinite(value + time));

export const correctionsIn = (text: string) =>
  linesIn<Correction>(text, ({ corrects }) => Number.isFinite(corrects.value + corrects.from + corrects.to));

/** A line that was torn is passed over. */
function linesIn<Line>(text: string, isWhole: (line: Line) => boolean): Line[] {
  return text.split('\n').flatMap((json) => {
    try {
      const line: Line = JSON.parse(json);
      return isWhole(line) ? [line] : [];
    } catch {
      return [];
    }
  });
}

export function describeEntered({ input, value, at }: Pick<EnteredValue, 'input' | 'value' | 'at'>): string {
  return `${input} ${value} ${ENTERED_RANGES[input][2]}${at === undefined ? '' : ` at ${at} °C`}`;
}

/** Reads the fields of a form. */
import { findById, hintFor } from '../input/suggest.ts';
import type { Tank } from '../tanks/tank.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { Situation, Typed } from './situation.ts';

const LONGEST_TEXT = 2000;

export function textIn(typed: Typed, field: string): string | undefined {
  const given = typed[field];
  const text = typeof given === 'string' ? given.trim() : '';
  if (text.length > LONGEST_TEXT) throw new UsageError(phrase('entry_too_long', field, LONGEST_TEXT));
  return text || undefined;
}

export function required<Value>(field: string, value: Value | undefined): Value {
  if (value === undefined) throw new UsageError(phrase('entry_field_missing', field));
  return value;
}

export const tankIn = (typed: Typed, { tanks }: Situation, field = 'tank'): Tank =>
  findById(tanks, required(field, textIn(typed, field)), 'tank');

export function choiceIn<Choice extends string>(typed: Typed, field: string, choices: readonly Choice[]): Choice {
  const text = required(field, textIn(typed, field));
  const choice = choices.find((one) => one.toLowerCase() === text.toLowerCase());
  if (!choice) throw new UsageError(phrase('request_field_unknown_value', field, text, hintFor(text, choices)));
  return choice;
}

/** Takes a decimal comma and spaces between thousands, but not a comma that could be either. */
export function numberIn(
  typed: Typed,
  field: string,
  [lowest, highest, unit]: [number, number, string],
): number | undefined {
  const text = textIn(typed, field);
  if (text === undefined) return undefined;
  const joined = text.replace(/(?<=\d)\s(?=\d{3}\b)/g, '');
  const isClear = /^-?\d+([.,]\d+)?$/.test(joined) && !/^-?[1-9]\d{0,2},\d{3}$/.test(joined);
  const value = isClear ? Number(joined.replace(',', '.')) : Number.NaN;
  if (value >= lowest && value <= highest) return value;
  throw new UsageError(phrase('entry_number_invalid', field, phrase('unit', unit), lowest, highest, text));
}

/** Reads the fields of a form. */
import { findById, hintFor } from '../input/suggest.ts';
import type { Tank } from '../tanks/tank.ts';
import { FieldError, UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { Situation, Typed } from './situation.ts';

const LONGEST_TEXT = 2000;

/** Lays a refusal by a reader that knows nothing of forms to the field that it read. */
export function inField<Value>(field: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof UsageError ? new FieldError(field, error.phrase) : error;
  }
}

export function textIn(typed: Typed, field: string, longest = LONGEST_TEXT): string | undefined {
  const given = typed[field];
  const text = typeof given === 'string' ? given.trim() : '';
  if (text.length > longest) throw new FieldError(field, phrase('entry_too_long', field, longest));
  return text || undefined;
}

export function required<Value>(field: string, value: Value | undefined): Value {
  if (value === undefined) throw new FieldError(field, phrase('entry_field_missing', field));
  return value;
}

export const tankIn = (typed: Typed, { tanks }: Situation, field = 'tank'): Tank =>
  findById(tanks, required(field, textIn(typed, field)), 'tank');

export function choiceIn<Choice extends string>(typed: Typed, field: string, choices: readonly Choice[]): Choice {
  const text = required(field, textIn(typed, field));
  const choice = choices.find((one) => one.toLowerCase() === text.toLowerCase());
  if (!choice) throw new FieldError(field, phrase('request_field_unknown_value', field, text, hintFor(text, choices)));
  return choice;
}

/** Without the spaces between thousands, and with a plain minus in place of a pasted one. */
export const withoutSpacing = (text: string) => text.replace(/(?<=\d)\s(?=\d{3}\b)/g, '').replace(/^[−–]/, '-');

/** Takes a decimal comma and spaces between thousands, but not a comma that could be either. */
export function numberIn(
  typed: Typed,
  field: string,
  [lowest, highest, unit]: [number, number, string],
): number | undefined {
  const text = textIn(typed, field);
  if (text === undefined) return undefined;
  const joined = withoutSpacing(text);
  const isClear = /^-?\d+([.,]\d+)?$/.test(joined) && !/^-?[1-9]\d{0,2},\d{3}$/.test(joined);
  const value = isClear ? Number(joined.replace(',', '.')) : Number.NaN;
  if (value >= lowest && value <= highest) return value;
  throw new FieldError(field, phrase('entry_number_invalid', field, phrase('unit', unit), lowest, highest, text));
}

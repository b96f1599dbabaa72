/** Causes, notes and refusals travel as codes with their values, and are put into words where they are shown. */

import { ACCOUNTS } from './catalogue/accounts.ts';
import { ALARM_MEANINGS } from './catalogue/alarm-meanings.ts';
import { ALARMS } from './catalogue/alarms.ts';
import { BUILT_IN_ALARMS } from './catalogue/built-in-alarms.ts';
import { COMMON } from './catalogue/common.ts';
import { DELIVERY } from './catalogue/delivery.ts';
import { DOUBTS } from './catalogue/doubts.ts';
import { GAMMA } from './catalogue/gamma.ts';
import { HISTORY } from './catalogue/history.ts';
import { INSTRUMENTS } from './catalogue/instruments.ts';
import { JOURNALS } from './catalogue/journals.ts';
import { LEAKS } from './catalogue/leaks.ts';
import { LEDGER } from './catalogue/ledger.ts';
import { LINE } from './catalogue/line.ts';
import { MOVEMENTS } from './catalogue/movements.ts';
import { OPERATIONS } from './catalogue/operations.ts';
import { PUBLISHING } from './catalogue/publishing.ts';
import { QUANTITIES } from './catalogue/quantities.ts';
import { REFUSALS } from './catalogue/refusals.ts';
import { REPORTS } from './catalogue/reports.ts';
import { RUNNING } from './catalogue/running.ts';
import { SHIFTS } from './catalogue/shifts.ts';
import { TANKS } from './catalogue/tanks.ts';
import { VOLUMES } from './catalogue/volumes.ts';
import { withPlainNumbers } from './numbers.ts';
import { inEach, type Language, type Words } from './words.ts';

export const CATALOGUE = {
  ...COMMON,
  ...QUANTITIES,
  ...LINE,
  ...INSTRUMENTS,
  ...GAMMA,
  ...TANKS,
  ...VOLUMES,
  ...LEAKS,
  ...LEDGER,
  ...OPERATIONS,
  ...SHIFTS,
  ...ALARMS,
  ...ALARM_MEANINGS,
  ...BUILT_IN_ALARMS,
  ...DOUBTS,
  ...MOVEMENTS,
  ...JOURNALS,
  ...HISTORY,
  ...RUNNING,
  ...DELIVERY,
  ...PUBLISHING,
  ...REPORTS,
  ...ACCOUNTS,
  ...REFUSALS,
};

export type Code = keyof typeof CATALOGUE;

/** Plain JSON, so it can be journalled and sent. */
export interface Phrase {
  code: Code;
  values: unknown[];
}

type Travelling<Value> = Value extends Words ? Phrase : Value extends Words[] ? Phrase[] : Value;
type ValuesOf<Wording> = Wording extends (...values: infer Values) => Words
  ? { [Index in keyof Values]: Travelling<Values[Index]> }
  : never;

export const phrase = <Key extends Code>(code: Key, ...values: ValuesOf<(typeof CATALOGUE)[Key]>): Phrase => ({
  code,
  values,
});

export const verbatim = (text: string) => phrase('verbatim', text);

/** Text is taken too: an earlier release stored and sent nothing else. */
export const worded = (given: Phrase | string, language: Language) => wordsOf(given)[language];

export const inEnglish = (given: Phrase | string) => worded(given, 'en');

function wordsOf(given: Phrase | string): Words {
  if (typeof given === 'string') return inEach(() => given);
  const word = CATALOGUE[given.code] as ((...values: unknown[]) => Words) | undefined;
  // A code from a later release must still show.
  if (!word) return inEach(() => `${given.code} ${JSON.stringify(given.values)}`);
  const values = given.values.map(resolved);
  return withPlainNumbers(word(...values), values);
}

function resolved(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(resolved);
  // JSON turns a value that was left out into null.
  if (value === null) return undefined;
  return typeof value === 'object' && 'code' in value ? wordsOf(value as Phrase) : value;
}

/** The history keeps a reason only in English. This finds the wording that it was made from, to say it in Russian. */
import { cellWords } from './headings.ts';
import { CATALOGUE } from './phrase.ts';
import type { Words } from './words.ts';

interface Pattern {
  /** The English, around and between its values. */
  parts: string[];
  slots: string[];
  ru: string;
}

/** Characters for private use stand in for the values: one for a value as it is, and one for a phrase within. */
const [AS_IT_IS, PHRASE] = [0xe000, 0xe100];
const SLOT = /[\ue000-\ue1ff]/g;
const MOST_VALUES = 6;
const LONGEST = 1000;
const MOST_REMEMBERED = 10_000;

const known = new Map<string, string>();
let patterns: Pattern[] | undefined;

/** What fits no wording stays in English, which is better than no reason. */
export function inRussian(english: string): string {
  if (english.length > LONGEST) return english;
  if (known.size > MOST_REMEMBERED) known.clear();
  const russian = known.get(english) ?? reworded(english);
  known.set(english, russian);
  return russian;
}

function reworded(english: string): string {
  patterns ??= allPatterns();
  for (const { parts, slots, ru } of patterns) {
    const values = valuesBetween(parts, english);
    if (!values) continue;
    return ru.replace(SLOT, (slot) => {
      const value = values[slots.indexOf(slot)] ?? '';
      return slot.charCodeAt(0) >= PHRASE ? inRussian(value) : value;
    });
  }
  return nameInRussian(english) ?? CATALOGUE.system_error(english).ru;
}

function nameInRussian(english: string): string | undefined {
  const [unit, quantity] = [
    cellWords('unit', english, 'ru'),
    cellWords('quantity', english.replaceAll(' ', '_'), 'ru'),
  ];
  return [unit, quantity.toLowerCase()].find((name) => !/[a-z]/i.test(name));
}

/** The most particular first. A wording that works something out from its values has no pattern. */
function allPatterns(): Pattern[] {
  const standIns = Array.from({ length: MOST_VALUES }, (_, index) => {
    const within = String.fromCharCode(PHRASE + index);
    return Object.assign(Object(String.fromCharCode(AS_IT_IS + index)), { en: within, ru: within });
  });
  const found = Object.values(CATALOGUE).flatMap((wording: (...values: never[]) => Words) =>
    // The last values are often optional.
    [wording.length, wording.length - 1].flatMap((count) => patternOf(wording, standIns.slice(0, Math.max(0, count)))),
  );
  return found.sort((one, other) => other.parts.join('').length - one.parts.join('').length);
}

function patternOf(wording: (...values: never[]) => Words, standIns: unknown[]): Pattern[] {
  try {
    const { en, ru } = wording(...(standIns as never[]));
    const [parts, slots] = [en.split(SLOT), [...(en.match(SLOT) ?? [])]];
    const isWhole = (ru.match(SLOT) ?? []).every((slot) => slots.includes(slot)) && !/undefined|NaN/.test(en + ru);
    return isWhole && parts.join('').trim() ? [{ parts, slots, ru }] : [];
  } catch {
    return [];
  }
}

function valuesBetween([first = '', ...parts]: string[], text: string): string[] | undefined {
  if (!text.startsWith(first)) return undefined;
  const values: string[] = [];
  let at = first.length;
  for (const [index, part] of parts.entries()) {
    const next = index === parts.length - 1 ? text.length - part.length : text.indexOf(part, at + 1);
    if (next <= at || !text.startsWith(part, next)) return undefined;
    values.push(text.slice(at, next));
    at = next + part.length;
  }
  return at === text.length ? values : undefined;
}

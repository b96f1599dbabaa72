import { closest, distance } from 'fastest-levenshtein';
import type { Noun } from '../words/catalogue/refusals.ts';
import { UsageError } from '../words/errors.ts';
import { inEnglish, type Phrase, phrase } from '../words/phrase.ts';

const MOST_LISTED = 12;

/** For a name that does not exist: the likely one, or else all of them if they are few. */
export function hintFor(name: string, known: readonly string[]): Phrase | undefined {
  if (known.length === 0) return undefined;
  const lowered = known.map((candidate) => candidate.toLowerCase());
  const nearest = closest(name.toLowerCase(), lowered);
  const isNear =
    distance(name.toLowerCase(), nearest) <= Math.max(2, name.length / 3) || nearest.startsWith(name.toLowerCase());
  if (isNear) return phrase('hint_nearest', known[lowered.indexOf(nearest)] ?? nearest);
  return known.length <= MOST_LISTED ? phrase('hint_known', [...known]) : undefined;
}

/** The hint as the end of an English message. */
export function suggest(name: string, known: readonly string[]): string {
  const hint = hintFor(name, known);
  return hint ? `; ${inEnglish(hint)}` : '';
}

/** Throws a `UsageError` with a suggestion if there is none. */
export function findById<Item extends { id: string }>(items: readonly Item[], id: string, noun: Noun): Item {
  const found = items.find((item) => item.id === id);
  if (found) return found;
  const known = items.map((item) => item.id);
  throw new UsageError(phrase('name_unknown', noun, id, hintFor(id, known)));
}

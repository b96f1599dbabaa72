import { closest, distance } from 'fastest-levenshtein';
import { UsageError } from '../words/errors.ts';

const MOST_LISTED = 12;

/** The end of a message about a name that does not exist: the likely one, or else all of them if they are few. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const lowered = known.map((candidate) => candidate.toLowerCase());
  const nearest = closest(name.toLowerCase(), lowered);
  const isNear =
    distance(name.toLowerCase(), nearest) <= Math.max(2, name.length / 3) || nearest.startsWith(name.toLowerCase());
  if (isNear) return `; did you mean "${known[lowered.indexOf(nearest)]}"?`;
  return known.length <= MOST_LISTED ? `; expected ${known.length > 1 ? 'one of ' : ''}${known.join(', ')}` : '';
}

/** Throws a `UsageError` with a suggestion if there is none. */
export function findById<Item extends { id: string }>(items: readonly Item[], id: string, noun: string): Item {
  const found = items.find((item) => item.id === id);
  if (found) return found;
  const known = items.map((item) => item.id);
  throw new UsageError(`there is no ${noun} "${id}"${suggest(id, known)}`);
}

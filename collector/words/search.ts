import { foldLookAlikes } from './look-alikes.ts';

/** Few keyboards have №, and nobody recalls where a name has its dash. */
export const searchKey = (text: string) => foldLookAlikes(text).replace(/[^\p{L}\p{N}]/gu, '');

/** Tests whether a key holds every word of what was typed, in any order. */
export function holdsWords(typed: string): (key: string) => boolean {
  const words = typed.split(/\s+/).map(searchKey);
  return (key) => words.every((word) => key.includes(word));
}

/** Those with a key that holds what was typed in one piece. If there are none, those whose keys hold each of its words. */
export function search<Item>(items: Item[], typed: string, keysOf: (item: Item) => string[]): Item[] {
  const [whole, holds] = [searchKey(typed), holdsWords(typed)];
  if (!whole) return items;
  const found = items.filter((item) => keysOf(item).some((key) => key.includes(whole)));
  return found.length > 0 ? found : items.filter((item) => holds(keysOf(item).join(' ')));
}

import { isDeepStrictEqual } from 'node:util';
import type { Measurement } from '../../records/readings.ts';

/**
 * Reads twice, and if the two differ, a third time for the middle value of each quantity. One stray read then counts
 * only where it lies between two true ones, and a value that is moving needs no tolerance to get through.
 */
export async function byMajority(read: () => Promise<Measurement[]>): Promise<Measurement[]> {
  const [first, second] = [await read(), await read()];
  if (isDeepStrictEqual(first, second)) return second;
  const all = [...first, ...second, ...(await read())];
  const quantities = new Set(all.map(({ quantity }) => quantity));
  // A quantity that only one read gave has no second place, and is left out.
  return [...quantities].flatMap((name) => all.filter(({ quantity }) => quantity === name).sort(byValue)[1] ?? []);
}

/** Bad ones come last. */
const byValue = (one: Measurement, other: Measurement) =>
  (one.value ?? Number.MAX_VALUE) - (other.value ?? Number.MAX_VALUE) || one.quality.localeCompare(other.quality);

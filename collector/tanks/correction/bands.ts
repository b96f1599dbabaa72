/** What the two standards share: constants that change with density, and the search for the base density. */

/** A refined product is gasoline, a transition product, jet fuel or fuel oil according to its density. */
export type ProductGroup = 'crude' | 'refined' | 'lubricant';

/** The expansion constants for base densities from `from` to `to`, in kg/m³. */
export interface Band {
  from: number;
  to: number;
  k0: number;
  k1: number;
  k2: number;
}

/** Each group's bands, from light to heavy, with no gaps. */
export type Bands = Record<ProductGroup, readonly Band[]>;

const TOLERANCE = 1e-9; // kg/m³
const MOST_STEPS = 50;

/** An edge belongs to the heavier band. */
export function bandOf(bands: readonly Band[], baseDensity: number): Band | undefined {
  return bands.findLast(({ from, to }) => baseDensity >= from && baseDensity <= to);
}

/** The thermal expansion coefficient at the base temperature, per degree of the standard's scale. */
export function expansionOf({ k0, k1, k2 }: Band, baseDensity: number): number {
  return (k0 + k1 * baseDensity) / baseDensity ** 2 + k2;
}

/**
 * Finds the base density that `densityOf` turns into the observed one, or undefined if it lies outside the bands.
 * The standards' plain iteration can hop between two bands for ever, so the band is chosen first.
 */
export function solveBaseDensity(
  bands: readonly Band[],
  observed: number,
  densityOf: (band: Band, baseDensity: number) => number,
): number | undefined {
  for (const band of bands.toReversed()) {
    const excessAt = (baseDensity: number) => densityOf(band, baseDensity) - observed;
    const lowExcess = excessAt(band.from);
    if (!(lowExcess <= TOLERANCE)) continue;
    const highExcess = excessAt(band.to);
    if (highExcess >= -TOLERANCE) return findRoot(excessAt, band.from, lowExcess, band.to, highExcess);
    // Neighbouring bands do not quite meet. A density in the gap between two belongs to their edge.
    return band === bands.at(-1) ? undefined : band.to;
  }
  return undefined;
}

/** False position, which never leaves its bracket and is quick on a function as straight as this one. */
export function findRoot(
  excessAt: (x: number) => number,
  low: number,
  lowExcess: number,
  high: number,
  highExcess: number,
) {
  if (lowExcess >= -TOLERANCE) return low;
  if (highExcess <= TOLERANCE) return high;
  let guess = low;
  for (let step = 0; step < MOST_STEPS; step++) {
    guess = low - (lowExcess * (high - low)) / (highExcess - lowExcess);
    const excess = excessAt(guess);
    if (Math.abs(excess) <= TOLERANCE) break;
    // Anderson and Björck's weighting keeps the far end of the bracket from slowing the search.
    if (excess < 0) {
      highExcess *= 1 - excess / lowExcess;
      low = guess;
      lowExcess = excess;
    } else {
      lowExcess *= 1 - excess / highExcess;
      high = guess;
      highExcess = excess;
    }
  }
  return guess;
}

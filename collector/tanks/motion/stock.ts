export interface Amounts {
  /** Observed product volume, m³. */
  volume: number;
  /** m³ at 15 °C. It comes and goes with the thermometer. */
  standardVolume?: number;
  /** kg. It may come and go too. */
  mass?: number;
}

/** What one poll of a usable level says is in the tank. */
export interface Stock extends Amounts {
  /** Wall clock, ms: for timestamps, and for bridging a restart. */
  time: number;
  /** Monotonic, ms: for every rate and delay. */
  now: number;
  /** ms between stocks, if they come less often than the polls. */
  every?: number;
  /** m³ for one mm of level, at the present level. */
  perMm: number;
  temperature?: number;
  /** The volume rests on the level alone, which is too little for a leak test. */
  isByLevel?: boolean;
}

/** A stock on the tank's own clock, `at`, which neither steps with the wall clock nor starts again with the process. */
export interface Sample extends Omit<Stock, 'time' | 'now' | 'every'> {
  at: number;
}

export const amountsOf = ({ volume, standardVolume, mass }: Amounts): Amounts => ({ volume, standardVolume, mass });

/** Moves a mean towards a sample. A figure that the sample lacks is dropped, so that it cannot go stale. */
export function blend(mean: Amounts, sample: Amounts, weight: number): Amounts {
  const volume = mean.volume + weight * (sample.volume - mean.volume);
  const follow = (from: number | undefined, to: number | undefined) => {
    if (to === undefined) return undefined;
    if (from !== undefined) return from + weight * (to - from);
    return sample.volume > 0 ? (to * volume) / sample.volume : to;
  };
  return {
    volume,
    standardVolume: follow(mean.standardVolume, sample.standardVolume),
    mass: follow(mean.mass, sample.mass),
  };
}

/** The m³ by which `earlier` has swollen at the temperature of `later`, if the two have a figure that tells. */
export function expansion(earlier: Amounts, later: Amounts): number | undefined {
  for (const figure of ['standardVolume', 'mass'] as const) {
    const [before, after] = [earlier[figure], later[figure]];
    if (before && after) return (before * later.volume) / after - earlier.volume;
  }
  return undefined;
}

/** Restates the amounts that were worked out one way as if they had been worked out another. */
export type Restate = <Held extends Amounts>(amounts: Held) => Held;

/** By differences, so that what has moved so far keeps its size. A figure that either side lacks is dropped. */
export function restating(before: Amounts, after: Amounts): Restate {
  const shifted = (amounts: Amounts, figure: 'standardVolume' | 'mass') => {
    const [held, from, to] = [amounts[figure], before[figure], after[figure]];
    return held === undefined || from === undefined || to === undefined ? undefined : held + to - from;
  };
  return (amounts) => ({
    ...amounts,
    volume: amounts.volume + after.volume - before.volume,
    standardVolume: shifted(amounts, 'standardVolume'),
    mass: shifted(amounts, 'mass'),
  });
}

import type { Finding } from './finding.ts';

/** One side of a cumulative-sum test. */
export interface Creep extends Finding {
  /** The mm moved beyond all doubt, and the level from which it began. */
  excess: number;
  from: number;
}

export const startCreeps = (from: number): Creep[] => [1, -1].map(() => ({ excess: 0, from, rise: 0, took: 0 }));

/**
 * Adds up what the level does beyond what temperature may explain, so that any flow faster than that doubt is found in
 * the end. `step` is the unexplained change since the last call, `doubts` are for a gain and a loss, and `least` is the
 * excess that counts, all in mm.
 */
export function followCreeps(creeps: Creep[], level: number, step: Finding, doubts: number[], least: number) {
  for (const [side, creep] of creeps.entries()) {
    creep.excess = Math.max(0, creep.excess + (side === 0 ? step.rise : -step.rise) - (doubts[side] ?? 0));
    if (creep.excess === 0) Object.assign(creep, { from: level, rise: 0, took: 0 });
    else Object.assign(creep, { rise: creep.rise + step.rise, took: creep.took + step.took });
  }
  return creeps.find(({ excess }) => excess > least);
}

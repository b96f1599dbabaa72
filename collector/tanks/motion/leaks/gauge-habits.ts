import { HOUR } from '../../../time/duration.ts';
import type { Sample } from '../stock.ts';

/** mm. A smaller change is the shell's expansion, or rounding. */
const LEAST_CHANGE = 0.05;
/** mm. The step of a gauge that has not been seen to take one, and the noise of one that has not been measured. */
const [COARSEST_STEP, GUESSED_NOISE] = [1, 0.5];
/** In spells: a day. */
const MEMORY = 72;
/** A gauge whose reading changes at this share of the polls has enough noise to show what lies between its steps. */
const LIVELY = 0.25;

/** How a gauge behaves over a tank at rest. */
export interface GaugeHabits {
  /** The volume when the reading last changed, and the time. */
  volume: number;
  changedAt: number;
  /** mm: about the smallest of its recent changes. */
  step: number;
  /** mm: the standard deviation of the level's mean over a slice of a spell. */
  noise: number;
  /** The share of polls at which the reading changes. */
  liveliness: number;
  spells: number;
}

export const startHabits = ({ volume, at }: Sample): GaugeHabits => ({
  volume,
  changedAt: at,
  step: COARSEST_STEP,
  noise: GUESSED_NOISE,
  liveliness: 0,
  spells: 0,
});

/** Takes in a sample, and says whether the reading has changed. */
export function noteReading(gauge: GaugeHabits, { volume, perMm, at }: Sample): boolean {
  const change = Math.abs(volume - gauge.volume) / perMm;
  if (change < LEAST_CHANGE) return false;
  gauge.volume = volume;
  gauge.changedAt = at;
  gauge.step = Math.min(change, 2 * gauge.step);
  return true;
}

export function noteSpell(gauge: GaugeHabits, noise: number, liveliness: number): void {
  // A gauge that has frozen must not come to pass for a quiet one.
  if (liveliness === 0 && isLively(gauge)) return;
  gauge.spells = Math.min(gauge.spells + 1, MEMORY);
  gauge.liveliness += (liveliness - gauge.liveliness) / gauge.spells;
  gauge.noise += (noise - gauge.noise) / (gauge.spells + 1);
}

const isLively = ({ liveliness }: GaugeHabits) => liveliness >= LIVELY;

/** mm by which the level may change unseen. */
export const blindStep = (gauge: GaugeHabits) => (isLively(gauge) ? 0 : gauge.step);

export const isFrozen = (gauge: GaugeHabits, at: number) => at - gauge.changedAt >= (isLively(gauge) ? 1 : 24) * HOUR;

import { bad, GOOD, uncertain, type Verdict } from '../records/readings.ts';
import { type Phrase, phrase } from '../words/phrase.ts';

/** NAMUR NE 43 as shares of the range: on a 4–20 mA loop these are 3.6, 3.8 and 20.5 mA. */
const LIMITS = { broken: -0.025, lowest: -0.0125, highest: 1.03125 };

/** `share` is 0 at the bottom of the range and 1 at its top. */
export const isOutOfRange = (share: number) => share < LIMITS.lowest || share > LIMITS.highest;

/** Judges a signal that is not zero at the bottom of its range, so that a broken wire shows. */
export function judgeLiveZero(share: number, causes: { broken: Phrase; outOfRange: Phrase }): Verdict {
  if (share <= LIMITS.broken) return bad(causes.broken);
  // Too much signal may be a real overfill, so the value stays and can still raise an alarm.
  return isOutOfRange(share) ? uncertain(causes.outOfRange) : GOOD;
}

export function judgeLoop(share: number): Verdict {
  const current = Math.max(0, 4 + 16 * share).toFixed(1);
  return judgeLiveZero(share, {
    broken: phrase('piu_loop_broken', current),
    outOfRange: phrase('piu_out_of_range', current),
  });
}

import { DAY } from '../../../time/duration.ts';
import { added, type Evidence, type Loss, lossFrom, NO_EVIDENCE, shortened, thermalPart } from './evidence.ts';

const KEPT = 28 * DAY;
/** After so long with no evidence, what the tank was losing before says nothing of now. */
const LONGEST_PAUSE = 5 * DAY;
/** Beyond this many lots the older ones are joined, each up to a week long. */
const [MOST_LOTS, LONGEST_LOT] = [7, 7 * DAY];

/** The evidence of quiet periods that ended within a day of each other, or within a week if that is long ago. */
export interface Lot {
  /** When the first of them ended. */
  at: number;
  /** Hours of quiet. It is 0 once only what the lot says of the thermometer counts. */
  hours: number;
  evidence: Evidence;
}

/** The loss over the lots from one of them up to now. */
export interface Window extends Loss {
  first: number;
  /** Its hours of quiet, and the days from the end of its first period to the end of its last. */
  hours: number;
  days: number;
  /** The loss with no allowance for a layer that the last period does not show. */
  plain: Loss;
}

const joined = (earlier: Lot, later: Lot): Lot => ({
  at: earlier.at,
  hours: earlier.hours + later.hours,
  evidence: shortened(added(earlier.evidence, later.evidence)),
});

export function stillCounting(pool: Lot[], now: number): Lot[] {
  const lots = pool.filter(({ at }) => now - at < KEPT);
  return now - (lots.at(-1)?.at ?? now) > LONGEST_PAUSE ? lots.map(withoutRate) : lots;
}

/** The pool, oldest first, with one more quiet period. */
export function pooled(pool: Lot[], period: Lot): Lot[] {
  const lots = stillCounting(pool, period.at);
  const last = lots.at(-1);
  if (last && period.at - last.at < 0.75 * DAY) return [...lots.slice(0, -1), joined(last, period)];
  lots.push({ ...period, evidence: shortened(period.evidence) });
  if (lots.length <= MOST_LOTS) return lots;
  const index = lots.findIndex(({ at }, which) => (lots[which + 1]?.at ?? at) - at < LONGEST_LOT);
  const [earlier, later] = lots.slice(index);
  if (earlier && later) lots.splice(index, 2, joined(earlier, later));
  return lots;
}

export const withoutRate = (lot: Lot): Lot => ({ ...lot, hours: 0, evidence: shortened(thermalPart(lot.evidence)) });

/**
 * Longest first. A leak may have begun at any time, but the lots before it still tell how the thermometer errs.
 * `plainly` is the last lot's evidence with no allowance for a layer.
 */
export function windowsOf(lots: Lot[], isCorrected: boolean, plainly?: Evidence): Window[] {
  return lots.flatMap((lot, first) => {
    if (lot.hours === 0) return [];
    let [sum, hours] = [NO_EVIDENCE, 0];
    for (const [index, { evidence, hours: quiet }] of lots.entries()) {
      sum = added(sum, index < first ? thermalPart(evidence) : evidence);
      if (index >= first) hours += quiet;
    }
    const last = lots.at(-1) ?? lot;
    const plain = lossFrom(added(added(sum, last.evidence, -1), plainly ?? last.evidence), isCorrected);
    return { first, hours, days: (last.at - lot.at) / DAY, plain, ...lossFrom(sum, isCorrected) };
  });
}

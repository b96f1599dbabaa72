import { HOUR, MINUTE } from '../../time/duration.ts';
import { type Amounts, amountsOf, blend, expansion, type Sample } from './stock.ts';

const MEMORY = 10 * MINUTE;
/** mm/h that any gauge may drift. */
const GAUGE_DRIFT = 2;
/** Shares of the stock an hour: what a thermometer may miss, and what LPG does at 2 °C/h. */
const [MISSED_RATE, FASTEST_RATE] = [0.0003, 0.006];
/** mm/h. Heat comes in through the shell, so a large tank's level breathes little faster than a small one's. */
const FASTEST_LEVEL_RATE = 20;
/** The longest that a tank is taken to warm or cool at the fastest rate. */
const LONGEST_SWING = 8 * HOUR;

/** The change of volume, m³, that needs no movement to explain it: `expected`, give or take `doubt`. */
export interface Drift {
  expected: number;
  doubt: number;
}

export interface BreathingState {
  last: Sample;
  lagging: Amounts;
}

export const startBreathing = (sample: Sample): BreathingState => ({ last: sample, lagging: amountsOf(sample) });

/** Says how far temperature alone may have moved the volume since the last sample, and takes this one in. */
export function breathe(state: BreathingState, sample: Sample, afterGap: boolean): Drift {
  const elapsed = sample.at - state.last.at;
  const drift = afterGap
    ? driftAcrossGap(state.last, sample)
    : { expected: 0, doubt: (breathingRate(state.lagging, sample) * elapsed) / HOUR };
  state.last = sample;
  state.lagging = blend(state.lagging, sample, Math.min(1, elapsed / MEMORY));
  return drift;
}

/** m³/h. Twice what the thermometer shows, since it lags. */
function breathingRate(lagging: Amounts, sample: Sample): number {
  const swelling = expansion(lagging, sample);
  if (swelling === undefined) return blindRate(sample);
  return GAUGE_DRIFT * sample.perMm + MISSED_RATE * sample.volume + (2 * Math.abs(swelling) * HOUR) / MEMORY;
}

function driftAcrossGap(before: Sample, after: Sample): Drift {
  const expected = expansion(before, after);
  if (expected !== undefined) return { expected, doubt: Math.abs(expected) / 4 };
  return { expected: 0, doubt: (blindRate(before) * Math.min(after.at - before.at, LONGEST_SWING)) / HOUR };
}

/** m³/h, when nothing tells how the product's density is changing. */
const blindRate = ({ volume, perMm }: Sample) =>
  Math.max(GAUGE_DRIFT * perMm, Math.min(FASTEST_RATE * volume, FASTEST_LEVEL_RATE * perMm));

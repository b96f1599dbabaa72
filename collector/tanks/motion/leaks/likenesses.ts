/** What looks like a loss from a tank at rest, and is not. */
import { HOUR } from '../../../time/duration.ts';
import { lossFrom } from './evidence.ts';
import { type Doubts, type Fit, strayOf } from './loss-fit.ts';
import { observedIn, type RestRecord } from './rest-record.ts';
import { hoursOf, SPELL, type Spell } from './spells.ts';

/** Differences in the sums of squares that make one account of the spells likelier than another, and all but sure. */
const [TELLING, DECISIVE] = [9, 40];
/** In spells. A float may have stuck at any time. */
const STICKING_SPANS = [72, 24, 12, 6];
/** L/h, and litres in a millimetre. A faster loss from a narrower tank may be sales, too small to see one by one. */
const [SLOWEST_TRADE, WIDEST_RETAIL_TANK] = [10, 100];
/** Litres of noise in a spell through which a sale is sure to show, and the hours in which one will have. */
const [CLEAR_VIEW, HOURS_IN_CLEAR_VIEW] = [2, 2.9];
/** Hours after which a station would have shut. */
const LONGEST_TRADE = 18;
/** The spells at each end of a period that may hide a sale from a noisy gauge. */
const UNSEEN_SALES = 3;

/** Whether the stock seems to change, but a level that stands while the temperature changes would account for it as well. */
export function stickingIn(record: RestRecord, all: Spell[], doubts: Doubts): 'no' | 'maybe' | 'yes' {
  const leads = STICKING_SPANS.map((span) => {
    const spells = all.slice(-span);
    const hours = spells.map(([hour]) => hour);
    const strayIn = (litresIn: (spell: Spell) => number) => strayOf(hours, spells.map(litresIn), doubts);
    const [level, stock] = [strayIn((spell) => observedIn(record, spell)), strayIn(([, litres]) => litres)];
    // Noise alone makes about one for each spell.
    return level < 1.5 * spells.length + TELLING + stock / 25 ? stock - level : 0;
  });
  const lead = Math.max(...leads);
  if (lead > DECISIVE) return 'yes';
  return lead > TELLING ? 'maybe' : 'no';
}

/** Small sales look like a fast loss, until it has been steady for longer than they could be. */
export function mayBeSales({ perMm }: RestRecord, spells: Spell[], { noise, isCorrected }: Doubts, fit: Fit): boolean {
  const { rate, doubt } = lossFrom(fit.evidence, isCorrected);
  if (perMm >= WIDEST_RETAIL_TANK || rate <= Math.max(SLOWEST_TRADE, doubt)) return false;
  const hours = hoursOf(spells);
  const roughSpells = Math.round((hours * HOUR) / SPELL) - spells.length;
  const isSteady = roughSpells < hours / 6 && fit.misfit < 1.5;
  return hours < Math.min(isSteady ? HOURS_IN_CLEAR_VIEW * (noise / CLEAR_VIEW) ** 2 : Infinity, LONGEST_TRADE);
}

/** The spells of a period in a tank that is in use, less those at its ends that may hold a sale. */
export function withoutEdges({ perMm }: RestRecord, spells: Spell[], { noise }: Doubts): Spell[] {
  if (perMm >= WIDEST_RETAIL_TANK) return spells;
  if (noise > CLEAR_VIEW) return spells.slice(UNSEEN_SALES, -UNSEEN_SALES);
  const isInner = (index: number) => index > 0 && index < spells.length - 1;
  return spells.filter(([, , , scatter], index) => isInner(index) || scatter < 1.15 * noise);
}

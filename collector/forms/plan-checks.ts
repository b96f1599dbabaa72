/** Works out where a plan would leave its tanks. */

import { amountIn } from '../ledger/describe-operations.ts';
import type { Side, Target } from '../ledger/operation-entries.ts';
import { CLOSE, levelAfter, SIGNS, volumeLeft, volumeUpTo } from '../operations/gauging.ts';
import { limitsInForce } from '../tanks/moved-limits.ts';
import { TankProduct } from '../tanks/product.ts';
import type { Tank } from '../tanks/tank.ts';
import { figuresOf, offeredByGauge } from '../tanks/tank-inputs.ts';
import { levelRange } from '../tanks/volume-curve.ts';
import { UsageError } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import type { Checking } from './situation.ts';

export interface PlannedTank {
  tank: Tank;
  side: Side;
  /** m³ up to its capacity, at the start. */
  room?: number;
}

/** Refuses the impossible and doubts the unlikely. Returns the first limit that the plan would pass, if any. */
export function checkPlan(
  target: Target,
  own: PlannedTank,
  other: PlannedTank | undefined,
  checking: Checking,
): Phrase | undefined {
  const { tank, side } = own;
  const { opening, direction } = side;
  const { quantity, value } = target;
  const isMeasured =
    opening?.[quantity] !== undefined || figuresOf(tank, offeredByGauge(checking, tank)).includes(quantity);
  if (!isMeasured) throw new UsageError(phrase('plan_lacks_figure', tank.id, phrase('quantity', quantity)));
  if (quantity === 'level' && opening && SIGNS[direction] * (value - opening.level) <= 0)
    throw new UsageError(phrase('plan_wrong_side', tank.id, direction, amountIn('level', opening.level)));
  // An empty tank shows no density, but the one that fills it does.
  const weighed = quantity === 'mass' && !opening?.mass ? other?.side.opening : opening;
  const m3 = quantity === 'volume' ? value : weighed ? volumeLeft(tank, target, direction, weighed, value) : Number.NaN;
  const passed = checkTank(own, m3, quantity === 'level' ? value : undefined, checking);
  if (!other) return passed;
  const [giver, taker] = direction === 'dispatch' ? [tank, other.tank] : [other.tank, tank];
  const [given, held] = [giver, taker].map((one) => new TankProduct(one, checking.ledger).tank.product);
  if (given && held && given !== held) checking.doubt(phrase('plan_two_products', giver.id, given, taker.id, held));
  const passedByOther = checkTank(other, m3, undefined, checking);
  return passed ?? passedByOther;
}

function checkTank(
  planned: PlannedTank,
  m3: number,
  target: number | undefined,
  checking: Checking,
): Phrase | undefined {
  const { tank } = planned;
  const { opening, direction } = planned.side;
  const most = mostFor(planned);
  if (m3 > most && target === undefined)
    throw new UsageError(phrase('plan_too_much', tank.id, direction, amountIn('volume', m3), amountIn('volume', most)));
  const end = target ?? (opening ? levelAfter(tank, opening, SIGNS[direction] * m3) : Number.NaN);
  if (!opening || Number.isNaN(end)) checking.doubt(phrase('plan_unchecked', tank.id));
  else if (Math.abs(end - opening.level) < CLOSE) checking.doubt(phrase('plan_too_small', tank.id, CLOSE));
  const limits = limitsInForce(tank, checking.ledger);
  const limit = direction === 'dispatch' ? 'LL' : limits.H === undefined ? 'HH' : 'H';
  const mark = limits[limit];
  if (mark === undefined || !(SIGNS[direction] * (end - mark) > 0)) return undefined;
  return phrase('plan_passes_limit', tank.id, amountIn('level', end), limit, amountIn('level', mark));
}

/** The m³ that a tank can give or take at all. NaN if that is not known. */
function mostFor({ tank, room, side: { direction, opening } }: PlannedTank): number {
  const { curve } = tank;
  if (!opening) return curve ? volumeUpTo(tank, { level: 0 }, levelRange(curve)[1]) : Number.NaN;
  if (direction === 'dispatch') return opening.volume ?? Number.NaN;
  return curve ? volumeUpTo(tank, opening, levelRange(curve)[1]) : (room ?? Number.NaN);
}

import { MOVABLE_LIMITS } from '../ledger/entries.ts';
import { ENTERED_RANGES } from '../tanks/entered.ts';
import { limitsInForce } from '../tanks/moved-limits.ts';
import { FieldError, UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { FormReader } from './situation.ts';
import { choiceIn, numberIn, required, tankIn, textIn } from './typed.ts';

export const readLimit: FormReader<'limit'> = async (typed, checking) => {
  const tank = tankIn(typed, checking);
  const limit = choiceIn(typed, 'limit', MOVABLE_LIMITS);
  const filed = tank.limits ?? {};
  if (filed[limit] === undefined) throw new UsageError(phrase('limit_not_set', tank.id, limit));
  const { HH = filed.H ?? ENTERED_RANGES.level[1], LL = filed.L ?? 0 } = filed;
  const value =
    textIn(typed, 'value') === 'reset' ? undefined : required('value', numberIn(typed, 'value', [LL, HH, 'mm']));
  const inForce = limitsInForce(tank, checking.ledger);
  const moved = value ?? filed[limit];
  for (const other of MOVABLE_LIMITS) {
    const side = Math.sign(MOVABLE_LIMITS.indexOf(other) - MOVABLE_LIMITS.indexOf(limit));
    const theirs = inForce[other];
    if (theirs !== undefined && side * (moved - theirs) < 0)
      throw new FieldError('value', phrase('limit_out_of_order', limit, other, theirs));
  }
  const { level } = await checking.figuresAt(tank, checking.now);
  const isPassed = (mark = moved) => level !== undefined && (limit.startsWith('H') ? level > mark : level < mark);
  if (level !== undefined && isPassed() !== isPassed(inForce[limit]))
    checking.doubt(phrase(isPassed() ? 'limit_would_alarm' : 'limit_would_clear', limit, level));
  return { tank: tank.id, limit, value };
};

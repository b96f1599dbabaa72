import { shortId, whenOf } from '../ledger/entries.ts';
import { gaugingOf, movedSince } from '../operations/gauging.ts';
import { runningPlans } from '../operations/orders.ts';
import { FieldError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { FormReader } from './situation.ts';
import { doubtIfMoving } from './state.ts';
import { tankIn } from './typed.ts';

export const readFinish: FormReader<'finish'> = async (typed, checking) => {
  const { ledger, tanks, when, replaced } = checking;
  const named = tankIn(typed, checking);
  const corrected = replaced?.kind === 'finish' && replaced.tank === named.id ? replaced : undefined;
  const plan = corrected
    ? ledger.of('plan', named.id).find(({ batch }) => batch === corrected.batch)
    : runningPlans(ledger).get(named.id);
  await doubtIfMoving(named, checking);
  if (!plan) return { tank: named.id };
  if (typed.when && when < whenOf(plan)) throw new FieldError('when', phrase('finish_before_plan', shortId(plan.id)));
  const sides = [];
  for (const { opening, ...side } of plan.sides) {
    const tank = tanks.find((one) => one.id === side.tank);
    const figures = tank && (await checking.figuresAt(tank, when));
    const closing = tank && gaugingOf(tank, (name) => figures?.[name]);
    if (opening && closing) sides.push({ ...side, moved: movedSince(tank, side.direction, opening, closing) });
  }
  return { tank: plan.tank, batch: plan.batch, sides };
};

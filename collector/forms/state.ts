import { shortId } from '../ledger/entries.ts';
import { runningPlans } from '../operations/orders.ts';
import { toDigits } from '../records/digits.ts';
import { TANK_STATES } from '../records/duty.ts';
import type { Tank } from '../tanks/tank.ts';
import { FieldError, UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { Checking, FormReader } from './situation.ts';
import { choiceIn, tankIn, textIn } from './typed.ts';

export const readState: FormReader<'state'> = async (typed, checking) => {
  const tank = tankIn(typed, checking);
  const state = choiceIn(typed, 'state', [...TANK_STATES, 'auto']);
  if (state === 'repair' && !textIn(typed, 'comment')) throw new FieldError('comment', phrase('reason_needed'));
  if (state === 'idle' || (state === 'auto' ? tank.state : state) === 'repair') {
    refuseIfPlanned(tank, checking);
    await doubtIfMoving(tank, checking);
  }
  return { tank: tank.id, state };
};

export function refuseIfPlanned({ id }: Tank, { ledger }: Checking): void {
  const plan = runningPlans(ledger).get(id);
  if (plan) throw new UsageError(phrase('plan_in_the_way', id, shortId(plan.id)));
}

export async function doubtIfMoving(tank: Tank, checking: Checking): Promise<void> {
  const { flow } = await checking.figuresAt(tank, checking.when);
  if (flow) checking.doubt(phrase('state_while_moving', tank.id, toDigits(flow, 3)));
}

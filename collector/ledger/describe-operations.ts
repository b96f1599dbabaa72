import { type Phrase, phrase } from '../words/phrase.ts';
import {
  type FinishOrder,
  type Moved,
  type PlanOrder,
  type Side,
  TARGET_UNITS,
  type Target,
} from './operation-entries.ts';

/** To the millimetre, the ten litres or the kilogram. */
export function amountIn(quantity: Target['quantity'], value: number): Phrase {
  const rounded = Number(value.toFixed(quantity === 'volume' ? 2 : 0));
  return phrase('amount', rounded, phrase('unit', TARGET_UNITS[quantity]));
}

/** Such as "dispatch of 300 m3 into tank T2". */
export function planName({ sides: [own, other], target }: { sides: [Side, ...Side[]]; target: Target }): Phrase {
  const { quantity, value } = target;
  return phrase('plan_name', own.direction, quantity === 'level', amountIn(quantity, value), other?.tank);
}

export const describePlan = (plan: PlanOrder) => phrase('entered_plan', planName(plan), plan.override);

export function describeMoved({ level, volume, mass }: Moved): Phrase {
  const amounts = [
    ...(volume === undefined ? [] : [amountIn('volume', volume)]),
    ...(mass === undefined ? [] : [amountIn('mass', mass)]),
    phrase('level_at', amountIn('level', level)),
  ];
  return phrase('joined', ', ', amounts);
}

export function describeFinish({ batch, sides = [] }: FinishOrder): Phrase {
  const amounts = sides.map(({ tank, direction, moved }) =>
    phrase('side_moved', tank, direction, describeMoved(moved)),
  );
  return phrase('joined', '; ', [phrase(batch ? 'entered_finish' : 'entered_stop'), ...amounts]);
}

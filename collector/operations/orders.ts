/** What the ledger says that the tanks should be doing. */
import { type EntryOf, whenOf } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { TankConfig } from '../tanks/settings.ts';

export type Plan = EntryOf<'plan'>;

export const lastStateEntry = (tank: string, ledger: Ledger) => ledger.of('state', tank).at(-1);

export function isUnderRepair({ id, state: filed }: TankConfig, ledger: Ledger): boolean {
  const { state = 'auto' } = lastStateEntry(id, ledger) ?? {};
  return (state === 'auto' ? filed : state) === 'repair';
}

export const finishOf = (batch: string, ledger: Ledger) => ledger.ofAll('finish').find((one) => one.batch === batch);

/** By tank. Taking back a finish can leave a tank with two, and the later then counts. */
export function runningPlans(ledger: Ledger): Map<string, Plan> {
  const finished = new Set(ledger.ofAll('finish').map(({ batch }) => batch));
  const unfinished = ledger.ofAll('plan').filter(({ batch }) => !finished.has(batch));
  const running = new Map<string, Plan>();
  for (const plan of unfinished.sort((one, other) => whenOf(other) - whenOf(one))) {
    if (plan.sides.some(({ tank }) => running.has(tank))) continue;
    for (const { tank } of plan.sides) running.set(tank, plan);
  }
  return running;
}

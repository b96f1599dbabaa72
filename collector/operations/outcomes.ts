import { type Entry, whenOf } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { TankFact } from '../records/tank-records.ts';
import { finishOf, type Plan } from './orders.ts';
import { type PlanReport, reportOf } from './plan-report.ts';

/** The plan that an entry begins, corrects, ends or takes up again. */
export function batchOf(entry: Entry, ledger: Ledger): string | undefined {
  const about = entry.kind === 'cancel' ? ledger.all.find(({ id }) => id === entry.replaces) : entry;
  return about?.kind === 'plan' || about?.kind === 'finish' ? about.batch : undefined;
}

/** How a plan stands by the ledger. What `seen` says of its progress fills in what its finish does not. */
export function outcomeOf(batch: string, ledger: Ledger, seen?: PlanReport): TankFact<PlanReport> | undefined {
  const plan = ledger.all.findLast((entry): entry is Plan => entry.kind === 'plan' && entry.batch === batch);
  if (!plan) return undefined;
  const [cancel, finish] = [ledger.successorOf(plan), finishOf(batch, ledger)];
  const ending = cancel ?? finish;
  const report = reportOf(plan, (side) => {
    const sides = [...(finish?.sides ?? []), ...((ending && seen?.sides) ?? [])];
    return sides.find(({ tank }) => tank === side.tank) ?? {};
  });
  const status = cancel ? 'cancelled' : finish ? 'finished' : 'running';
  const details: PlanReport = { ...report, status, end: ending && whenOf(ending) };
  return { fact: 'operation', id: `operation/${batch}`, time: details.start, tank: plan.tank, details };
}

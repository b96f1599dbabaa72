/** What the stores say of tank states and plans. */
import { whenOf } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { Side } from '../ledger/operation-entries.ts';
import { gaugingOf, movedSince } from '../operations/gauging.ts';
import type { OperationsReport } from '../operations/operations.ts';
import { runningPlans } from '../operations/orders.ts';
import { type PlanReport, reportOf } from '../operations/plan-report.ts';
import { TankDuty } from '../operations/tank-duty.ts';
import type { FigureName } from '../records/figures.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Zone } from '../time/zone.ts';

/** Those that began within the period. */
export function endedPlans(history: HistoryReader, period: Period, tank?: string): PlanReport[] {
  return history
    .facts<PlanReport>('operation', period)
    .map(({ details }) => details)
    .filter(({ status, sides }) => status !== 'running' && (!tank || sides.some((side) => side.tank === tank)));
}

/** For when no collector runs: no signal is known, and a plan has come as far as the last stored figures show. */
export function storedOperations(
  { tanks, ledger, history }: { tanks: Tank[]; ledger: Ledger; history?: HistoryReader },
  zone: Zone,
  now: number,
): OperationsReport {
  const running = runningPlans(ledger);
  const dutyOf = (tank: Tank) => {
    const duty = new TankDuty(tank, zone, () => undefined);
    duty.follow(ledger, running.get(tank.id));
    return duty.at(now);
  };
  const progress = ({ tank: id, direction, opening }: Side, from: number) => {
    const tank = tanks.find((one) => one.id === id);
    const { time, figures } = (history && lastFigures(history, id, { from, to: now + 1 })) ?? {};
    const latest = tank && gaugingOf(tank, (name) => figures?.get(name));
    return opening && latest ? { moved: movedSince(tank, direction, opening, latest), asOf: time } : {};
  };
  return {
    tanks: tanks.map((tank) => ({ tank: tank.id, duty: dutyOf(tank) })),
    plans: [...new Set(running.values())].map((plan) => reportOf(plan, (side) => progress(side, whenOf(plan)))),
  };
}

/** Those of the last moment at which the tank had a level. */
function lastFigures(history: HistoryReader, tank: string, period: Period) {
  const quantities = new Map(history.series('tank', [tank]).map(({ id, quantity }) => [id, quantity as FigureName]));
  let moment = { time: Number.NaN, figures: new Map<FigureName | undefined, number | null>() };
  let last: typeof moment | undefined;
  for (const page of history.samples([...quantities.keys()], period)) {
    for (const { series, time, value } of page) {
      if (time !== moment.time) moment = { time, figures: new Map() };
      moment.figures.set(quantities.get(series), value);
      if (quantities.get(series) === 'level' && value !== null) last = moment;
    }
  }
  return last;
}

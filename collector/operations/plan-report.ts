import { whenOf } from '../ledger/entries.ts';
import type { Moved, Side, Target } from '../ledger/operation-entries.ts';
import { ifKnown, leftOf } from './gauging.ts';
import type { Plan } from './orders.ts';

export const PLAN_STATUSES = ['running', 'finished', 'cancelled'] as const;

export interface SideReport extends Omit<Side, 'opening'> {
  /** Absent if it is not known. */
  moved?: Moved;
  /** When the level was read, if not at the plan's end. */
  asOf?: number;
  /** The tank had no level at the start, so `moved` counts from its first. */
  isPartial?: true;
  /** A figure that `moved` rests on is uncertain, or the density is the last one known. */
  isUncertain?: true;
}

/** How far a plan has come, or how it ended. It is also the `details` of an `operation` fact. */
export interface PlanReport {
  batch: string;
  /** The entry that is its last form. */
  entry: string;
  who: string;
  status: (typeof PLAN_STATUSES)[number];
  start: number;
  end?: number;
  target: Target;
  override?: string;
  sides: [SideReport, ...SideReport[]];
  /** In the target's unit, and negative past it. */
  left?: number;
  /** At the present flow, so there is none while the level stands. */
  expectedEnd?: number;
}

export function reportOf(plan: Plan, progressOf: (side: Side) => Omit<SideReport, keyof Side>): PlanReport {
  const { batch, id: entry, who, target, override } = plan;
  const sideOf = (side: Side) => ({ tank: side.tank, direction: side.direction, ...progressOf(side) });
  const [own, ...others] = plan.sides;
  const sides: PlanReport['sides'] = [sideOf(own), ...others.map(sideOf)];
  const left = sides[0].moved && ifKnown(leftOf(target, own.direction, sides[0].moved));
  return { batch, entry, who, status: 'running', start: whenOf(plan), target, override, sides, left };
}

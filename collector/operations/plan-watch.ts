import { BUILT_IN } from '../alarms/built-in.ts';
import { amountIn, planName } from '../ledger/describe-operations.ts';
import type { Gauging } from '../ledger/operation-entries.ts';
import { patienceFor } from '../tanks/patience.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { HOUR, MINUTE } from '../time/duration.ts';
import { phrase } from '../words/phrase.ts';
import { CLOSE, closeVolume, ifKnown, leftOf, volumeLeft } from './gauging.ts';
import type { LatchedAlarms } from './latched-alarms.ts';
import type { Plan } from './orders.ts';
import { type PlanReport, reportOf } from './plan-report.ts';
import { PlanSide, type SideState } from './plan-side.ts';
import { type BalanceState, TransferBalance } from './transfer-balance.ts';

/** Of the planned amount. A level is also on target within `CLOSE`. */
const ON_TARGET = 0.005;

/** In times the warning's lead. */
const FAR_OFF = 3;

/** Plain JSON. */
export interface PlanState extends BalanceState {
  sides: (SideState & { tank: string })[];
  /** The entry whose target has been reached. Cooling does not undo that. */
  reached?: string;
}

export interface PlanParts {
  alarms: LatchedAlarms;
  tankOf(id: string): { tank: Tank; period: number } | undefined;
  changed(): void;
}

/** Follows one plan, and raises `target/<tank>` and `overshoot/<tank>`. */
export class PlanWatch {
  readonly state: PlanState;

  private readonly sides: PlanSide[];
  private readonly balance?: TransferBalance;
  private readonly patience: number;
  private expectedEnd?: number;

  constructor(
    readonly plan: Plan,
    private readonly parts: PlanParts,
    saved?: PlanState,
  ) {
    const { alarms, tankOf } = parts;
    const states = plan.sides.map(({ tank }) => saved?.sides.find((side) => side.tank === tank) ?? { tank });
    const isAlike = states.every((state, index) => state === saved?.sides[index]);
    this.state = { sides: states, reached: saved?.reached, from: isAlike ? saved?.from : undefined };
    this.sides = plan.sides.flatMap((side, index) => {
      const { tank } = tankOf(side.tank) ?? {};
      return tank ? new PlanSide(tank, side, states[index] ?? {}, alarms) : [];
    });
    const period = Math.max(...plan.sides.map(({ tank }) => tankOf(tank)?.period ?? 0));
    this.patience = patienceFor(period);
    const [giver, taker] = (['dispatch', 'receipt'] as const).map((direction) =>
      this.sides.find(({ side, tank }) => side.direction === direction && typeof tank.source === 'object'),
    );
    const options = { lineFill: plan.lineFill, period, patience: this.patience, alarms };
    this.balance = giver && taker && new TransferBalance(giver, taker, options, this.state);
  }

  get isReached(): boolean {
    return this.state.reached === this.plan.id;
  }

  /** Whether it is this plan's to judge an alarm. */
  owns(alarm: string): boolean {
    const { tank, sides } = this.plan;
    return [
      BUILT_IN.plan('target', tank),
      BUILT_IN.plan('overshoot', tank),
      ...sides.map((side) => BUILT_IN.plan('direction', side.tank)),
      ...sides.flatMap((side) =>
        this.balance && side.direction === 'dispatch' ? BUILT_IN.plan('imbalance', side.tank) : [],
      ),
    ].includes(alarm);
  }

  /** `now` is monotonic, and the same for both tanks. */
  observe(tank: string, update: Update, gauging: Gauging, time: number, now: number): void {
    const side = this.sides.find((one) => one.tank.id === tank);
    if (!side) return;
    if (!side.opening) this.parts.changed();
    side.observe(update, gauging, time);
    if (tank === this.plan.tank) this.judgeTarget(side, update, gauging, time);
    this.balance?.judge(time, now);
  }

  report(time: number): PlanReport {
    const report = reportOf(this.plan, ({ tank, opening }) => {
      const side = this.sides.find((one) => one.tank.id === tank);
      return { moved: side?.movedSince(), asOf: side?.state.latest?.time, ...(!opening && { isPartial: true }) };
    });
    const isFresh = Math.abs(time - (report.sides[0].asOf ?? 0)) <= this.patience;
    return { ...report, expectedEnd: isFresh ? this.expectedEnd : undefined };
  }

  private judgeTarget(side: PlanSide, { open, stoodFor }: Update, gauging: Gauging, time: number): void {
    const { plan, parts } = this;
    const { target, warnAhead } = plan;
    const { tank, flow } = side;
    const { direction } = side.side;
    const moved = side.movedSince();
    const left = moved ? leftOf(target, direction, moved) : Number.NaN;
    const timeLeft = (HOUR * volumeLeft(tank, target, direction, gauging, left)) / flow;
    this.expectedEnd = timeLeft > 0 ? ifKnown(timeLeft) && Math.round(time + timeLeft) : undefined;
    if (Number.isNaN(left)) return;
    const tolerance = this.toleranceAt(side, gauging);
    if (left <= tolerance && !this.isReached) {
      this.state.reached = plan.id;
      parts.changed();
    }

    const { alarms } = parts;
    const value = ifKnown(left);
    const ahead = () => phrase('target_ahead', planName(plan), amountIn(target.quantity, left));
    const warning = BUILT_IN.plan('target', tank.id);
    const warned = alarms.standing(warning);
    // A warning that stood far ahead, after a correction or at a slower flow, would not be given when it is due.
    const isFarOff = flow > 0 ? timeLeft > FAR_OFF * warnAhead : left > (warned?.value ?? 0) + 2 * tolerance;
    if (warned && !this.isReached && isFarOff) alarms.clear(warned, ahead(), time);
    else if (warned) alarms.uphold(warned);
    else if (this.isReached || timeLeft <= warnAhead) {
      const what =
        timeLeft > 0 && flow > 0
          ? phrase('target_near', planName(plan), Math.ceil(timeLeft / MINUTE))
          : phrase('target_reached', planName(plan));
      alarms.raise(warning, tank, what, { priority: 'medium', value, time });
    }

    const overshoot = BUILT_IN.plan('overshoot', tank.id);
    const passed = alarms.standing(overshoot);
    if (passed && left >= 0) alarms.clear(passed, ahead(), time);
    else if (passed) alarms.uphold(passed);
    // At rest, only warmth can take a level past its target.
    else if (left < -tolerance && (open || stoodFor === undefined)) {
      const what = phrase('target_passed', planName(plan), amountIn(target.quantity, -left));
      alarms.raise(overshoot, tank, what, { priority: 'high', value: ifKnown(-left), time });
    }
  }

  /** In the target's unit. */
  private toleranceAt({ tank }: PlanSide, gauging: Gauging): number {
    const { quantity, value } = this.plan.target;
    if (quantity === 'level') return CLOSE;
    const perM3 = quantity === 'mass' ? (gauging.mass ?? 0) / (gauging.volume ?? 0) : 1;
    return Math.max(ON_TARGET * value, closeVolume(tank, gauging) * perM3 || 0);
  }
}

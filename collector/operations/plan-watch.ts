import { BUILT_IN } from '../alarms/built-in.ts';
import { Threshold } from '../alarms/threshold.ts';
import { amountIn, planName } from '../ledger/describe-operations.ts';
import type { Gauging } from '../ledger/operation-entries.ts';
import { patienceFor } from '../tanks/patience.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { HOUR, MINUTE } from '../time/duration.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { CLOSE, closeVolume, ifKnown, leftOf, volumeLeft } from './gauging.ts';
import type { LatchedAlarms } from './latched-alarms.ts';
import type { Plan } from './orders.ts';
import { type PlanReport, reportOf } from './plan-report.ts';
import { PlanSide, type SideState } from './plan-side.ts';
import { type BalanceState, TransferBalance } from './transfer-balance.ts';

/** Of the planned amount. A level is also on target within `CLOSE`. */
const ON_TARGET = 0.005;

/** The waves that a filling leaves pass the target too: for so long, and by at most so many tolerances. */
const [WAVES_LAST, BEYOND_WAVES] = [MINUTE, 3];

/** In times the warning's lead. */
const FAR_OFF = 3;

/** Plain JSON. */
export interface PlanState extends BalanceState {
  sides: (SideState & { tank: string })[];
  /** The entry whose target has been reached. Cooling does not undo that. */
  reached?: string;
}

/** To the target: in its unit, and in ms at the present flow. Either is NaN if it is not known. */
interface Distance {
  left: number;
  timeLeft: number;
  tolerance: number;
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
  /** On the excess, in tolerances. */
  private readonly overshoot = new Threshold({ above: 1, deadband: 1, delay: WAVES_LAST, offDelay: WAVES_LAST });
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

  get isAtTarget(): boolean {
    return this.isReached && !this.parts.alarms.standing(BUILT_IN.plan('overshoot', this.plan.tank));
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
    const latest = side.observe(update, gauging, time);
    if (tank === this.plan.tank) this.judgeTarget(side, update, latest, time);
    this.balance?.judge(time, now);
  }

  report(time: number): PlanReport {
    const report = reportOf(this.plan, ({ tank, opening }) => {
      const side = this.sides.find((one) => one.tank.id === tank);
      const { time: asOf, isUncertain } = side?.state.latest ?? {};
      return { moved: side?.movedSince(), asOf, isUncertain, isPartial: opening ? undefined : true };
    });
    const isFresh = Math.abs(time - (report.sides[0].asOf ?? 0)) <= this.patience;
    return { ...report, expectedEnd: isFresh ? this.expectedEnd : undefined };
  }

  private judgeTarget(side: PlanSide, { open, stoodFor, now }: Update, gauging: Gauging, time: number): void {
    const { plan, parts } = this;
    const { tank, flow } = side;
    const { direction } = side.side;
    const moved = side.movedSince();
    const left = moved ? leftOf(plan.target, direction, moved) : Number.NaN;
    const timeLeft = (HOUR * volumeLeft(tank, plan.target, direction, gauging, left)) / flow;
    const tolerance = this.toleranceAt(side, gauging);
    this.expectedEnd = timeLeft > 0 && flow > 0 ? Math.round(time + timeLeft) : undefined;
    if (left <= tolerance && !this.isReached) {
      this.state.reached = plan.id;
      parts.changed();
    }
    this.judgeWarning(side, { left, timeLeft, tolerance }, time);

    const alarm = BUILT_IN.plan('overshoot', tank.id);
    const standing = parts.alarms.standing(alarm);
    // At rest, only warmth can take a level past its target.
    const mayBeMoving = open !== undefined || stoodFor === undefined;
    const excess = -left / tolerance;
    const finding = this.overshoot.judge({ value: excess, quality: 'good' }, now);
    if (standing && finding === 'normal') parts.alarms.clear(standing, this.toGo(left), time);
    else if (standing) parts.alarms.uphold(standing);
    else if (mayBeMoving && (finding === 'above' || excess > BEYOND_WAVES)) {
      const what = phrase('target_passed', planName(plan), amountIn(plan.target.quantity, -left));
      parts.alarms.raise(alarm, tank, what, { priority: 'high', value: ifKnown(-left), time });
    }
  }

  private judgeWarning({ tank, flow }: PlanSide, { left, timeLeft, tolerance }: Distance, time: number): void {
    const { plan, isReached } = this;
    const { alarms } = this.parts;
    const alarm = BUILT_IN.plan('target', tank.id);
    const standing = alarms.standing(alarm);
    if (standing) {
      // A warning that stood far ahead, after a correction or at a slower flow, would not be given when it is due.
      const isFarOff = flow > 0 ? timeLeft > FAR_OFF * plan.warnAhead : left > (standing.value ?? 0) + 2 * tolerance;
      if (isFarOff && !isReached) alarms.clear(standing, this.toGo(left), time);
      else alarms.uphold(standing);
      return;
    }
    const warn = (what: Phrase) => alarms.raise(alarm, tank, what, { priority: 'medium', value: ifKnown(left), time });
    if (isReached) warn(phrase('target_reached', planName(plan)));
    else if (timeLeft <= plan.warnAhead) warn(phrase('target_near', planName(plan), Math.ceil(timeLeft / MINUTE)));
    else if (flow > 0 && Number.isNaN(left)) warn(phrase('target_unmeasured', planName(plan)));
  }

  private toGo(left: number): Phrase {
    return phrase('target_ahead', planName(this.plan), amountIn(this.plan.target.quantity, left));
  }

  /** In the target's unit. */
  private toleranceAt({ tank }: PlanSide, gauging: Gauging): number {
    const { quantity, value } = this.plan.target;
    if (quantity === 'level') return CLOSE;
    const perM3 = quantity === 'mass' ? (gauging.mass ?? 0) / (gauging.volume ?? 0) : 1;
    return Math.max(ON_TARGET * value, closeVolume(tank, gauging) * perM3 || 0);
  }
}

import { BUILT_IN } from '../alarms/built-in.ts';
import { Threshold } from '../alarms/threshold.ts';
import { amountIn } from '../ledger/describe-operations.ts';
import type { Gauging } from '../ledger/operation-entries.ts';
import { HOUR, MINUTE } from '../time/duration.ts';
import { phrase } from '../words/phrase.ts';
import { closeVolume } from './gauging.ts';
import type { LatchedAlarms } from './latched-alarms.ts';
import type { PlanSide } from './plan-side.ts';

/** Of the amount, for the errors of two tables. */
const TABLES_DIFFER = 0.01;
/** Without temperatures: of the amount, for tanks 20 °C apart, and of both stocks, for 1 °C during the transfer. */
const UNCORRECTED = { amount: 0.02, stock: 0.001 };
/** Unless the plan says what it holds, the line takes this long to fill. */
const LINE_FILLS_IN = 2 * MINUTE;

export interface BalanceState {
  /** The gaugings that the comparison counts from, the giver's first. */
  from?: [Gauging, Gauging];
}

/** Raises `imbalance/<tank>` when what one tank gives is not what the other takes. */
export class TransferBalance {
  /** On the difference as a share of what is allowed. */
  private readonly threshold = new Threshold({ above: 1, deadband: 0.5, delay: MINUTE });

  /** `period` is the longer of the two between polls, and `patience` the longest that either may be silent. */
  constructor(
    private readonly giver: PlanSide,
    private readonly taker: PlanSide,
    private readonly options: { lineFill?: number; period: number; patience: number; alarms: LatchedAlarms },
    private readonly state: BalanceState,
  ) {}

  /** `now` is monotonic. */
  judge(time: number, now: number): void {
    const { giver, taker, state } = this;
    const { lineFill, period, patience, alarms } = this.options;
    const [one, other] = [giver.state.latest, taker.state.latest];
    if (!one || !other || Math.abs(one.time - other.time) > patience) return;
    const { opening: first } = giver.side;
    const { opening: second } = taker.side;
    const from = first && second ? [first, second] : state.from;
    if (!from) state.from = [one, other];
    const [gave, took] = [giver.movedSince(from?.[0] ?? one), taker.movedSince(from?.[1] ?? other)];
    const isCorrected = gave?.standardVolume !== undefined && took?.standardVolume !== undefined;
    const [given, taken] = isCorrected ? [gave.standardVolume, took.standardVolume] : [gave?.volume, took?.volume];
    if (given === undefined || taken === undefined) return;

    const amount = Math.max(Math.abs(given), Math.abs(taken));
    const flow = Math.max(giver.flow, taker.flow, giver.state.fastest ?? 0, taker.state.fastest ?? 0) / HOUR;
    const stocks = (one.volume ?? 0) + (other.volume ?? 0);
    const allowed =
      TABLES_DIFFER * amount +
      (closeVolume(giver.tank, one) + closeVolume(taker.tank, other)) / 2 +
      (lineFill ?? flow * LINE_FILLS_IN) +
      // The two levels were read at different moments, at the start as they are now.
      flow * (period + Math.abs(one.time - other.time)) +
      (isCorrected ? 0 : UNCORRECTED.amount * amount + UNCORRECTED.stock * stocks);
    const finding = this.threshold.judge({ value: Math.abs(given - taken) / allowed, quality: 'good' }, now);

    const alarm = BUILT_IN.plan('imbalance', giver.tank.id);
    const standing = alarms.standing(alarm);
    const compared = () =>
      phrase('sides_compared', !standing, amountIn('volume', given), taker.tank.id, amountIn('volume', taken));
    if (standing && finding === 'normal') alarms.clear(standing, compared(), time);
    else if (standing) alarms.uphold(standing);
    else if (finding === 'above') {
      const tanks = [giver.tank.id, taker.tank.id];
      alarms.raise(alarm, giver.tank, compared(), { priority: 'high', tanks, value: given - taken, time });
    }
  }
}

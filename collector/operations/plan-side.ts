import { BUILT_IN } from '../alarms/built-in.ts';
import { amountIn } from '../ledger/describe-operations.ts';
import type { Gauging, Moved, Side } from '../ledger/operation-entries.ts';
import { withTableOf } from '../tanks/tables-in-force.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { HOUR, MINUTE } from '../time/duration.ts';
import { phrase } from '../words/phrase.ts';
import { closeVolume, ifKnown, movedSince, SIGNS } from './gauging.ts';
import type { LatchedAlarms } from './latched-alarms.ts';
import { Pace } from './pace.ts';

/** mm by which a level must go back on itself to have turned. */
const TURNED = 15;
/** The same where no movement is followed, so that cooling cannot be told from one. */
const TURNED_UNFOLLOWED = 50;

/** Plain JSON. */
export interface SideState {
  /** The first gauging, for a plan that has no opening. */
  first?: Gauging;
  latest?: Gauging & { time: number; isUncertain?: true };
  /** The furthest level the planned way or, while its alarm stands, the other. */
  furthest?: number;
  /** m³/h: the greatest mean flow so far. */
  fastest?: number;
}

/** Follows one tank through a plan, and raises `direction/<tank>`. */
export class PlanSide {
  /** m³/h the planned way, or 0 while it does not move so. */
  flow = 0;

  private readonly pace = new Pace();

  constructor(
    public tank: Tank,
    readonly side: Side,
    readonly state: SideState,
    private readonly alarms: LatchedAlarms,
  ) {}

  get opening(): Gauging | undefined {
    return this.side.opening ?? this.state.first;
  }

  movedSince(opening = this.opening): Moved | undefined {
    const { latest } = this.state;
    return opening && latest && movedSince(this.tank, this.side.direction, opening, latest);
  }

  /** Returns the gauging as it counts: while the density is lost, the last one stands in. */
  observe(update: Update, gauging: Gauging, time: number): Gauging {
    this.tank = withTableOf(update.tank, this.tank);
    const { state, side } = this;
    const { open, stoodFor, figures } = update;
    if (!side.opening) state.first ??= gauging;
    const { mass = Number.NaN, volume = Number.NaN } = state.latest ?? side.opening ?? {};
    const heldMass = gauging.mass === undefined ? ifKnown(((gauging.volume ?? Number.NaN) * mass) / volume) : undefined;
    const isDoubted = [figures.level, figures.volume, figures.mass].some((one) => one?.quality === 'uncertain');
    const isUncertain = isDoubted || heldMass !== undefined || undefined;
    state.latest = { ...gauging, mass: gauging.mass ?? heldMass, time, isUncertain };
    const isAsPlanned = open?.kind === side.direction;
    // The first few millimetres may be a float that slips, and give no flow to go by.
    const isUnderWay = isAsPlanned && stoodFor === 0 && open.volume >= 2 * closeVolume(this.tank, gauging);
    const sign = SIGNS[side.direction];
    const measured = isUnderWay ? Math.abs(open.flow) : 0;
    this.flow = this.pace.check(measured, sign * gauging.level, sign * (gauging.volume ?? Number.NaN), update.now);
    if (isAsPlanned && open.end - open.start >= MINUTE)
      state.fastest = Math.max(state.fastest ?? 0, (HOUR * open.volume) / (open.end - open.start));
    this.judgeDirection(update, gauging.level, time);
    return state.latest;
  }

  private judgeDirection({ open, stoodFor }: Update, level: number, time: number): void {
    const { state, alarms, tank } = this;
    const { direction } = this.side;
    const alarm = BUILT_IN.plan('direction', tank.id);
    const standing = alarms.standing(alarm);
    state.furthest ??= this.opening?.level ?? level;
    const heading = standing ? -SIGNS[direction] : SIGNS[direction];
    const back = heading * (state.furthest - level);
    const hasTurned =
      stoodFor === undefined ? back > TURNED_UNFOLLOWED : back > TURNED && open && SIGNS[open.kind] !== heading;
    if (back < 0 || hasTurned) state.furthest = level;
    if (standing && hasTurned) alarms.clear(standing, phrase('right_direction'), time);
    else if (standing) alarms.uphold(standing);
    else if (hasTurned) {
      const what = phrase('wrong_direction', direction, amountIn('level', back));
      alarms.raise(alarm, tank, what, { priority: 'high', value: level, time });
    }
  }
}

import type { Adjustment, Measured } from '../records/accounts.ts';
import { type Amount, derive, doubted, type Figures } from '../records/figures.ts';
import type { Leak } from '../records/leak-tests.ts';
import type { Movement } from '../records/tank-records.ts';
import { type Moment, SteadyTime } from '../time/steady-time.ts';
import { phrase } from '../words/phrase.ts';
import { contentsOf, type Inputs } from './contents.ts';
import { LeakTest, type LeakTestState } from './leak-test.ts';
import { LEAST_MOVEMENT } from './motion/step.ts';
import { type MotionState, type OpenMovement, TankMotion } from './motion/tank-motion.ts';
import { Reckoning, type ReckoningState } from './reckoning.ts';
import { fullDisplacement, isInCriticalZone, lacksRoofDensity, volumeByLevel } from './roof.ts';
import { isStandIn } from './stand-ins.ts';
import { TableClock, tankAt } from './tables-in-force.ts';
import type { Tank } from './tank.ts';
import { levelRange, volumeAt } from './volume-curve.ts';

export interface TrackerState extends MotionState {
  /** The product's volume less the curve's, as last known; and whether it is standing in for the one of now. */
  held?: { difference: number; isInUse: boolean };
  reckoning?: ReckoningState;
  leakTest?: LeakTestState;
  /** The time that its table was last chosen by, if its tables have dates. */
  tableTime?: number;
}

export interface Update {
  /** With the product and the table that the figures rest on. */
  tank: Tank;
  figures: Figures;
  /** Monotonic, across workers. */
  now: number;
  /** The movement in progress. Neither this nor `stoodFor` is given while the tank's volume cannot be followed. */
  open?: OpenMovement;
  /** ms since the level last moved, or was first seen. It is 0 while a movement keeps its pace, however slow. */
  stoodFor?: number;
  /** One that a change of product has ended names the product that it was of. */
  finished: (Movement & { product?: string })[];
  adjustments: readonly Adjustment[];
  leak: Leak;
  /** It has begun to move, come to rest or changed its direction. */
  hasTurned: boolean;
}

const DIRECTIONS = { receipt: 1, rest: 0, dispatch: -1 };
/** Over a shorter rise, the instrument's own volume is too coarse to give the tank's cross-section. */
const SLOPE_OVER = 20;
const TURNING = phrase('about', phrase('quantity', 'flow'), phrase('direction_changed'));
/** m³. A smaller change in what the level alone does not tell is rounding. */
const SAME_VOLUME = 0.001;

/** Follows one tank through time: its contents at each level, and from those its flow, movements and leaks. */
export class TankTracker {
  readonly leakTest: LeakTest;
  private motion: TankMotion;
  private held: TrackerState['held'];
  private readonly reckoning: Reckoning;
  private readonly steadyTime = new SteadyTime();
  private readonly tableClock: TableClock;
  private readonly tableSteadyTime = new SteadyTime();
  /** mm by which the level may go without a movement, while a roof that is partly afloat has it in a narrow ring. */
  private roofPlay?: number;
  private direction: keyof typeof DIRECTIONS = 'rest';
  private slope?: { level: number; volume: number; perMm: number };

  constructor(
    /** With the product in force. */
    public tank: Tank,
    private readonly every: number,
    saved?: TrackerState,
  ) {
    this.motion = this.motionFrom(saved);
    this.held = (tank.curve ?? tank.datedTables) && saved?.held;
    this.tableClock = new TableClock(saved?.tableTime);
    this.reckoning = new Reckoning(saved?.reckoning);
    this.leakTest = new LeakTest(tank, () => this.motion.leaks, saved?.leakTest);
  }

  get state(): TrackerState {
    const { last, tracked, noise, leak } = this.motion.state;
    return {
      last,
      tracked,
      noise,
      leak,
      held: this.held,
      reckoning: this.reckoning.state,
      leakTest: this.leakTest.state,
      tableTime: this.tableClock.last,
    };
  }

  /** Takes up the table of this moment. To be called before its inputs are gathered. */
  followTables(moment: Moment): void {
    if (!this.tank.datedTables) return;
    this.tank = tankAt(this.tank, this.tableClock.read(moment.time, this.tableSteadyTime.advance(moment)));
  }

  update(inputs: Inputs, moment: Moment): Update {
    const now = this.steadyTime.advance(moment);
    const figures = contentsOf(this.tank, inputs);
    const { volume } = figures;
    const sign = DIRECTIONS[this.direction] || this.motion.leaning;
    const adjustments = this.reckoning.adjust(this.tank, inputs, figures, moment.time, sign);
    const ended: Update['finished'] = [];
    for (const adjustment of adjustments) ended.push(...this.carryOver(adjustment));
    const { verdict } = this.motion.leaks.state;
    const still: Update = {
      tank: this.tank,
      figures,
      now,
      finished: ended,
      adjustments,
      leak: verdict,
      hasTurned: false,
    };
    // A dip by hand is too rare to show a flow.
    if (!volume || typeof this.tank.source !== 'object') return still;
    const level = isStandIn(inputs.level) ? null : inputs.level.value;
    const followed = level === null ? undefined : this.volumeToFollow(level, volume);
    if (level === null || followed === undefined) {
      const blind = derive([volume], (m3) => (level === null && inputs.level.cause) || m3);
      const { highLevel, limits } = this.tank;
      Object.assign(figures, { flow: blind, moving: blind, time_to_empty: blind });
      if (highLevel) figures.time_to_high = blind;
      if (limits?.HH) figures.time_to_hh = blind;
      return still;
    }
    const isByLevel = this.held?.isInUse;
    const perMm = this.perMm(level, followed);
    const ifSure = (amount?: Amount) =>
      !isByLevel && amount?.quality === 'good' ? (amount.value ?? undefined) : undefined;
    const mass = ifSure(figures.mass);
    const roof = isInCriticalZone(this.tank, level) ? this.tank.roof : undefined;
    this.roofPlay = roof && this.direction === 'rest' ? fullDisplacement(roof) / perMm : undefined;
    const { flow, direction, open, stoodFor, finished, leak } = this.motion.observe({
      time: moment.time,
      now,
      every: moment.every,
      volume: followed,
      perMm,
      isByLevel: isByLevel || roof !== undefined,
      standardVolume: ifSure(figures.volume_15),
      mass: mass && mass * this.reckoning.steadying,
      temperature: ifSure(figures.temperature),
    });
    if (ended.length > 0) finished.unshift(...ended);
    const hasTurned = direction !== this.direction;
    this.direction = direction;
    // A trace of water makes the volume uncertain, but not its change.
    const source = isByLevel || volume.cause?.code === 'water_trace' ? inputs.level : volume;
    figures.moving = derive([source], () => DIRECTIONS[direction]);
    // The flow is a mean over some time, so it turns later than the level.
    const basis = (flow ?? 0) * DIRECTIONS[direction] < 0 ? doubted(source, TURNING) : source;
    if (flow !== undefined) Object.assign(figures, this.forecast(basis, volume, level, flow, perMm, open));
    return { tank: this.tank, figures, now, open, stoodFor, finished, adjustments, leak, hasTurned };
  }

  finish(): Movement[] {
    return this.motion.finish();
  }

  /** Keeps an adjustment out of the movements. Returns those that it ends, as no movement is of two products. */
  private carryOver({ kind, before, after, formerProduct }: Adjustment): Update['finished'] {
    if (kind === 'sediment') return [];
    const ended = kind === 'product' ? this.motion.cut() : [];
    const amountsIn = ({ volume = 0, volume_15, mass }: Measured) => ({ volume, standardVolume: volume_15, mass });
    if (before.volume === undefined || after.volume === undefined) this.forgetVolume();
    else this.motion.rebase(amountsIn(before), amountsIn(after));
    if ((kind === 'table' || this.tank.roof) && this.held) this.held.difference = this.reckoning.beyondLevel(this.tank);
    return ended.map((movement) => ({ ...movement, product: formerProduct }));
  }

  private motionFrom(state?: MotionState): TankMotion {
    const { leakRate, leastMovement } = this.tank;
    const least = () =>
      this.roofPlay && this.roofPlay > (leastMovement ?? LEAST_MOVEMENT) ? this.roofPlay : leastMovement;
    const options = {
      every: this.every,
      leakRate,
      get leastMovement() {
        return least();
      },
    };
    return new TankMotion(options, state);
  }

  /**
   * While the water, the shell's temperature or the density under a roof is unknown, the level still shows the flow, so
   * what they last added to the volume is held. It is let go only at rest, and the change is then no movement.
   */
  private volumeToFollow(level: number, amount: Amount): number | undefined {
    const volume = lacksRoofDensity(amount) ? null : amount.value;
    const byCurve = volumeByLevel(this.tank, level);
    if (byCurve === undefined) return volume ?? undefined;
    const { held } = this;
    if (volume === null || (held?.isInUse && this.direction !== 'rest')) {
      // A volume that an earlier release followed cannot be carried on from the curve's.
      if (!held) this.forgetVolume();
      this.held = { difference: held?.difference ?? 0, isInUse: true };
      return byCurve + this.held.difference;
    }
    if (held?.isInUse && Math.abs(volume - byCurve - held.difference) > SAME_VOLUME) this.forgetVolume();
    this.held = { difference: volume - byCurve, isInUse: false };
    return volume;
  }

  private forgetVolume(): void {
    this.motion.leaks.restate();
    this.motion = this.motionFrom({ ...this.motion.state, tracked: undefined });
  }

  /** A tank that is not heading for a limit has no time to it, and nor has one whose flow is not yet known well. */
  private forecast(
    basis: Amount,
    volume: Amount,
    level: number,
    flow: number,
    perMm: number,
    open?: OpenMovement,
  ): Figures {
    const { curve, highLevel, limits } = this.tank;
    const steady = open && !open.isRough && open.flow * flow > 0 ? open.flow : 0;
    const minutesFor = (m3: number) => (60 * Math.max(0, m3)) / Math.abs(steady);
    const roomUpTo = (mark: number) =>
      curve ? (volumeAt(curve, mark) ?? Number.NaN) - (volumeAt(curve, level) ?? Number.NaN) : (mark - level) * perMm;
    const minutesTo = (mark?: number) =>
      steady > 0 && mark ? derive([basis], () => minutesFor(roomUpTo(mark))) : undefined;
    return {
      flow: derive([basis], () => flow),
      time_to_empty: steady < 0 ? derive([volume, basis], minutesFor) : undefined,
      time_to_high: minutesTo(highLevel),
      time_to_hh: minutesTo(limits?.HH),
    };
  }

  /** The volume in one millimetre at this level. */
  private perMm(level: number, volume: number): number {
    const { curve } = this.tank;
    if (curve) {
      const [lowest, highest] = levelRange(curve);
      const [below, above] = [Math.max(lowest, level - SLOPE_OVER / 2), Math.min(highest, level + SLOPE_OVER / 2)];
      return Math.max(1e-6, ((volumeAt(curve, above) ?? 0) - (volumeAt(curve, below) ?? 0)) / (above - below));
    }
    const { slope } = this;
    if (slope && Math.abs(level - slope.level) < SLOPE_OVER) return slope.perMm;
    const perMm = slope ? (volume - slope.volume) / (level - slope.level) : volume / Math.max(level, SLOPE_OVER);
    this.slope = { level, volume, perMm: Math.max(1e-6, perMm > 0 ? perMm : (slope?.perMm ?? 0)) };
    return this.slope.perMm;
  }
}

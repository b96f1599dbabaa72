import { type Amount, derive, doubted, type Figures, unknown } from '../records/figures.ts';
import type { Movement } from '../records/tank-records.ts';
import { type Moment, SteadyTime } from '../time/steady-time.ts';
import { contentsOf, type Inputs } from './contents.ts';
import { type Leak, type MotionState, TankMotion } from './motion/tank-motion.ts';
import type { Tank } from './tank.ts';
import { levelRange, volumeAt } from './volume-curve.ts';

export interface Update {
  figures: Figures;
  /** Monotonic, across workers. */
  now: number;
  finished: Movement[];
  leak: Leak;
  /** The motion's state has changed in a way that a crash must not undo. */
  mustSave: boolean;
}

const DIRECTIONS = { receipt: 1, rest: 0, dispatch: -1 };
/** Over a shorter rise, the instrument's own volume is too coarse to give the tank's cross-section. */
const SLOPE_OVER = 20;
const LEAK_UNKNOWN: Leak = { state: 'unknown' };

/** Follows one tank through time: its contents at each level, and from those its flow, movements and leaks. */
export class TankTracker {
  private readonly motion: TankMotion;
  private readonly steadyTime = new SteadyTime();
  private direction: keyof typeof DIRECTIONS = 'rest';
  private slope?: { level: number; volume: number; perMm: number };

  constructor(
    readonly tank: Tank,
    every: number,
    saved?: MotionState,
  ) {
    this.motion = new TankMotion({ every, leakRate: tank.leakRate, leastMovement: tank.leastMovement }, saved);
  }

  get state(): MotionState {
    return this.motion.state;
  }

  update(inputs: Inputs, moment: Moment): Update {
    const now = this.steadyTime.advance(moment);
    const figures = contentsOf(this.tank, inputs);
    const still = { figures, now, finished: [], leak: LEAK_UNKNOWN, mustSave: false };
    const { volume } = figures;
    // A dip by hand is too rare to show a flow.
    if (!volume || typeof this.tank.source !== 'object') return still;
    const level = inputs.level.value;
    if (volume.value === null || level === null) {
      const blind = unknown(volume.reason ?? '');
      return {
        ...still,
        figures: {
          ...figures,
          flow: blind,
          moving: blind,
          time_to_empty: blind,
          ...(this.tank.highLevel && { time_to_high: blind }),
          ...(this.tank.limits?.HH && { time_to_hh: blind }),
        },
      };
    }
    const perMm = this.perMm(level, volume.value);
    const ifGood = (amount?: Amount) => (amount?.quality === 'good' ? (amount.value ?? undefined) : undefined);
    const stock = {
      standardVolume: ifGood(figures.volume_15),
      mass: ifGood(figures.mass),
      temperature: ifGood(figures.temperature),
    };
    const { flow, direction, finished, leak } = this.motion.observe({
      time: moment.time,
      now,
      volume: volume.value,
      perMm,
      ...stock,
    });
    const mustSave = direction !== this.direction || finished.length > 0;
    this.direction = direction;
    const moving = derive([volume], () => DIRECTIONS[direction]);
    // The flow is a mean over some time, so it turns later than the level.
    const basis =
      (flow ?? 0) * DIRECTIONS[direction] < 0 ? doubted(volume, 'flow: the direction has just changed') : volume;
    return {
      figures: { ...figures, moving, ...(flow !== undefined && this.forecast(basis, level, flow, perMm)) },
      now,
      finished,
      leak,
      mustSave,
    };
  }

  /** A tank that is not heading for a limit has no time to it. */
  private forecast(volume: Amount, level: number, flow: number, perMm: number): Figures {
    const { curve, highLevel, limits } = this.tank;
    const minutesFor = (m3: (product: number) => number) =>
      derive([volume], (product) => (60 * Math.max(0, m3(product))) / Math.abs(flow));
    const roomUpTo = (mark: number) =>
      curve ? (volumeAt(curve, mark) ?? Number.NaN) - (volumeAt(curve, level) ?? Number.NaN) : (mark - level) * perMm;
    const minutesTo = (mark?: number) => (flow > 0 && mark ? minutesFor(() => roomUpTo(mark)) : undefined);
    return {
      flow: derive([volume], () => flow),
      time_to_empty: flow < 0 ? minutesFor(Number) : undefined,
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

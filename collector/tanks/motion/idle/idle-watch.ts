import { HOUR, MINUTE } from '../../../time/duration.ts';
import { EchoGate } from '../echo-gate.ts';
import { LEAST_MOVEMENT } from '../step.ts';
import { type ClockState, TankClock } from '../tank-clock.ts';
import { type Creep, followCreeps, startCreeps } from './creep-test.ts';
import type { Finding, Height } from './finding.ts';
import { type GaugeHabits, maySlip, noiseOf, RampTest, unknownHabits } from './ramp-test.ts';
import { breathBetween, type Spell, type Swelling } from './swelling.ts';
import { TrendTest } from './trend-test.ts';

const SPELL = 2 * MINUTE;
/** After a movement: the time for valves to shut and lines to drain, and for waves and foam to die down. */
const [RUN_ON, SETTLING_TIME] = [MINUTE, 10 * MINUTE];
/** In least movements: how far the level may go while it settles, and how far a ramp must go. */
const [SETTLING, LEAST_RAMP] = [5, 0.3];
/** How many times as far a kink must go if it may be made of slips. */
const ROUGH_KINK = 1.25;
/** The level's means over these tell whether it is moving, and how much of the stock is new. */
const [RECENT, MIXING_TIME] = [2 * MINUTE, 6 * HOUR];
/** A smaller share of new stock does not matter. */
const MIXED = 0.02;

/** One poll of a usable level. The times are as a `Stock` has them. */
export interface Poll {
  time: number;
  now: number;
  level: number;
  /** Given only while the tank is idle, with the wall time from which it is known to have been so. */
  idle?: { since: number; temperature?: number; swelling: Swelling };
}

/** Plain JSON. */
export interface IdleState {
  clock?: ClockState;
  /** The level's means over the last minutes and hours, and when it last moved fast enough to make waves. */
  course?: Height & { recent: number; mixed: number; stirredAt?: number };
  habits?: GaugeHabits;
  /** While the tank is idle. */
  vigil?: {
    since: number;
    settlesAt: number;
    from?: Height;
    spell?: Spell;
    stoodAt: number;
    warming: number;
    creeps: Creep[];
  };
}

type Point = Height & Pick<Poll, 'idle'>;
type Course = NonNullable<IdleState['course']>;
type Vigil = NonNullable<IdleState['vigil']>;

const unmixedShare = ({ level, mixed }: Course) => (level > 0 ? 1 - Math.max(0, mixed) / level : 0);
const settledAt = ({ stirredAt = Number.NEGATIVE_INFINITY }: Course) => stirredAt + SETTLING_TIME;

/**
 * Finds any movement of a tank that should stand. It needs only the level, so no table, density or water float can
 * blind it or set it off; a thermometer makes it keener.
 */
export class IdleWatch {
  private readonly clock: TankClock;
  private readonly gate: EchoGate<Point>;
  private course: IdleState['course'];
  private habits: IdleState['habits'];
  private vigil: IdleState['vigil'];
  /** These hold only the last polls and hours, so they begin again with the process. */
  private tests?: { ramp: RampTest; trend: TrendTest };
  private sums?: Required<Spell> & { since: number; count: number };
  private finding?: Finding;
  private readonly least: number;

  /** `every` is the poll period in ms, and `leastMovement` is in mm. */
  constructor({ every, leastMovement }: { every: number; leastMovement?: number }, saved?: IdleState) {
    const { clock, course, habits, vigil } = structuredClone(saved) ?? {};
    this.clock = new TankClock(every, clock);
    this.gate = new EchoGate<Point>(
      (from, to) => to.level - from.level,
      (point) => this.follow(point),
      course && { at: course.at, level: course.level },
    );
    this.course = course;
    this.habits = habits;
    this.vigil = vigil;
    this.least = leastMovement ?? LEAST_MOVEMENT;
  }

  /** Not a copy: it changes with the next poll. Undefined while there is nothing that is worth saving. */
  get state(): IdleState | undefined {
    const { course, habits, vigil } = this;
    const isCalm = !course || (unmixedShare(course) < MIXED && settledAt(course) < course.at);
    if (isCalm && !habits && !vigil) return undefined;
    return { clock: this.clock.last, course, habits, vigil };
  }

  /** The last level that was no false echo. */
  get level(): number | undefined {
    return this.course?.level;
  }

  /** A movement that goes on is found again and again. */
  observe({ time, now, level, idle }: Poll): Finding | undefined {
    if (idle && idle.since > (this.clock.last?.time ?? 0)) this.interrupt();
    const at = this.clock.advance(time, now);
    this.finding = undefined;
    if (at !== undefined) this.gate.pass({ at, level, idle }, this.habits ? noiseOf(this.habits) : 1);
    return idle && this.finding;
  }

  private interrupt(): void {
    this.vigil = undefined;
    this.tests = undefined;
    this.sums = undefined;
  }

  private follow(point: Point): void {
    const { at, level, idle } = point;
    this.course ??= { at, level, recent: level, mixed: level };
    const { course } = this;
    const elapsed = at - course.at;
    course.recent += (level - course.recent) * (elapsed / (elapsed + RECENT));
    course.mixed = Math.min(level, course.mixed + (level - course.mixed) * (elapsed / (elapsed + MIXING_TIME)));
    course.at = at;
    course.level = level;
    if (!this.vigil && Math.abs(level - course.recent) > this.least) course.stirredAt = at;
    if (!idle) {
      this.interrupt();
      return;
    }
    this.vigil ??= {
      since: at,
      settlesAt: Math.max(at, settledAt(course)),
      stoodAt: level,
      warming: 0,
      creeps: startCreeps(level),
    };
    const unmixed = unmixedShare(course);
    const finding = this.whileSettling(this.vigil, point) ?? this.onceSettled(this.vigil, point, idle, unmixed);
    if (!finding) return;
    this.finding = finding;
    this.tests = undefined;
    this.vigil.creeps = startCreeps(level);
  }

  private whileSettling(vigil: Vigil, { at, level }: Height): Finding | undefined {
    const { from, since, settlesAt } = vigil;
    const hasMoved = from && Math.abs(level - from.level) > SETTLING * this.least;
    if (at >= settlesAt) vigil.from = undefined;
    else if (!from || hasMoved || at - since <= RUN_ON) vigil.from = { at, level };
    return hasMoved && at - since > RUN_ON ? { rise: level - from.level, took: at - from.at } : undefined;
  }

  private onceSettled(vigil: Vigil, point: Point, idle: Required<Poll>['idle'], unmixed: number): Finding | undefined {
    if (point.at < vigil.settlesAt) return undefined;
    this.habits ??= unknownHabits();
    const { habits, least } = this;
    this.tests ??= { ramp: new RampTest(habits), trend: new TrendTest() };
    const fast = this.tests.ramp.take(point, LEAST_RAMP * least);
    const [before, spell] = [vigil.spell, this.addToSpell(point, idle.temperature)];
    vigil.spell = spell ?? before;
    if (fast || !before || !spell) return fast;

    const isRough = maySlip(habits, spell.at);
    const past = { warming: vigil.warming, unmixed, idleFor: spell.at - vigil.settlesAt, isRough };
    const { expected, doubts, turn, warming } = breathBetween(before, spell, idle.swelling, past);
    vigil.warming = warming;
    const { level } = spell;
    const step = { rise: level - before.level - expected, took: spell.at - before.at };
    const noise = noiseOf(habits);
    const floor = least + 2.5 * (noise - 0.4);
    const creep = followCreeps(vigil.creeps, level, step, doubts, floor);
    const isCorrected = spell.temperature !== undefined;
    const leeway = { turn, noise, least: isRough ? ROUGH_KINK * floor : floor, isCorrected };
    const kink = this.tests.trend.take(step, level, leeway);
    // A float that is stuck also departs from what the thermometer expects, so the level itself must have moved.
    const stir = 0.5 + 3 * noise;
    const hasStirred = Math.abs(level - vigil.stoodAt) > stir;
    if (hasStirred) vigil.stoodAt = level;
    if (creep && (hasStirred || Math.sign(creep.rise) * (level - creep.from) > stir))
      return { rise: creep.rise, took: creep.took };
    return kink;
  }

  /** Gives the spell that this point completes. One that a gap cuts short is dropped. */
  private addToSpell({ at, level }: Height, temperature = Number.NaN): Spell | undefined {
    const isAfterGap = this.sums && at - this.sums.since > 2 * SPELL;
    if (!this.sums || (isAfterGap && this.sums.count > 1))
      this.sums = { since: at, count: 0, at: 0, level: 0, temperature: 0 };
    const { sums } = this;
    sums.count += 1;
    sums.at += at;
    sums.level += level;
    sums.temperature += temperature;
    if (at - sums.since < SPELL) return undefined;
    this.sums = undefined;
    const { count } = sums;
    const warmth = Number.isNaN(sums.temperature) ? undefined : sums.temperature / count;
    return { at: sums.at / count, level: sums.level / count, temperature: warmth };
  }
}

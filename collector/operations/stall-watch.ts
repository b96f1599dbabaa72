import { BUILT_IN } from '../alarms/built-in.ts';
import { MOVED_ON, RUN_DOWN } from '../alarms/overfill-forecast.ts';
import { amountIn } from '../ledger/describe-operations.ts';
import { type Entry, whenOf } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { Gauging, Side } from '../ledger/operation-entries.ts';
import type { AlarmEvent } from '../records/alarm-changes.ts';
import { toDigits } from '../records/digits.ts';
import type { OpenMovement } from '../tanks/motion/tank-motion.ts';
import { limitsInForce } from '../tanks/moved-limits.ts';
import { withTableOf } from '../tanks/tables-in-force.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { levelRange } from '../tanks/volume-curve.ts';
import { HOUR, MINUTE, SECOND } from '../time/duration.ts';
import { phrase } from '../words/phrase.ts';
import { CLOSE, closeVolume, ifKnown, levelAfter, SIGNS, volumeUpTo } from './gauging.ts';
import type { LatchedAlarms } from './latched-alarms.ts';

/** A shorter rise is a jump of the gauge, and says nothing of a flow. */
const SHORTEST_FILLING = MINUTE;
const LONGEST_STAND = { limit: 30 * SECOND, pump: 2 * MINUTE, plan: 2 * MINUTE };
/** mm. A level that has not gained the first while its flow should have lifted it by the second, stands. */
const [LEAST_GAIN, CLEAR_OF_RIPPLE] = [3, 15];
const LONGEST_PATIENCE = 15 * MINUTE;
/** Without `timeToHH`, a filling is near the top within both this time and this share of the height. */
const NEAR = { time: 15 * MINUTE, height: 0.9 };
/** As far beyond `timeToHH` as that alarm may still stand. */
const BEYOND_TIME_TO_HH = 1.2;
/** Above H, only a level that creeps is not near the top. */
const NEAR_ABOVE_H = 4 * HOUR;
const FORGOTTEN_AFTER = HOUR;

type Cause = keyof typeof LONGEST_STAND;

/** The latest flow whose stop may matter. Plain JSON. */
export interface Run {
  /** m³/h, positive when filling. It is 0 while a plan waits for its start. */
  flow: number;
  /** Where the level was last seen, and the volume there. */
  at: Gauging;
  /** The level at its last gain, and when that was. */
  furthest?: number;
  movedAt: number;
  /** ms that it has stood while it should have moved. */
  waited: number;
  /** ms that its mean flow takes to lift the level clear of any ripple. */
  patience?: number;
  /** The plan that it belongs to. */
  batch?: string;
  /** A signal that never showed this flow cannot show its stop. */
  pump?: 'running' | 'stopped';
  /** The entry by which a person confirmed the stop, and the level then. */
  confirmed?: { entry: string; level: number };
  /** Why its alarm was raised. */
  cause?: Cause;
}

/** What a plan asks of the tank. */
export interface Expectation {
  batch: string;
  direction: Side['direction'];
  startWithin: number;
  /** Whether the target has been reached, and whether the level has stayed there. */
  progress: { readonly isReached: boolean; readonly isAtTarget: boolean };
}

export interface StallReport {
  level: number;
  since: number;
  /** Where the level is by now, if the flow has gone on. */
  wouldBe?: number;
}

/** Raises `stuck/<tank>` when a level stands that should move, and holds it until something proves that all is well. */
export class StallWatch {
  expected?: Expectation;

  private readonly alarm: string;
  private isMoving = false;
  private lastNow?: number;
  /** The usual time between polls. */
  private spacing = 0;

  /** `signalLag` is how long the signal may take to show a stop. */
  constructor(
    private tank: Tank,
    private readonly parts: { ledger: Ledger; alarms: LatchedAlarms; signalLag: number; changed(): void },
    public run?: Run,
  ) {
    this.alarm = BUILT_IN.stuck(tank.id);
  }

  /** False for nearly every tank at nearly every poll. */
  hasWork({ open }: Update): boolean {
    return Boolean(this.run || this.expected || open?.kind === 'receipt' || this.parts.alarms.standing(this.alarm));
  }

  /** `level` is absent if the gauge gave none that can be believed. */
  observe(update: Update, level: Gauging | undefined, isSignalIdle: boolean | undefined, time: number): void {
    this.tank = withTableOf(update.tank, this.tank);
    const standing = this.adopted();
    const spacing = update.now - (this.lastNow ?? update.now);
    // A gap in the readings is no proof that the level stood.
    const elapsed = Math.min(spacing, Math.max(this.spacing, MINUTE));
    this.lastNow = update.now;
    this.spacing = Math.min(spacing, 2 * elapsed);
    if (level && standing) {
      if (this.hasMovedOn(standing, level, time)) return;
    } else if (level && update.stoodFor !== undefined) this.follow(update, level, elapsed, time);
    const { run } = this;
    if (!run) return;
    if (isSignalIdle === false) run.pump = 'running';
    else if (isSignalIdle && (run.pump || run.flow === 0)) run.pump = 'stopped';
    if (run.pump === 'stopped') run.waited = 0;
    this.judge(time);
  }

  /** Takes a new entry by which a person says that the flow has stopped. */
  confirm(entry: Entry, time: number): void {
    this.adopted();
    const { run } = this;
    // The clock may have been set back while the collector was down.
    if (run && whenOf(entry) >= Math.min(run.movedAt, time) - RUN_DOWN)
      run.confirmed = { entry: entry.id, level: run.at.level };
  }

  /** For a tank under repair, which confirms any stop. */
  forget(time: number): void {
    const standing = this.parts.alarms.standing(this.alarm);
    if (standing) this.parts.alarms.clear(standing, phrase('stuck_over', 'person'), time);
    this.run = undefined;
  }

  shift(step: number): void {
    if (this.run) this.run.movedAt += step;
  }

  judge(time: number): void {
    const { alarms, changed } = this.parts;
    const standing = this.adopted();
    const { run } = this;
    if (!run || (!standing && run.waited < LONGEST_STAND.limit)) return;
    const stop = this.isConfirmed(run) ? 'person' : run.pump === 'stopped' ? 'signal' : undefined;
    if (standing) {
      const end = stop ?? (run.cause === 'plan' && !this.isShortOfPlan(run) ? 'plan' : undefined);
      if (end) alarms.clear(standing, phrase('stuck_over', end), time);
      else alarms.uphold(standing);
      if (end) changed();
      return;
    }
    // Before the first poll, the alarm of an earlier run may not have been restored yet.
    const cause = stop || this.isMoving || this.lastNow === undefined ? undefined : this.causeFor(run);
    if (cause && run.waited >= this.longestStand(run, cause)) this.raise(run, cause, time);
  }

  report(time: number): StallReport | undefined {
    const { run } = this;
    if (!run || !this.parts.alarms.standing(this.alarm)) return undefined;
    return {
      level: run.at.level,
      since: run.movedAt,
      wouldBe: run.flow ? ifKnown(this.levelBy(run, time)) : undefined,
    };
  }

  /** An alarm that has outlived the tank's saved state still needs its confirmation. */
  private adopted(): AlarmEvent | undefined {
    const standing = this.parts.alarms.standing(this.alarm);
    if (standing) this.run ??= { flow: 0, at: { level: standing.value ?? 0 }, movedAt: standing.time, waited: 0 };
    return standing;
  }

  /** A float that slips and sticks again is still the same filling. A level that rises hours later is only warming. */
  private hasMovedOn(standing: AlarmEvent, { level }: Gauging, time: number): boolean {
    const change = level - (standing.value ?? level);
    if (Math.abs(change) <= MOVED_ON) return false;
    this.parts.alarms.clear(standing, phrase('stuck_over', 'moved'), time);
    const { run } = this;
    const hasSlipped = run && change * run.flow > 0 && time - run.movedAt < FORGOTTEN_AFTER;
    this.run = hasSlipped ? { ...run, furthest: undefined, waited: 0 } : undefined;
    this.parts.changed();
    return true;
  }

  private follow({ open, stoodFor = 0 }: Update, at: Gauging, elapsed: number, time: number): void {
    const { expected } = this;
    const moving = stoodFor === 0 && open && open.volume >= closeVolume(this.tank, at) ? open : undefined;
    const isWatched = moving && (moving.kind === 'receipt' || moving.kind === expected?.direction);
    // At slow polls the books take a long time to tell the start of a flow from a false echo.
    const mayHaveStarted = this.run?.flow === 0 && Math.abs(at.level - this.run.at.level) > MOVED_ON;
    this.isMoving = moving !== undefined || mayHaveStarted;
    if (moving && !isWatched) this.run = undefined;
    if (isWatched && (expected || moving.end - moving.start >= SHORTEST_FILLING)) this.noteFlow(moving, at, time);
    else if (expected && this.run?.batch !== expected.batch) {
      // The time since the last poll may all be from before the plan.
      this.run = { flow: 0, at, movedAt: time, waited: 0, batch: expected.batch };
      return;
    }
    const { run } = this;
    if (!run) return;
    run.at = at;
    run.waited += elapsed;
    if (run.flow !== 0) this.noteLevel(run, time);
    // After a long outage, the stop has yet to be judged.
    const isJudged = run.pump === 'stopped' || run.waited > LONGEST_PATIENCE + this.parts.signalLag + MINUTE;
    if (!expected && stoodFor > FORGOTTEN_AFTER && isJudged) this.run = undefined;
  }

  private noteFlow({ kind, flow, volume, start, end }: OpenMovement, at: Gauging, time: number): void {
    const mean = (SIGNS[kind] * HOUR * volume) / Math.max(end - start, SHORTEST_FILLING);
    if (!this.run || mean * this.run.flow <= 0) this.run = { flow: 0, at, movedAt: time, waited: 0 };
    const { run, expected } = this;
    run.flow = flow || run.flow || (expected ? mean : 0);
    run.batch = expected?.batch;
    run.patience = Math.min(
      LONGEST_PATIENCE,
      (CLEAR_OF_RIPPLE * HOUR * closeVolume(this.tank, at)) / CLOSE / Math.abs(mean),
    );
  }

  /** The level itself is the judge of whether it stands, as the movement's pace can be misled by a float that slips. */
  private noteLevel(run: Run, time: number): void {
    const { level } = run.at;
    if (run.furthest !== undefined && Math.sign(run.flow) * (level - run.furthest) <= LEAST_GAIN) return;
    Object.assign(run, { furthest: level, movedAt: time, waited: 0 });
    if (!this.isMoving) return;
    const ranDown = (CLEAR_OF_RIPPLE * RUN_DOWN) / (run.patience ?? RUN_DOWN);
    if (Math.abs(level - (run.confirmed?.level ?? level)) > Math.max(MOVED_ON, ranDown)) run.confirmed = undefined;
  }

  private isConfirmed({ confirmed }: Run): boolean {
    return confirmed !== undefined && !this.parts.ledger.successorOf({ id: confirmed.entry });
  }

  private causeFor(run: Run): Cause | undefined {
    if (run.flow > 0 && this.isNearTop(run)) return 'limit';
    if (run.flow > 0 && run.pump === 'running') return 'pump';
    return this.isShortOfPlan(run) ? 'plan' : undefined;
  }

  private isShortOfPlan({ batch, flow }: Run): boolean {
    const { expected } = this;
    return (
      expected !== undefined &&
      expected.batch === batch &&
      !expected.progress.isReached &&
      flow * SIGNS[expected.direction] >= 0
    );
  }

  private longestStand({ flow, pump, patience = 0 }: Run, cause: Cause): number {
    if (flow === 0) return this.expected?.startWithin ?? 0;
    return Math.max(LONGEST_STAND[cause], patience) + (pump ? this.parts.signalLag : 0);
  }

  /** A plan that ends there on purpose has its own alarm until it is finished, and above HH that alarm stands. */
  private isNearTop(run: Run): boolean {
    const { H = Number.POSITIVE_INFINITY, HH = Number.POSITIVE_INFINITY } = limitsInForce(this.tank, this.parts.ledger);
    const { level } = run.at;
    if (level > HH || (this.expected?.direction === 'receipt' && this.expected.progress.isAtTarget)) return false;
    const top = this.top();
    if (top === undefined) return false;
    const time = (HOUR * volumeUpTo(this.tank, run.at, top)) / run.flow;
    const { timeToHH } = this.tank.limits ?? {};
    if (run.cause === 'limit' || (level > H && time < NEAR_ABOVE_H)) return true;
    return timeToHH ? time < BEYOND_TIME_TO_HH * timeToHH : time < NEAR.time && level > NEAR.height * top;
  }

  private top(): number | undefined {
    const { curve, highLevel } = this.tank;
    const { HH, H } = limitsInForce(this.tank, this.parts.ledger);
    return HH ?? highLevel ?? H ?? (curve && levelRange(curve)[1]);
  }

  private levelBy({ at, flow, movedAt }: Run, time: number): number {
    return levelAfter(this.tank, at, (flow * Math.max(0, time - movedAt)) / HOUR);
  }

  private raise(run: Run, cause: Cause, time: number): void {
    const level = amountIn('level', run.at.level);
    const [top = 0, wouldBe] = [this.top(), this.levelBy(run, time)];
    const toTop = (HOUR * volumeUpTo(this.tank, run.at, top)) / run.flow - (time - run.movedAt);
    const parts = run.flow
      ? [
          phrase('level_stands', level, toDigits(run.flow, 3)),
          phrase('stuck_because', run.flow > 0 && run.pump === 'running' ? 'pump' : cause),
          run.flow > 0 && toTop > 0
            ? phrase('stuck_would_be', amountIn('level', wouldBe), amountIn('level', top), Math.floor(toTop / MINUTE))
            : phrase('stuck_would_be', amountIn('level', wouldBe)),
        ]
      : [phrase('level_not_started', level, Math.round(run.waited / MINUTE))];
    const priority = cause === 'plan' ? 'high' : 'critical';
    this.parts.alarms.raise(this.alarm, this.tank, phrase('joined', '; ', parts), {
      priority,
      value: run.at.level,
      time,
    });
    run.cause = cause;
    this.parts.changed();
  }
}

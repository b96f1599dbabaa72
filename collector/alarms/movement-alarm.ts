import type { AlarmEvent, Priority } from '../records/alarm-changes.ts';
import { toDigits } from '../records/digits.ts';
import type { Duty, TankState } from '../records/duty.ts';
import { swellingOf } from '../tanks/motion/idle/expansion.ts';
import type { Finding } from '../tanks/motion/idle/finding.ts';
import { type IdleState, IdleWatch } from '../tanks/motion/idle/idle-watch.ts';
import { LEAST_MOVEMENT } from '../tanks/motion/step.ts';
import { periodOf } from '../tanks/patience.ts';
import { isStandIn } from '../tanks/stand-ins.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { levelRange, volumeAt } from '../tanks/volume-curve.ts';
import { HOUR, MINUTE, SECOND } from '../time/duration.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { BUILT_IN } from './built-in.ts';
import type { TankAlarmParts } from './tank-alarm-parts.ts';
import { saidBy } from './telling.ts';

/** mm/h. */
const FAST = 60;
/** How long a flow must be beyond `maxFlow`, or back within it. */
const FLOW_DELAY = 20 * SECOND;
/** How long the level must stand to show that a fast movement has stopped, and a slow one. */
const [FAST_STOP, SLOW_STOP] = [10 * MINUTE, 2 * HOUR];
/** A tank is as good as empty under this share of its height, or under this many mm if that is not known. */
const EMPTY = { share: 0.1, level: 300 };
/** For a signal's reading to arrive, beyond its poll period. */
const SIGNAL_DELAY = 2 * SECOND;
/** By now, an alarm that stood before a restart is known, and will not be cleared unseen. */
const RESTORED_BY = MINUTE;

/** The poll periods of the tank's gauge and of its `idleWhile` signal, ms. */
export interface Periods {
  gauge: number;
  signal?: number;
}

export const periodsOf = (config: Equipment, tank: Tank): Periods => ({
  gauge: periodOf(config, tank),
  signal: tank.idleWhile && periodOf(config, { ...tank, source: tank.idleWhile }),
});

/**
 * Raises `movement/<tank>` when an idle tank gains or loses, or an open one passes its greatest possible flow. A level
 * also stops when there is nothing left to lose, so the alarm never ends without a person.
 */
export class MovementAlarm {
  private readonly alarm: string;
  private readonly watch: IdleWatch;
  /** A finding that waits to see whether the signal shows a pump that has just started. */
  private pending?: { finding: Finding; dueAt: number };
  private flow = { isTooFast: false, since: 0 };
  /** While the alarm stands: the state that it was raised in, and where the level has stood since when. */
  private episode?: { state: TankState; level: number; since: number };

  constructor(
    private readonly tank: Tank,
    private readonly periods: Periods,
    private readonly parts: TankAlarmParts,
    saved?: IdleState,
  ) {
    this.alarm = BUILT_IN.movement(tank.id);
    this.watch = new IdleWatch({ every: periods.gauge, leastMovement: tank.leastMovement }, saved);
  }

  get state(): IdleState | undefined {
    return this.watch.state;
  }

  /** The last level that was no false echo. */
  get level(): number | undefined {
    return this.watch.level;
  }

  observe(update: Update, duty: Duty, time: number): void {
    const { level: reading } = update.figures;
    // A dip by hand is too rare and too rough to show a movement.
    if (reading?.value == null || typeof this.tank.source !== 'object' || isStandIn(reading)) return;
    const finding = this.find(update, reading.value, duty, time);
    const tooFast = this.excessiveFlow(update, duty);
    const standing = this.parts.states.activeEvent(this.alarm);
    const level = this.watch.level ?? reading.value;
    if (finding || tooFast) {
      this.episode = { state: this.episode?.state ?? duty.state, level, since: update.now };
      if (finding) this.raiseFor(finding, level, standing, time);
      else this.raise('critical', tooFast, phrase('flow_impossible', tooFast, this.tank.maxFlow ?? 0), standing, time);
    } else if (standing) this.review(standing, level, duty, update.now, time);
    else if ((duty.state === 'idle' || this.tank.maxFlow) && update.now >= RESTORED_BY)
      this.clear('high', phrase('movement_none'), time);
  }

  private find({ figures, now }: Update, level: number, duty: Duty, time: number): Finding | undefined {
    if (duty.state !== 'idle') {
      this.pending = undefined;
      return this.watch.observe({ time, now, level });
    }
    const { value, quality, basis } = figures.temperature ?? {};
    const temperature = quality === 'good' && basis !== 'entered' ? (value ?? undefined) : undefined;
    const idle = { since: duty.since, temperature, swelling: swellingOf(this.tank, level, figures) };
    const finding = this.watch.observe({ time, now, level, idle });
    const lag = duty.why === 'signal' ? (this.periods.signal ?? 0) + SIGNAL_DELAY : 0;
    if (finding) this.pending ??= { finding, dueAt: now - finding.took + lag };
    const { pending } = this;
    if (!pending || now < pending.dueAt) return undefined;
    this.pending = undefined;
    return pending.finding;
  }

  /** m³/h, or 0 if there is none. */
  private excessiveFlow({ figures, open, now }: Update, { state }: Duty): number {
    const { maxFlow } = this.tank;
    const flow = figures.flow?.value;
    if (!maxFlow || flow == null) return 0;
    const steady = open && !open.isRough ? open.flow : 0;
    const isTooFast = state !== 'repair' && Math.min(Math.abs(flow), Math.abs(steady)) > maxFlow;
    if (isTooFast !== this.flow.isTooFast) this.flow = { isTooFast, since: now };
    return isTooFast && now - this.flow.since >= FLOW_DELAY ? toDigits(steady, 3) : 0;
  }

  private raiseFor({ rise, took }: Finding, level: number, standing: AlarmEvent | undefined, time: number): void {
    const { curve } = this.tank;
    const rate = toDigits((rise * HOUR) / took, 2);
    const [from, to] = curve ? [volumeAt(curve, level - rise), volumeAt(curve, level)] : [];
    const flow = from === undefined || to === undefined ? undefined : toDigits(((to - from) * HOUR) / took, 2);
    this.raise(Math.abs(rate) >= FAST ? 'critical' : 'high', rate, phrase('idle_moving', rate, flow), standing, time);
  }

  /** One that stands is raised afresh only if it has become critical. */
  private raise(priority: Priority, value: number, what: Phrase, standing: AlarmEvent | undefined, time: number): void {
    if (standing && (standing.priority === priority || priority !== 'critical')) return;
    this.parts.conditions.announce(this.alarm, true, { ...this.details(priority, what, time), value });
  }

  private review(standing: AlarmEvent, level: number, duty: Duty, now: number, time: number): void {
    const { states, conditions } = this.parts;
    const { priority, value, tank } = standing;
    this.episode ??= { state: duty.state, level, since: now };
    const { episode } = this;
    const direction = Math.sign(value ?? 0);
    if (direction * (level - episode.level) > (this.tank.leastMovement ?? LEAST_MOVEMENT) && duty.state === 'idle')
      Object.assign(episode, { level, since: now });
    const stop = duty.state !== 'idle' ? FLOW_DELAY : priority === 'critical' ? FAST_STOP : SLOW_STOP;
    const isOver = now - episode.since >= stop && !this.flow.isTooFast && !(direction < 0 && this.isEmpty(level));

    if (duty.state !== episode.state && (duty.why === 'operator' || duty.why === 'plan'))
      this.clear(priority, phrase('movement_answered'), time);
    else if (isOver && states.statusOf(this.alarm) === 'acknowledged')
      this.clear(priority, phrase('movement_over', Math.round(level)), time);
    else if (!states.judgedState(this.alarm))
      conditions.announce(this.alarm, true, { priority, tank, what: saidBy(standing) });
  }

  private isEmpty(level: number): boolean {
    const { curve, limits } = this.tank;
    return level <= Math.max(limits?.LL ?? 0, curve ? EMPTY.share * levelRange(curve)[1] : EMPTY.level);
  }

  private clear(priority: Priority, why: Phrase, time: number): void {
    this.episode = undefined;
    this.parts.conditions.set(this.alarm, false, () => this.details(priority, why, time));
  }

  private details(priority: Priority, what: Phrase, time: number) {
    const { id, product } = this.tank;
    return { priority, tank: id, time, what: phrase('about', phrase('tank', id, product), what) };
  }
}

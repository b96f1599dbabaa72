import { whenOf } from '../ledger/entries.ts';
import { isHeld } from '../records/alarm-changes.ts';
import type { Duty } from '../records/duty.ts';
import { type Amount, FIGURE_UNITS } from '../records/figures.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { MINUTE } from '../time/duration.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { BUILT_IN } from './built-in.ts';
import type { AlarmConfig } from './settings.ts';
import type { TankAlarmParts } from './tank-alarm-parts.ts';
import { ThresholdAlarms } from './threshold-alarms.ts';

/** mm. Neither ripple nor a float's play moves a level this far. */
export const MOVED_ON = 20;
/** Longer than `stuck/` takes to be raised, if it is going to be. */
const STUCK_BY = 20 * MINUTE;
/** A person may confirm the stop this long before the level shows it. */
export const RUN_DOWN = 2 * MINUTE;

/**
 * An alarm on a short time to HH. A stuck float makes that time as long as a pump that stops does, so a long one clears
 * the alarm only if the level moves on, or something else vouches for the stop.
 */
export class OverfillForecast {
  private readonly threshold: ThresholdAlarms;
  /** The level when the time was last short. */
  private shortAt?: number;

  constructor(
    private readonly tank: Tank,
    private readonly alarm: AlarmConfig,
    name: () => Phrase,
    private readonly parts: TankAlarmParts,
  ) {
    this.threshold = new ThresholdAlarms([alarm], name, parts.conditions, parts.holds);
  }

  /** `level` is the last that was no false echo. */
  observe(minutes: Amount, level: number | undefined, update: Update, duty: Duty, time: number): void {
    const { id: tank, product } = this.tank;
    const { id, below = 0, deadband, priority } = this.alarm;
    const { value, reason, cause } = minutes;
    const isLong = value !== null && value >= below + deadband;
    const isStanding = this.parts.states.activeEvent(id) !== undefined;
    if (!isLong || !isStanding || this.shortAt === undefined) this.shortAt = level;
    const isUnproved = isLong && isStanding && !this.isVouchedFor(level, update, duty, time);
    if (isUnproved && this.isStuckInView()) {
      const why = phrase('time_to_hh_handed_over', BUILT_IN.stuck(tank));
      const what = phrase('about', phrase('tank', tank, product), why);
      this.parts.conditions.announce(id, false, { priority, tank, time, what });
      return;
    }
    const quality = isUnproved ? 'uncertain' : minutes.quality;
    this.threshold.observe({ value, quality, reason, cause, time, unit: FIGURE_UNITS.time_to_hh }, update.now, {
      tank,
    });
  }

  private isVouchedFor(
    level: number | undefined,
    { stoodFor = 0 }: Update,
    { state, why }: Duty,
    time: number,
  ): boolean {
    if (Math.abs((level ?? Number.NaN) - (this.shortAt ?? Number.NaN)) > MOVED_ON) return true;
    if (this.parts.states.activeEvent(BUILT_IN.stuck(this.tank.id))) return false;
    if (state !== 'open' && (why === 'operator' || why === 'signal')) return true;
    const finish = this.parts.ledger.of('finish', this.tank.id).at(-1);
    if (finish && whenOf(finish) >= time - stoodFor - RUN_DOWN) return true;
    return stoodFor >= STUCK_BY && this.parts.states.statusOf(this.alarm.id) === 'acknowledged';
  }

  private isStuckInView(): boolean {
    const { states } = this.parts;
    const stuck = BUILT_IN.stuck(this.tank.id);
    return states.activeEvent(stuck) !== undefined && !isHeld(states.statusOf(stuck));
  }
}

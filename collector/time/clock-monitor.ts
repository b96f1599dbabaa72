import type { Clock, ClockSetting } from './clock.ts';
import { DAY, MINUTE, SECOND } from './duration.ts';

/** A clock that shows less has lost its battery. */
export const EARLIEST_TIME = Date.UTC(2020, 0, 1);
/** Less than this is drift. */
export const LEAST_STEP = SECOND;
/** A step this large is more likely a fault than a correction. */
const LEAP = DAY;
/** After a reboot, a longer absence cannot be told from a clock that is ahead. */
const LONGEST_ABSENCE = 90 * DAY;
/** How long a clock that has leapt must stand to be believed. Even an impossible one is in the end, or the journals would fill. */
const PROBATION = { possible: 10 * MINUTE, impossible: 7 * DAY };
/** Nothing expires by time that was jumped over, until nobody has set the clock for this long. */
const RETENTION_HOLDS = 30 * DAY;

/** The setting of a clock that was in doubt, kept with what it stamped. */
export interface DoubtedSetting extends ClockSetting {
  /** How far it was ahead of the last clock that was believed, if that is known. */
  ahead?: number;
}

/** What one run leaves for the next, so that a step between them shows. */
export interface ClockMark {
  wall: number;
  /** Absent if `wall` is only the time of the newest stored record. */
  setting?: ClockSetting;
  /** The sum of the recent steps, and the time just after the last. */
  jumped?: { by: number; at: number };
  /** `believed` is the last time that was, and `left` what remains of the probation. */
  doubt?: { believed?: number; ahead?: number; left: number };
}

/** Follows the system clock through its steps, and says when it is not to be believed. */
export class ClockMonitor {
  private setting: ClockSetting;
  private jumped?: ClockMark['jumped'];
  private doubted?: { believed?: number; ahead?: number; until: number };
  private untaken = 0;

  constructor(
    private readonly clock: Pick<Clock, 'now' | 'wall' | 'setting'>,
    mark?: ClockMark,
  ) {
    this.setting = clock.setting();
    if (clock.wall() < EARLIEST_TIME) this.doubtFor({});
    if (mark) this.resume(mark);
  }

  /** Set while what the clock stamps may yet have to be corrected. */
  get doubt(): DoubtedSetting | undefined {
    this.check();
    return this.doubted && { ...this.setting, ahead: this.doubted.ahead };
  }

  /** The time by which stored data grows old. */
  get retentionTime(): number {
    this.check();
    return this.clock.wall() - Math.max(0, this.jumped?.by ?? 0);
  }

  get mark(): ClockMark {
    this.check();
    const { setting, jumped, doubted, clock } = this;
    const doubt = doubted && { believed: doubted.believed, ahead: doubted.ahead, left: doubted.until - clock.now() };
    return { wall: clock.wall(), setting, jumped, doubt };
  }

  /** How far the clock has been set since the last call, or since the mark. Add it to every deadline. */
  takeStep(): number {
    this.check();
    const step = this.untaken;
    this.untaken = 0;
    return step;
  }

  /** Returns the function that carries a time from a doubted setting to the present one. */
  correction({ boot, offset, ahead = 0 }: DoubtedSetting): (time: number) => number {
    this.check();
    const shift = boot === this.setting.boot ? this.setting.offset - offset : -ahead;
    const now = this.clock.wall();
    // A time that the shift would carry away from now came from another clock, such as an instrument's.
    return (time) =>
      Math.abs(shift) >= LEAST_STEP && Math.abs(time + shift - now) < Math.abs(time - now) ? time + shift : time;
  }

  /** Takes up where an earlier run, or the process that started this one, left off. */
  resume({ wall, setting, jumped, doubt }: ClockMark): void {
    this.jumped = jumped;
    this.doubted = doubt && { believed: doubt.believed, ahead: doubt.ahead, until: this.clock.now() + doubt.left };
    if (setting?.boot === this.setting.boot) {
      this.step(this.setting.offset - setting.offset);
      return;
    }
    // Nothing says how long the machine was down, only that it was not less than no time.
    const gap = this.clock.wall() - wall;
    const believed = doubt ? doubt.believed : wall;
    // A store's newest record may be far older than the last run, so only a long gap after it counts.
    if (gap <= -LEAP || gap >= (setting ? LEAP : LONGEST_ABSENCE)) this.jump(gap);
    if (gap <= -LEAST_STEP) this.untaken += gap;
    this.doubted = undefined;
    // Without a setting the store may have come from another machine, and says little of this one's clock.
    if (!this.isPlausible(setting && believed)) this.doubtFor({ believed });
  }

  private check(): void {
    const [before, setting] = [this.setting, this.clock.setting()];
    this.setting = setting;
    this.step(setting.offset - before.offset);
    if (this.doubted && this.clock.now() >= this.doubted.until) this.doubted = undefined;
    if (this.jumped && this.clock.wall() - this.jumped.at > RETENTION_HOLDS) this.jumped = undefined;
  }

  private step(by: number): void {
    if (Math.abs(by) < LEAST_STEP) return;
    this.untaken += by;
    if (this.jumped) this.jumped = { ...this.jumped, at: this.jumped.at + by };
    if (Math.abs(by) >= MINUTE) this.jump(by);
    const { believed, ahead: before } = this.doubted ?? { believed: this.clock.wall() - by, ahead: 0 };
    const ahead = before === undefined ? undefined : before + by;
    if (ahead === undefined ? this.isPlausible(believed) : Math.abs(ahead) < LEAP) this.doubted = undefined;
    else this.doubtFor({ believed, ahead });
  }

  private jump(by: number): void {
    this.jumped = { by: (this.jumped?.by ?? 0) + by, at: this.clock.wall() };
  }

  private isPlausible(believed = this.clock.wall()): boolean {
    const wall = this.clock.wall();
    return wall >= EARLIEST_TIME && wall > believed - LEAP && wall < believed + LONGEST_ABSENCE;
  }

  private doubtFor(known: { believed?: number; ahead?: number }): void {
    const probation = PROBATION[this.clock.wall() < EARLIEST_TIME ? 'impossible' : 'possible'];
    this.doubted = { ...known, until: this.clock.now() + probation };
  }
}

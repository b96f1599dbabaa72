import { IANAZone } from 'luxon';
import { DAY, MINUTE } from './duration.ts';

/** A time zone that is quick enough to ask about every row of an export. */
export class Zone {
  private readonly zone: IANAZone;
  private readonly atMidnight = new Map<number, number>();
  private lastSecond = { start: Number.NaN, clock: '', offset: '' };

  constructor(readonly name: string) {
    this.zone = IANAZone.create(name);
  }

  /** In milliseconds ahead of UTC. The zone is asked in full only on a day when its clocks change. */
  offsetAt(instant: number): number {
    const day = Math.floor(instant / DAY);
    // No zone changes its clocks and changes them back within a week.
    const week = 7 * Math.floor(day / 7);
    if (this.offsetOn(week) === this.offsetOn(week + 7)) return this.offsetOn(week);
    const offset = this.offsetOn(day);
    return offset === this.offsetOn(day + 1) ? offset : this.zone.offset(instant) * MINUTE;
  }

  /** Such as 2026-12-20T11:00:00.123+03:00. */
  iso(instant: number): string {
    const { start, clock, offset } = this.secondOf(instant);
    return `${clock}.${String(Math.floor(instant - start)).padStart(3, '0')}${offset}`;
  }

  /** Such as 2026-12-20 11:00:00. */
  plain(instant: number): string {
    return this.secondOf(instant).clock.replace('T', ' ');
  }

  /** The start of the step that holds an instant, counting steps by the local clock. */
  floor(instant: number, step: number): number {
    const offset = this.offsetAt(instant);
    const local = Math.floor((instant + offset) / step) * step;
    // An hour that the clocks repeat is two steps; a day that they change in is still one.
    return local - (step > 60 * MINUTE ? this.offsetAt(local - offset) : offset);
  }

  private secondOf(instant: number) {
    const start = Math.floor(instant / 1000) * 1000;
    if (start === this.lastSecond.start) return this.lastSecond;
    const ahead = this.offsetAt(start);
    const clock = new Date(start + ahead).toISOString().slice(0, 19);
    this.lastSecond = {
      start,
      clock,
      offset: `${ahead < 0 ? '-' : '+'}${new Date(Math.abs(ahead)).toISOString().slice(11, 16)}`,
    };
    return this.lastSecond;
  }

  private offsetOn(day: number): number {
    const offset = this.atMidnight.get(day) ?? this.zone.offset(day * DAY) * MINUTE;
    this.atMidnight.set(day, offset);
    return offset;
  }
}

import { HOUR } from '../time/duration.ts';

/** mm. Ripple changes the time for such a stride by little. */
const STRIDE = 20;
/** A flow that is further than this factor from the strides' own is not believed. */
const AGREES_WITHIN = 1.5;

interface Mark {
  level: number;
  volume: number;
  now: number;
}

/**
 * Times a plan's last two strides. The tank's measured flow is finer, but an echo or a float that slips can leave it
 * unknown or wrong for minutes, and the warning of a target cannot wait for that.
 */
export class Pace {
  /** The first is only where the level stood, so it starts no stride. */
  private marks: Mark[] = [];

  /** All three count the planned way. Returns the m³/h to go by. */
  check(measured: number, level: number, volume: number, now: number): number {
    if (level - (this.marks.at(-1)?.level ?? Number.NEGATIVE_INFINITY) >= STRIDE)
      this.marks = [...this.marks.slice(-2), { level, volume, now }];
    const [, older, newer] = this.marks;
    if (!older || !newer || now - newer.now > 2 * (newer.now - older.now)) return measured;
    const own = (HOUR * (volume - older.volume)) / (now - older.now);
    return own > 0 && Math.max(own / measured, measured / own) > AGREES_WITHIN ? own : measured;
  }
}

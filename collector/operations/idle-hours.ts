import type { Hours } from '../input/hours.ts';
import { DAY, MINUTE } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';

/** How long ago, by the site's clock, the idle hours began that it shows at a time. Undefined outside them. */
export function timeInto(hours: Hours[], zone: Zone, time: number): number | undefined {
  const ofDay = (time + zone.offsetAt(time)) % DAY;
  for (const { from, to } of hours) {
    const into = (ofDay - from * MINUTE + DAY) % DAY;
    if (into < (to - from) * MINUTE + (to < from ? DAY : 0)) return into;
  }
  return undefined;
}

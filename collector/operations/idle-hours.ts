import type { Hours } from '../input/hours.ts';
import { DAY, MINUTE } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';

/** Whether the site's clock shows one of these hours at a time. */
export function isWithin(hours: Hours[], zone: Zone, time: number): boolean {
  const minute = ((time + zone.offsetAt(time)) % DAY) / MINUTE;
  for (const { from, to } of hours) {
    if (from < to ? minute >= from && minute < to : minute >= from || minute < to) return true;
  }
  return false;
}

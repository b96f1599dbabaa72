/** Puts an archive's records, which go by the device's own clock, on ours. */

import type { Archive, ArchiveRecord, Job } from '../drivers/capabilities.ts';
import type { Reading } from '../records/readings.ts';
import type { Clock } from '../time/clock.ts';
import { HOUR } from '../time/duration.ts';
import { toInstant, toLocalTime } from '../time/local-time.ts';

/** A change of summer time can move a local time by this much. */
export const ZONE_MARGIN = HOUR;

/** How far a device's clock is behind ours, to the second. */
export async function clockOffset(archive: Archive, job: Job, timezone: string, clock: Clock): Promise<number> {
  const shown = await job.hold(() => archive.readClock());
  // It shows whole seconds, so on average it is half a second later than it says.
  return 1000 * Math.round((clock.wall() - toInstant(shown, timezone) - 500) / 1000) || 0;
}

/** The earliest that the device's clock can have shown at `instant`. */
export function shownAt(instant: number, { timezone, offset }: Pick<ArchiveSource, 'timezone' | 'offset'>): number {
  const onDevice = instant - offset;
  return Math.min(toLocalTime(onDevice, timezone), toLocalTime(onDevice + ZONE_MARGIN, timezone));
}

export interface ArchiveSource {
  bus: string;
  device: string;
  timezone: string;
  /** How far the device's clock is behind, in milliseconds. */
  offset: number;
}

export function archiveReadings(
  { time, measurements }: ArchiveRecord,
  { bus, device, timezone, offset }: ArchiveSource,
): Reading[] {
  const instant = toInstant(time, timezone) + offset;
  return measurements.map((measurement) => ({ time: instant, bus, device, ...measurement, source: 'archive' }));
}

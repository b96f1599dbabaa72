import { groupBy } from '../platform/group-by.ts';
import { InputMap } from '../records/input-map.ts';
import { inputKey, type Reading } from '../records/readings.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import type { Tick } from './ticks.ts';

/** Polls are never quite on time, so only a pace this much slower than theirs is a pace of its own. */
const SLOWER = 1.5;

/** The last two intervals of one stream of readings. */
class Intervals {
  private last?: number;
  private latest = Number.POSITIVE_INFINITY;
  private earlier = Number.POSITIVE_INFINITY;

  /** The interval that was to be expected before a reading at `time`. One long interval is a gap, and not a pace. */
  expectedAt(time: number): number {
    const interval = time - (this.last ?? time);
    const expected = Math.min(this.latest, this.earlier);
    if (this.last !== undefined) [this.earlier, this.latest] = [this.latest, interval];
    this.last = time;
    return Number.isFinite(expected) ? expected : interval;
  }
}

/**
 * An archive or an older system may have kept a reading a minute, or an hour, where the site polls every few seconds. Held
 * to the polls, each would follow a gap, and no movement could be found. So each series is held to its own pace.
 */
export class Pace {
  private readonly series = new InputMap<{ period: number; live: Intervals; archive: Intervals; ofArchive: number }>();

  constructor(private readonly equipment: Pick<Equipment, 'buses'>) {}

  /** Sets its `every`. */
  mark(reading: Reading): void {
    const known = this.series.get(reading) ?? this.follow(reading);
    const own = (reading.source ? known.archive : known.live).expectedAt(reading.time);
    // The first live value after an archive's was due no sooner than the archive's next.
    const expected = reading.source ? own : Math.max(own, known.ofArchive);
    if (reading.value !== null) known.ofArchive = reading.source ? own : 0;
    reading.every = expected > SLOWER * known.period ? expected : undefined;
  }

  private follow(reading: Reading) {
    const device = this.equipment.buses.flatMap(({ devices }) => devices).find(({ id }) => id === reading.device);
    const known = { period: device?.every ?? 0, live: new Intervals(), archive: new Intervals(), ofArchive: 0 };
    this.series.set(reading, known);
    return known;
  }
}

/** The buses, with each device polled no more often than it mostly is in these ticks. */
export function slowedTo(ticks: Tick[], buses: Equipment['buses']): Equipment['buses'] {
  const quickest = new Map<string, number>();
  for (const series of groupBy(
    ticks.flatMap(({ readings }) => readings),
    inputKey,
  ).values()) {
    const { device } = series[0] as Reading;
    const intervals = series.slice(1).map(({ time }, at) => time - (series[at] as Reading).time);
    const median = intervals.sort((one, other) => one - other)[(intervals.length - 1) >> 1];
    if (median) quickest.set(device, Math.min(median, quickest.get(device) ?? median));
  }
  return buses.map((bus) => ({
    ...bus,
    devices: bus.devices.map((device) => {
      const every = quickest.get(device.id) ?? 0;
      return every > SLOWER * device.every ? { ...device, every } : device;
    }),
  }));
}

import type { Read } from '../drivers/driver.ts';
import { LineFault } from '../line/faults.ts';
import type { FaultLog } from '../platform/log.ts';
import { type Measurement, type Reading, type Series, unmeasured } from '../records/readings.ts';
import { type Clock, nextFreeTime } from '../time/clock.ts';
import { causeOf } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';

export interface ReaderOptions {
  bus: string;
  device: string;
  clock: Clock;
  faults: FaultLog;
  publish(readings: Reading[]): void;
}

/** Larger differences are the system clock being set back, which must show. */
const LARGEST_TIME_NUDGE = 10;

/** Runs a device's reads and publishes what they give. What a failed read gave last time is published as bad. */
export class DeviceReader {
  private readonly latest = new Map<string, { series: Series[]; time: number }>();

  constructor(private readonly options: ReaderOptions) {}

  /** Returns the fault, if there was one. */
  async run(read: Read): Promise<LineFault | undefined> {
    const { device, faults } = this.options;
    const subject = `${device}, ${read.name}`;
    let measurements: Measurement[];
    try {
      measurements = await read.run();
    } catch (error) {
      // A defect in one driver must not take the other devices off the line.
      const fault =
        error instanceof LineFault ? error : new LineFault('refused', phrase('driver_error', causeOf(error)));
      if (!cutsOff(fault)) faults.failed(subject, fault.message);
      this.fail(read, fault);
      return fault;
    }
    faults.recovered(subject);
    this.publish(read, measurements);
    return undefined;
  }

  fail(read: Read, fault: LineFault): void {
    const series = this.latest.get(read.name)?.series ?? read.expects ?? [];
    this.publish(
      read,
      series.map((one) => unmeasured(one, fault.phrase)),
    );
  }

  private publish(read: Read, measurements: Measurement[]): void {
    const { bus, device, clock, publish } = this.options;
    const [now, steady] = [clock.wall(), Math.round(clock.now())];
    // The stores keep one value a series and millisecond, and a fast link can answer twice in one.
    const previous = this.latest.get(read.name)?.time ?? 0;
    const time = nextFreeTime(previous, now, LARGEST_TIME_NUDGE);
    this.latest.set(read.name, { series: measurements, time });
    if (measurements.length === 0) return;
    publish(
      measurements.map(({ channel, quantity, unit, value, quality, reason, cause }) => {
        const reading: Reading = { time, steady, bus, device, channel, quantity, unit, value, quality };
        return reason === undefined ? reading : { ...reading, reason, cause };
      }),
    );
  }
}

/** Whether the device's other reads would fail too, each at the price of a timeout. */
export function cutsOff(fault: LineFault | undefined): fault is LineFault & { kind: 'link' | 'silent' } {
  return fault?.kind === 'link' || fault?.kind === 'silent';
}

import { randomUUID } from 'node:crypto';
import type { LogRecord } from '../drivers/capabilities.ts';
import type { DeviceConfig } from '../drivers/device-settings.ts';
import type { DeviceEvent, Sample } from '../records/readings.ts';
import { type Clock, nextFreeTime } from '../time/clock.ts';
import { toInstant } from '../time/local-time.ts';

/** Puts what is learnt about a bus's devices into its journal. */
export class Recorder {
  private lastTime = 0;

  /** `keep` resolves once the samples are on the disk. */
  constructor(
    private readonly bus: string,
    private readonly clock: Clock,
    readonly keep: (samples: Sample[]) => Promise<void>,
  ) {}

  note(device: string, kind: DeviceEvent['kind'], text: string, who?: string): Promise<void> {
    // InfluxDB keeps one event of a kind for each millisecond.
    this.lastTime = nextFreeTime(this.lastTime, this.clock.wall(), 1000);
    return this.keep([{ id: randomUUID(), time: this.lastTime, bus: this.bus, device, kind, text, who }]);
  }

  /** The time is the device's own, uncorrected, so that a record read twice is stored once. */
  async keepLog({ id: device, timezone }: DeviceConfig, records: LogRecord[]): Promise<DeviceEvent[]> {
    const events = records.map(({ key, time, text }): DeviceEvent => {
      return { id: `${device}/${key}`, time: toInstant(time, timezone), bus: this.bus, device, kind: 'log', text };
    });
    if (events.length > 0) await this.keep(events);
    return events;
  }
}

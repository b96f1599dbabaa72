import { join } from 'node:path';
import type { Job, SavedState } from '../drivers/capabilities.ts';
import type { DeviceConfig } from '../drivers/device-settings.ts';
import type { Instrument, Wires } from '../drivers/driver.ts';
import { DRIVERS } from '../drivers/registry.ts';
import { KontaktDevice } from '../line/kontakt-device.ts';
import type { Line } from '../line/line.ts';
import type { Link } from '../line/link.ts';
import { type Dialect, ModbusDevice } from '../line/modbus-device.ts';
import { FaultLog, type Log } from '../platform/log.ts';
import type { Input, Reading } from '../records/readings.ts';
import { safeName } from '../storage/data-folder.ts';
import { openStateFile, type StateFile } from '../storage/state-file.ts';
import type { Clock } from '../time/clock.ts';
import { toLocalTime } from '../time/local-time.ts';
import { waitAtMost } from '../time/system-clock.ts';
import { Arbiter } from './arbiter.ts';
import { lineFor } from './bus-line.ts';
import { DevicePoller } from './device-poller.ts';
import type { BusConfig } from './settings.ts';

export interface BusOptions {
  clock: Clock;
  log: Log;
  inputs: readonly Input[];
  /** Where the devices' state files are kept. Without it nothing is. */
  folder?: string;
  /** The state files are heeded, but not changed. */
  leavesNoTrace?: boolean;
  /** Replaces the port or socket that the configuration names. */
  link?: Link;
}

export interface Device {
  config: DeviceConfig;
  instrument: Instrument;
  savedState: StateFile;
  poller: DevicePoller;
}

/** Time for a piece of a job to put the device back as it found it. */
const FINISH_PIECE_WITHIN = 3000;

/** A line and the devices on it. Nothing is opened before the first request. */
export class Bus {
  readonly line: Line;
  readonly devices: Device[];
  readonly pollers: DevicePoller[];
  readonly faults: FaultLog;
  /** Resolves once the devices' state files have been read, or have had their chance. */
  readonly opened: Promise<unknown>;

  private readonly arbiter: Arbiter;
  private readonly listeners = new Set<(readings: Reading[]) => void>();
  private readonly closing = new AbortController();
  private piece?: Promise<unknown>;

  constructor(
    readonly config: BusConfig,
    private readonly options: BusOptions,
  ) {
    const { clock, log, folder, leavesNoTrace } = options;
    const { signal } = this.closing;
    this.line = lineFor(config, options);
    this.arbiter = new Arbiter(clock, () => this.pollers.some(({ isDue }) => isDue));
    // Closing cuts a poll short, which says nothing about the instruments.
    this.faults = new FaultLog({ ...log, warn: (message) => signal.aborted || log.warn(message) }, clock);
    const publish = (readings: Reading[]) => {
      if (!signal.aborted) for (const listener of this.listeners) listener(readings);
    };
    const shared = { bus: config.id, clock, publish, faults: this.faults, line: this.line, arbiter: this.arbiter };
    this.devices = config.devices.map((device) => {
      const savedState = openStateFile(folder && join(folder, `device-${safeName(device.id)}.json`), leavesNoTrace);
      const instrument = this.connect(device, savedState);
      return {
        config: device,
        instrument,
        savedState,
        poller: new DevicePoller(device, instrument, { ...shared, device: device.id }),
      };
    });
    this.pollers = this.devices.map(({ poller }) => poller);
    this.opened = Promise.all(this.devices.map(({ savedState }) => savedState.opened));
  }

  /** Returns the function that ends the subscription. */
  onReadings(listener: (readings: Reading[]) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** A `live` job takes turns with the polls, for a person who is waiting; a `spare` one gets what they leave. */
  job(rank: 'live' | 'spare', { signal, progress = () => {} }: Partial<Omit<Job, 'hold'>> = {}): Job {
    const cancelled = signal ? AbortSignal.any([signal, this.closing.signal]) : this.closing.signal;
    const hold = <T>(piece: () => Promise<T>) =>
      this.arbiter[rank](() => {
        if (cancelled.aborted) throw new Error('cancelled');
        const running = piece();
        this.piece = running.catch(() => {});
        return running;
      });
    return { hold, progress, signal: cancelled };
  }

  wiresTo(address: number, dialect: Dialect): Wires {
    return { modbus: new ModbusDevice(this.line, address, dialect), kontakt: new KontaktDevice(this.line, address) };
  }

  connect({ id, driver: name, address, timezone, settings }: DeviceConfig, savedState: SavedState): Instrument {
    const { clock, inputs, log } = this.options;
    const driver = DRIVERS[name];
    const descriptions = new Map<string, string>();
    return driver.connect(settings, {
      ...this.wiresTo(address, driver.dialect(settings)),
      watched: inputs.filter(({ device }) => device === id),
      identify(part, description) {
        if (descriptions.get(part) !== description) log.info(`${id}, ${part}: ${description}`);
        descriptions.set(part, description);
      },
      localTime: () => toLocalTime(clock.wall(), timezone),
      savedState,
      clock,
    });
  }

  async close(): Promise<void> {
    this.closing.abort();
    if (this.piece) await waitAtMost(FINISH_PIECE_WITHIN, this.piece);
    await this.line.close();
  }
}

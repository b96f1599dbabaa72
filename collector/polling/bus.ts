import { join } from 'node:path';
import { type Clock, waitAtMost } from '../clock.ts';
import type { BusConfig, DeviceConfig } from '../config/schema.ts';
import type { Job, Notebook } from '../drivers/capabilities.ts';
import type { Instrument, Wires } from '../drivers/driver.ts';
import { DRIVERS } from '../drivers/registry.ts';
import { KontaktDevice } from '../line/kontakt-device.ts';
import type { Line } from '../line/line.ts';
import type { Link } from '../line/link.ts';
import { type Dialect, ModbusDevice } from '../line/modbus-device.ts';
import { toLocalTime } from '../local-time.ts';
import { FaultLog, type Log } from '../log.ts';
import type { Reading } from '../readings.ts';
import { safeName } from '../storage/data-folder.ts';
import { openNotebook } from '../storage/notebook.ts';
import { Arbiter } from './arbiter.ts';
import { lineFor } from './bus-line.ts';
import { DevicePoller } from './device-poller.ts';

/** One quantity of one channel, which a tank or an alarm depends on. */
export interface Input {
  device: string;
  channel: number;
  quantity: string;
}

export interface BusOptions {
  clock: Clock;
  log: Log;
  inputs: readonly Input[];
  /** Where the devices' notebooks are kept. Without it nothing is. */
  folder?: string;
  /** Replaces the port or socket that the configuration names. */
  link?: Link;
}

export interface Device {
  config: DeviceConfig;
  instrument: Instrument;
  notebook: Notebook;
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

  private readonly arbiter: Arbiter;
  private readonly listeners = new Set<(readings: Reading[]) => void>();
  private readonly closing = new AbortController();
  private piece?: Promise<unknown>;

  constructor(
    readonly config: BusConfig,
    private readonly options: BusOptions,
  ) {
    const { clock, log, folder } = options;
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
      const notebook = openNotebook(folder && join(folder, `device-${safeName(device.id)}.json`));
      const instrument = this.connect(device, notebook);
      return {
        config: device,
        instrument,
        notebook,
        poller: new DevicePoller(device, instrument, { ...shared, device: device.id }),
      };
    });
    this.pollers = this.devices.map(({ poller }) => poller);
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

  connect({ id, driver: name, address, timezone, settings }: DeviceConfig, notebook: Notebook): Instrument {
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
      notebook,
      clock,
    });
  }

  async close(): Promise<void> {
    this.closing.abort();
    if (this.piece) await waitAtMost(FINISH_PIECE_WITHIN, this.piece);
    await this.line.close();
  }
}

import type { Clock } from '../clock.ts';
import type { BusConfig, DeviceConfig } from '../config/schema.ts';
import { DRIVERS } from '../drivers/registry.ts';
import { Line } from '../line/line.ts';
import type { Link } from '../line/link.ts';
import { ModbusDevice } from '../line/modbus-device.ts';
import { RtuFraming } from '../line/rtu-framing.ts';
import { serialLink } from '../line/serial-link.ts';
import { TcpFraming } from '../line/tcp-framing.ts';
import { tcpLink } from '../line/tcp-link.ts';
import { FaultLog, type Log } from '../log.ts';
import type { Reading } from '../readings.ts';
import { Arbiter } from './arbiter.ts';
import { timingOf } from './bus-timing.ts';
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
  publish(readings: Reading[]): void;
  /** Replaces the port or socket that the configuration names. */
  link?: Link;
}

/** A line and the pollers of the devices on it. Nothing is opened before the first poll. */
export class Bus {
  readonly line: Line;
  readonly pollers: DevicePoller[];
  private closed = false;

  constructor(
    readonly config: BusConfig,
    private readonly options: BusOptions,
  ) {
    const { clock, log } = options;
    const line = new Line({
      link: options.link ?? linkFor(config),
      newFraming: () => (config.tcp?.framing === 'modbus-tcp' ? new TcpFraming() : new RtuFraming(config.echo)),
      timing: timingOf(config),
      reconnectAfter: config.tcp && config.devices.length + 1,
      trace: config.trace ? (text) => log.info(`trace ${clock.now().toFixed(1)} ${text}`) : undefined,
      clock,
    });
    this.line = line;
    // Closing cuts a poll short, which says nothing about the instruments.
    const publish = (readings: Reading[]) => this.closed || options.publish(readings);
    const faults = new FaultLog({ ...log, warn: (message) => this.closed || log.warn(message) }, clock);
    const shared = { bus: config.id, clock, faults, publish, line, arbiter: new Arbiter(clock) };
    this.pollers = config.devices.map(
      (device) => new DevicePoller(device, this.connect(device), { ...shared, device: device.id }),
    );
  }

  close(): Promise<void> {
    this.closed = true;
    return this.line.close();
  }

  private connect({ id, driver: name, address, settings }: DeviceConfig) {
    const driver = DRIVERS[name];
    const descriptions = new Map<string, string>();
    return driver.connect(settings, {
      modbus: new ModbusDevice(this.line, address, driver),
      watched: this.options.inputs.filter(({ device }) => device === id),
      identify: (part, description) => {
        if (descriptions.get(part) !== description) this.options.log.info(`${id}, ${part}: ${description}`);
        descriptions.set(part, description);
      },
    });
  }
}

function linkFor({ id, serial, tcp }: BusConfig): Link {
  if (serial) return serialLink(serial);
  if (tcp) return tcpLink(tcp);
  throw new Error(`bus ${id} has neither serial nor tcp`);
}

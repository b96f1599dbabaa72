import { KONTAKT } from '../line/kontakt-protocol.ts';
import { Line } from '../line/line.ts';
import type { Link } from '../line/link.ts';
import { MODBUS } from '../line/modbus-protocol.ts';
import { RtuFraming } from '../line/rtu-framing.ts';
import { serialLink } from '../line/serial-link.ts';
import { TcpFraming } from '../line/tcp-framing.ts';
import { tcpLink } from '../line/tcp-link.ts';
import { UnitLabels } from '../line/unit-labels.ts';
import type { Log } from '../platform/log.ts';
import type { Clock } from '../time/clock.ts';
import { timingOf } from './bus-timing.ts';
import type { BusConfig } from './settings.ts';

/** The line that a bus's configuration describes. `link` replaces its port or socket. */
export function lineFor(config: BusConfig, { clock, log, link }: { clock: Clock; log: Log; link?: Link }): Line {
  const protocol = config.protocol === 'kontakt-1' ? KONTAKT : MODBUS;
  const isModbusTcp = config.tcp?.framing === 'modbus-tcp';
  return new Line({
    protocol,
    link: link ?? linkFor(config),
    newFraming: () => (isModbusTcp ? new TcpFraming() : new RtuFraming(protocol, config.echo)),
    labels: isModbusTcp ? new UnitLabels(config.devices.map(({ address }) => address)) : undefined,
    timing: timingOf(config),
    reconnectAfter: config.tcp && config.devices.length > 0 ? config.devices.length + 1 : undefined,
    trace: config.trace ? (text) => log.info(`trace ${clock.now().toFixed(1)} ${text}`) : undefined,
    clock,
  });
}

function linkFor({ id, serial, tcp, protocol }: BusConfig): Link {
  if (serial) return serialLink(serial, protocol === 'kontakt-1');
  if (tcp) return tcpLink(tcp);
  throw new Error(`bus ${id} has neither serial nor tcp`);
}

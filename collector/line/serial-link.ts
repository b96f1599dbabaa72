import { readSync, writeSync } from 'node:fs';
import { promisify } from 'node:util';
import type { SerialPort } from 'serialport';
import { IS_WINDOWS } from '../platform/windows.ts';
import { causeOf, Fault, messageOf } from '../words/errors.ts';
import { inEnglish, type Phrase, phrase } from '../words/phrase.ts';
import type { Connection, Link, LinkEvents } from './link.ts';
import { ninthBitWriter, parityControl } from './ninth-bit.ts';
import { portHolder } from './port-holder.ts';
import { windowsPort } from './windows-port.ts';

export interface SerialSettings {
  path: string;
  baud: number;
  parity: 'none' | 'even' | 'odd';
  stopBits: 1 | 2;
}

/** What serialport's binding has on every system but Windows. */
interface UnixPort {
  fd: number | null;
  poller: { once(event: 'readable', callback: (error: Error | null) => void): unknown };
}

export function serialLink({ path, baud, parity, stopBits }: SerialSettings, hasNinthBit = false): Link {
  return async ({ data, lost }) => {
    // Most commands, and the hub, open no port.
    const { SerialPort } = await import('serialport');
    const port = new SerialPort({ path, baudRate: baud, parity, stopBits, autoOpen: false });
    try {
      await promisify(port.open.bind(port))();
    } catch (error) {
      throw new Fault(phrase('port_cannot_open', path, explain(path, error)));
    }
    const events = { data, lost: (cause: Phrase) => lost(phrase('port_gone', path, cause)) };
    port.on('error', (error) => events.lost(causeOf(error))).on('close', () => events.lost(phrase('port_closed')));
    const close = () => new Promise<void>((resolve) => port.close(() => resolve()));
    const unixPort = port.port && 'poller' in port.port ? port.port : undefined;
    let write = unixPort ? useDescriptor(unixPort, events) : useStream(port, events);
    try {
      const fd = port.port?.fd;
      if (hasNinthBit && IS_WINDOWS && process.arch !== 'ia32' && fd) {
        const comPort = await windowsPort(fd, baud);
        write = ninthBitWriter(comPort, comPort.write);
      } else if (hasNinthBit) write = ninthBitWriter(await parityControl(path, fd), write);
    } catch (error) {
      await close();
      throw new Fault(phrase('port_cannot_use', path, causeOf(error)));
    }
    return { write: (bytes) => reportingTo(events, () => write(bytes)), close };
  };
}

function reportingTo(events: LinkEvents, action: () => void): void {
  try {
    action();
  } catch (error) {
    events.lost(causeOf(error));
  }
}

function useStream(port: SerialPort, events: LinkEvents): Connection['write'] {
  port.on('data', events.data);
  return (bytes) => void port.write(bytes);
}

/**
 * The descriptor never blocks, so it is used directly. serialport's stream goes through the thread pool, which delays
 * every frame, and it reads in an endless loop from a port that has hung up.
 */
function useDescriptor(port: UnixPort, events: LinkEvents): Connection['write'] {
  const buffer = Buffer.alloc(1024);
  const listen = () =>
    port.poller.once('readable', (error) => (error ? events.lost(phrase('port_hung_up')) : reportingTo(events, read)));
  const read = () => {
    const count = port.fd === null ? 0 : readWaiting(port.fd, buffer);
    if (count === 0) throw new Fault(phrase('port_hung_up'));
    listen();
    if (count) events.data(Buffer.from(buffer.subarray(0, count)));
  };
  listen();
  return (bytes) => {
    if (port.fd === null || writeSync(port.fd, bytes) < bytes.length) throw new Fault(phrase('port_not_sending'));
  };
}

function readWaiting(fd: number, buffer: Buffer): number | undefined {
  try {
    return readSync(fd, buffer);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return undefined;
    throw error;
  }
}

function explain(path: string, error: unknown): Phrase {
  const message = messageOf(error);
  if (/no such file|file not found/i.test(message)) {
    return phrase('joined', '; ', [phrase('port_missing'), ...(hasUnstableName(path) ? [UNSTABLE_NAME] : [])]);
  }
  if (/permission denied/i.test(message)) return phrase('port_forbidden');
  // Windows denies access to a port that another program has open.
  if (/lock port|busy|access denied/i.test(message))
    return phrase('port_in_use', portHolder(path) ?? phrase('port_holder_unknown'));
  return causeOf(error);
}

const UNSTABLE_NAME = phrase('port_name_unstable');
const hasUnstableName = (path: string) => /\/tty(USB|ACM)\d+$/.test(path);

export const stableNameAdvice = (path: string) => (hasUnstableName(path) ? `; ${inEnglish(UNSTABLE_NAME)}` : '');

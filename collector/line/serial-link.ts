import { promisify } from 'node:util';
import { SerialPort } from 'serialport';
import { causeOf } from '../errors.ts';
import type { Link } from './link.ts';
import { portHolder } from './port-holder.ts';

export interface SerialSettings {
  path: string;
  baud: number;
  parity: 'none' | 'even' | 'odd';
  stopBits: 1 | 2;
}

export function serialLink({ path, baud, parity, stopBits }: SerialSettings): Link {
  return async (events) => {
    const port = new SerialPort({ path, baudRate: baud, parity, stopBits, autoOpen: false });
    try {
      await promisify(port.open.bind(port))();
    } catch (error) {
      throw new Error(`cannot open ${path}: ${explain(path, causeOf(error))}`);
    }
    const lost = (error?: Error | null) => events.lost(`${path} is gone${error ? ` (${error.message})` : ''}`);
    port.on('data', events.data).on('error', lost).on('close', lost);
    return {
      write: (bytes) => void port.write(bytes),
      close: () => new Promise((resolve) => port.close(() => resolve())),
    };
  };
}

function explain(path: string, message: string): string {
  if (/no such file|file not found/i.test(message)) return `it does not exist${stableNameAdvice(path)}`;
  if (/permission denied/i.test(message)) return 'permission denied; add this user to the group that owns it (dialout)';
  if (/lock port|busy/i.test(message)) return `it is in use by ${portHolder(path) ?? 'another program'}`;
  return message;
}

export function stableNameAdvice(path: string): string {
  if (!/\/tty(USB|ACM)\d+$/.test(path)) return '';
  return '; this name can change when an adapter is plugged in again, so prefer its name under /dev/serial/by-id/';
}

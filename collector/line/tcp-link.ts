import { once } from 'node:events';
import { connect } from 'node:net';
import { causeOf, Fault } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { Link } from './link.ts';

export interface TcpSettings {
  host: string;
  port: number;
  framing: 'modbus-tcp' | 'rtu';
  /** The speed of the serial line behind a converter or gateway, if known. */
  baud?: number;
}

const CONNECT_TIMEOUT = 3000;
const READ_BYTES = 4096;
const SOCKET_OPTIONS = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 10_000 };

export function tcpLink({ host, port }: TcpSettings): Link {
  const address = `${host}:${port}`;
  return async (events) => {
    // Reading into one buffer spares each reply the stream's machinery, and an allocation of 64 KB.
    const buffer = Buffer.alloc(READ_BYTES);
    const callback = (length: number) => {
      events.data(Buffer.from(buffer.subarray(0, length)));
      return true;
    };
    const socket = connect({ host, port, ...SOCKET_OPTIONS, onread: { buffer, callback } });
    const deadline = setTimeout(() => socket.destroy(new Fault(phrase('socket_no_answer'))), CONNECT_TIMEOUT);
    try {
      await once(socket, 'connect');
    } catch (error) {
      throw new Fault(phrase('socket_cannot_connect', address, causeOf(error)));
    } finally {
      clearTimeout(deadline);
    }
    socket.on('error', (error) => events.lost(phrase('socket_failed', address, causeOf(error))));
    socket.on('close', () => events.lost(phrase('socket_closed', address)));
    return {
      write: (bytes) => void socket.write(bytes),
      close: async () => void socket.destroy(),
    };
  };
}

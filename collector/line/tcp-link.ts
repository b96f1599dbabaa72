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

export function tcpLink({ host, port }: TcpSettings): Link {
  const address = `${host}:${port}`;
  return async (events) => {
    const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 10_000 });
    const deadline = setTimeout(() => socket.destroy(new Fault(phrase('socket_no_answer'))), CONNECT_TIMEOUT);
    try {
      await once(socket, 'connect');
    } catch (error) {
      throw new Fault(phrase('socket_cannot_connect', address, causeOf(error)));
    } finally {
      clearTimeout(deadline);
    }
    socket.on('data', events.data);
    socket.on('error', (error) => events.lost(phrase('socket_failed', address, causeOf(error))));
    socket.on('close', () => events.lost(phrase('socket_closed', address)));
    return {
      write: (bytes) => void socket.write(bytes),
      close: async () => void socket.destroy(),
    };
  };
}

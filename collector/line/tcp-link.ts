import { once } from 'node:events';
import { connect } from 'node:net';
import { messageOf } from '../words/errors.ts';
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
  return async (events) => {
    const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 10_000 });
    const deadline = setTimeout(() => socket.destroy(new Error('no answer')), CONNECT_TIMEOUT);
    try {
      await once(socket, 'connect');
    } catch (error) {
      throw new Error(`cannot connect to ${host}:${port}: ${messageOf(error)}`);
    } finally {
      clearTimeout(deadline);
    }
    socket.on('data', events.data);
    socket.on('error', (error) => events.lost(`the connection to ${host}:${port} failed: ${error.message}`));
    socket.on('close', () => events.lost(`${host}:${port} closed the connection`));
    return {
      write: (bytes) => void socket.write(bytes),
      close: async () => void socket.destroy(),
    };
  };
}

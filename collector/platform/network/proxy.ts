/** Speaks to HTTP and SOCKS proxies. No error holds a proxy's user or password. */
import { once } from 'node:events';
import { request } from 'node:http';
import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { causeOf, Fault } from '../../words/errors.ts';
import { phrase } from '../../words/phrase.ts';
import { basicAuthorization, splitCredentials } from '../credentials.ts';
import { settingUp } from './race.ts';
import { PROXY_SCHEMES } from './routes.ts';
import { dial, type Endpoint, endpointOf, hostAndPort, secured } from './sockets.ts';

export interface ProxyServer extends Endpoint {
  scheme: string;
  username: string;
  password: string;
}

const PORTS: Record<string, number> = { http: 80, https: 443 };
const SOCKS_PORT = 1080;

/** Undefined if it is no proxy's address. */
export function proxyAt(address: string): ProxyServer | undefined {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const scheme = url?.protocol.slice(0, -1) ?? '';
  if (!url?.hostname || !PROXY_SCHEMES.includes(scheme)) return undefined;
  const { username, password } = splitCredentials(address);
  return { ...endpointOf(url, PORTS[scheme] ?? SOCKS_PORT), scheme, username, password };
}

export const speaksHttp = ({ scheme }: ProxyServer) => scheme in PORTS;

export function proxyHeaders({ username, password }: ProxyServer): Record<string, string> {
  const { authorization } = basicAuthorization(username, password);
  return authorization ? { 'proxy-authorization': authorization } : {};
}

export const proxyFault = (proxy: ProxyServer, error: unknown) =>
  new Fault(phrase('proxy_failed', hostAndPort(proxy), causeOf(error)));

/** The proxy looks the name up, as a network that needs one often cannot. */
export async function tunnel(address: string, to: Endpoint, signal: AbortSignal): Promise<Socket> {
  const proxy = proxyAt(address);
  if (!proxy) throw new Fault(phrase('proxy_variable_invalid'));
  try {
    const plain = dial(proxy, signal);
    const socket = await (proxy.scheme === 'https' ? secured(plain, proxy.host, {}, signal) : plain);
    return await settingUp(socket, (speaksHttp(proxy) ? askHttp : askSocks)(socket, proxy, to), signal);
  } catch (error) {
    throw proxyFault(proxy, error);
  }
}

async function askHttp(socket: Socket, proxy: ProxyServer, to: Endpoint): Promise<void> {
  const path = hostAndPort(to);
  const headers = { host: path, connection: 'keep-alive', ...proxyHeaders(proxy) };
  const call = request({ method: 'CONNECT', path, headers, createConnection: () => socket }).end();
  const [{ statusCode }, , early] = await once(call, 'connect');
  if (statusCode < 200 || statusCode >= 300) throw new Fault(phrase('proxy_answered', statusCode));
  socket.unshift(early);
}

async function askSocks(socket: Socket, proxy: ProxyServer, { host, port }: Endpoint): Promise<void> {
  const { SocksClient } = await import('socks');
  const { scheme, username: userId, password } = proxy;
  if (socket.destroyed) throw new Error('other side closed');
  await SocksClient.createConnection({
    command: 'connect',
    existing_socket: socket,
    proxy: { host: proxy.host, port: proxy.port, type: scheme.startsWith('socks4') ? 4 : 5, userId, password },
    destination: { host, port },
  });
  // The library sets the socket flowing a turn later, which would spill a mail server's greeting.
  const early: Buffer[] = [];
  const keep = (bytes: Buffer) => early.push(bytes);
  socket.on('data', keep);
  await nextTurn();
  await nextTurn();
  socket.pause().off('data', keep).unshift(Buffer.concat(early));
  // As on a new socket, the first to listen then starts the flow.
  Object.assign(socket, { readableFlowing: null });
}

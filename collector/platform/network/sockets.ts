/** Connections without a proxy. */
import dns, { type LookupAddress } from 'node:dns';
import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { promisify } from 'node:util';
import { secureContextFor, type TlsSettings } from './authorities.ts';
import { firstToConnect, settingUp } from './race.ts';

export interface Endpoint {
  host: string;
  port: number;
}

const ADDRESS_HEAD_START = 250;

/** An IPv6 address loses its brackets. */
export const endpointOf = ({ hostname, port }: URL, usualPort: number): Endpoint => ({
  host: hostname.replace(/^\[|\]$/g, ''),
  port: Number(port || usualPort),
});

export const hostAndPort = ({ host, port }: Endpoint) => `${host.includes(':') ? `[${host}]` : host}:${port}`;

export async function dial({ host, port }: Endpoint, signal: AbortSignal): Promise<Socket> {
  const addresses = isIP(host) ? [host] : alternating(await promisify(dns.lookup)(host, { all: true }));
  const attempts = addresses.map((address) => (own: AbortSignal) => {
    const socket = connect({ host: address, port, noDelay: true });
    return settingUp(socket, once(socket, 'connect'), own);
  });
  return firstToConnect(attempts, ADDRESS_HEAD_START, signal);
}

/** So that a family without a route costs one head start, however many addresses it has. */
function alternating(found: LookupAddress[]): string[] {
  const first = found.filter(({ family }) => family === found[0]?.family);
  const other = found.filter((address) => !first.includes(address));
  return found.flatMap((_, index) => [first[index], other[index]]).flatMap((one) => one?.address ?? []);
}

/** Starts TLS on a connection that is still being made, and checks that the certificate is the host's. */
export async function secured(plain: Promise<Socket>, host: string, tls: TlsSettings, signal: AbortSignal) {
  const context = secureContextFor(tls);
  context.catch(() => {});
  const socket = await plain;
  await settingUp(socket, context, signal);
  const servername = isIP(host) ? undefined : host;
  const secure = connectSecurely({ socket, host, servername, secureContext: await context });
  return settingUp(secure, once(secure, 'secureConnect'), signal);
}

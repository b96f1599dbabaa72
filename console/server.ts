import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { KeyPair } from '../collector/input/certificates.ts';
import type { Log } from '../collector/platform/log.ts';
import { causeOf, Fault } from '../collector/words/errors.ts';
import { type Phrase, phrase } from '../collector/words/phrase.ts';

export interface HttpServer {
  url: string;
  /** For connections from now on. */
  useCertificate(pair: KeyPair): void;
  close(): Promise<void>;
}

type Address = { host: string; port: number };

const DEFAULT_ADDRESS = { host: '127.0.0.1', port: 8080 };
/** For receiving a request. A reply may take as long as it needs. */
/** An idle connection outlasts a client's or a proxy's own, or it may be closed under a request that is just being sent. */
const TIMEOUTS = {
  keepAliveTimeout: 75_000,
  headersTimeout: 10_000,
  requestTimeout: 30_000,
  connectionsCheckingInterval: 5000,
};

/** A configured address must be free. The default gives way to any free port, so that it never keeps a site from running. */
export async function startHttpServer(
  address: Address | undefined,
  routes: RequestListener,
  log: Log,
  tls?: KeyPair,
): Promise<HttpServer> {
  const secure = tls && createSecureServer({ ...TIMEOUTS, ...tls }, routes);
  const server = secure ?? createServer(TIMEOUTS, routes);
  try {
    await listen(server, address ?? DEFAULT_ADDRESS);
  } catch (error) {
    if (address)
      throw new Fault(phrase('console_cannot_listen', urlOf(address), (await nameListener(address)) ?? causeOf(error)));
    log.warn(`${urlOf(DEFAULT_ADDRESS)} is taken, so another port is used; choose one with http.listen`);
    await listen(server, { ...DEFAULT_ADDRESS, port: 0 });
  }
  const bound = server.address() as AddressInfo;
  return {
    url: urlOf({ host: bound.address, port: bound.port }, secure ? 'https' : 'http'),
    useCertificate: (pair) => secure?.setSecureContext(pair),
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function listen(server: Server, address: Address): Promise<void> {
  await once(server.listen(address), 'listening');
}

const urlOf = ({ host, port }: Address, scheme = 'http') =>
  `${scheme}://${host.includes(':') ? `[${host}]` : host}:${port}`;

async function nameListener(address: Address): Promise<Phrase | undefined> {
  try {
    const response = await fetch(`${urlOf(address)}/healthz`, {
      signal: AbortSignal.timeout(1000),
      redirect: 'manual',
    });
    const { pid, buses } = (await response.json()) as { pid?: number; buses?: unknown };
    return pid && buses ? phrase('console_port_of_another', pid) : undefined;
  } catch {
    return undefined;
  }
}

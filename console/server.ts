import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { causeOf } from '../collector/errors.ts';
import type { Log } from '../collector/log.ts';

export interface HttpServer {
  url: string;
  close(): Promise<void>;
}

type Address = { host: string; port: number };

const DEFAULT_ADDRESS = { host: '127.0.0.1', port: 8080 };

/** A configured address must be free. The default gives way to any free port, so that it never keeps a site from running. */
export async function startHttpServer(
  address: Address | undefined,
  routes: RequestListener,
  log: Log,
): Promise<HttpServer> {
  const server = createServer(routes);
  try {
    await listen(server, address ?? DEFAULT_ADDRESS);
  } catch (error) {
    if (address)
      throw new Error(`cannot listen on ${urlOf(address)}: ${(await nameListener(address)) ?? causeOf(error)}`);
    log.warn(`${urlOf(DEFAULT_ADDRESS)} is taken, so another port is used; choose one with http.listen`);
    await listen(server, { ...DEFAULT_ADDRESS, port: 0 });
  }
  const bound = server.address() as AddressInfo;
  return {
    url: urlOf({ host: bound.address, port: bound.port }),
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function listen(server: Server, address: Address): Promise<void> {
  await once(server.listen(address), 'listening');
}

const urlOf = ({ host, port }: Address) => `http://${host.includes(':') ? `[${host}]` : host}:${port}`;

async function nameListener(address: Address): Promise<string | undefined> {
  try {
    const response = await fetch(`${urlOf(address)}/healthz`, {
      signal: AbortSignal.timeout(1000),
      redirect: 'manual',
    });
    const { pid, buses } = (await response.json()) as { pid?: number; buses?: unknown };
    return pid && buses ? `it is in use by another Tankwatch: process ${pid}` : undefined;
  } catch {
    return undefined;
  }
}

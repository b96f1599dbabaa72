import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { causeOf } from '../collector/errors.ts';
import type { Log } from '../collector/log.ts';
import { healthReport } from './healthz.ts';
import { METRICS_CONTENT_TYPE, renderMetrics } from './metrics.ts';
import type { SiteStatus } from './site-status.ts';

export interface HttpServer {
  url: string;
  close(): Promise<void>;
}

type Address = { host: string; port: number };
type Reply = [status: number, contentType: string, body: string];

const DEFAULT_ADDRESS = { host: '127.0.0.1', port: 8080 };
/** A page on another site can point its own name at 127.0.0.1, but cannot make the browser send one of these. */
const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;
const TEXT = 'text/plain; charset=utf-8';

/** A configured address must be free. The default gives way to any free port, so that it never keeps a site from running. */
export async function startHttpServer(
  address: Address | undefined,
  status: () => SiteStatus | undefined,
  log: Log,
): Promise<HttpServer> {
  const server = createServer(async (request, response) => {
    const [code, contentType, body] = await answer(request, status()).catch(
      (error): Reply => [500, TEXT, causeOf(error)],
    );
    response.writeHead(code, { 'content-type': contentType, 'cache-control': 'no-store' }).end(body);
  });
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

async function answer({ method, url = '', headers }: IncomingMessage, status: SiteStatus | undefined): Promise<Reply> {
  if (!LOOPBACK_HOST.test(headers.host ?? 'localhost'))
    return [403, TEXT, 'The Host header must name a loopback address.\n'];
  if (method !== 'GET' && method !== 'HEAD') return [405, TEXT, 'Only GET is supported.\n'];
  if (!status) return [503, TEXT, 'Starting.\n'];
  const [path] = url.split('?');
  if (path === '/metrics') return [200, METRICS_CONTENT_TYPE, await renderMetrics(status)];
  if (path !== '/healthz') return [404, TEXT, 'Tankwatch serves /healthz and /metrics.\n'];
  const report = healthReport(status);
  return [report.status === 'down' ? 503 : 200, 'application/json', `${JSON.stringify(report, null, 2)}\n`];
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

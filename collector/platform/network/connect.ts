/** The one way out to a recipient, a store or a broker: slow links, proxies and authorities are dealt with here. */
import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import type { Socket } from 'node:net';
import { SECOND } from '../../time/duration.ts';
import { causeOf, Fault } from '../../words/errors.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import { tunnel } from './proxy.ts';
import { firstToConnect } from './race.ts';
import { type Destination, DIRECT, routesTo } from './routes.ts';
import { dial, endpointOf, secured } from './sockets.ts';

const CONNECT_TIMEOUT = 10 * SECOND;
const ROUTE_HEAD_START = 2 * SECOND;
const IDLE_FOR = 5 * SECOND;

/** Resolves with a socket that is connected, and secured if the destination has `tls`. */
export async function connectTo(
  destination: Destination,
  { timeout = CONNECT_TIMEOUT, signal }: { timeout?: number; signal?: AbortSignal } = {},
): Promise<Socket> {
  const { host, tls } = destination;
  const failures: Phrase[] = [];
  const attempts = routesTo(destination).map((route, index) => (own: AbortSignal) => {
    const plain = route === DIRECT ? dial(destination, own) : tunnel(route, destination, own);
    return (tls ? secured(plain, host, tls, own) : plain).catch((error) => {
      failures[index] = causeOf(error);
      throw error;
    });
  });
  const patience = new AbortController();
  const giveUp = () => patience.abort(signal?.reason);
  const timer = setTimeout(
    () => patience.abort(new Error(`connecting timed out after ${timeout / SECOND} s`)),
    timeout,
  );
  signal?.addEventListener('abort', giveUp);
  try {
    signal?.throwIfAborted();
    return await firstToConnect(attempts, ROUTE_HEAD_START, patience.signal);
  } catch (error) {
    // Either route may be the one that was meant to work.
    throw failures[0] && failures[1] ? new Fault(phrase('joined', '; ', failures)) : error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', giveUp);
  }
}

/** Where an `http:` or `https:` address leads. */
export function destinationOf(address: string, ca?: string): Destination {
  const url = new URL(address);
  const isSecure = url.protocol === 'https:';
  return { ...endpointOf(url, isSecure ? 443 : 80), tls: isSecure ? { ca } : undefined, isHttp: true };
}

const agents = new Map<string, HttpAgent>();

/** For Node's HTTP client. It keeps a connection for the next call, which on a slow link saves several round trips. */
export function agentFor(destination: Destination): HttpAgent {
  const key = JSON.stringify(destination);
  const known = agents.get(key);
  if (known) return known;
  const agent: HttpAgent = new (destination.tls ? HttpsAgent : HttpAgent)({ keepAlive: true, timeout: IDLE_FOR });
  agent.createConnection = (_, done) => {
    connectTo(destination).then(
      (socket) => done?.(null, socket),
      (error) => done?.(error, undefined as never),
    );
    return undefined;
  };
  agents.set(key, agent);
  return agent;
}

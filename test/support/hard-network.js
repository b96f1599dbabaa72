/** Names, proxies and slow links, all on loopback. */
import dns from 'node:dns';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer as createHttpServer, request } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { connect, createServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { Worker } from 'node:worker_threads';
import { onTestFinished, vi } from 'vitest';

const HERE = '127.0.0.1';
export const PROXY_LOGIN = { user: 'depot', password: 'pr@xy secret', inUrl: 'depot:pr%40xy%20secret@' };

export function setVariables(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

/** Takes the resolver's place. Any other name is not found. */
export function resolveNames(known) {
  const lookup = vi.spyOn(dns, 'lookup').mockImplementation((name, options, done = options) => {
    const found = { [HERE]: [HERE], localhost: [HERE], ...known }[name]?.map((address) => ({ address, family: 4 }));
    if (!found) process.nextTick(done, new Error(`getaddrinfo ENOTFOUND ${name}`));
    else process.nextTick(done, null, ...(options.all ? [found] : [found[0].address, 4]));
  });
  onTestFinished(() => lookup.mockRestore());
  return lookup;
}

export async function listening(server) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  await once(server.listen(0, HERE), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

/** A mail server speaks first, and the start of that may share a packet with the proxy's own answer. */
function relay(client, port, answer = Buffer.alloc(0)) {
  const server = connect(port, HERE);
  const start = (early = Buffer.alloc(0)) => {
    clearTimeout(timer);
    server.off('data', start);
    client.write(Buffer.concat([answer, early]));
    client.pipe(server).pipe(client);
  };
  const timer = setTimeout(start, answer.length > 0 ? 150 : 0);
  server.on('data', start).on('error', () => client.destroy());
  client.on('error', () => {}).on('close', () => server.destroy());
}

const keyPair = ({ cert, key }) => ({ cert: readFileSync(cert), key: readFileSync(key) });

/** The port of a TLS server that stands before a plain one. */
export const behindTls = (port, certificate) =>
  listening(createTlsServer(keyPair(certificate), (client) => relay(client, port)));

/** It wants a login, and finds every name on loopback. Set `refusal` to a status to make it refuse. */
export async function httpProxy(certificate) {
  const proxy = { asked: [] };
  function refusalOf({ method, url, headers }) {
    proxy.asked.push(`${method} ${url}`);
    const login = `Basic ${btoa(`${PROXY_LOGIN.user}:${PROXY_LOGIN.password}`)}`;
    return headers['proxy-authorization'] === login ? proxy.refusal : 407;
  }
  const server = certificate ? createHttpsServer(keyPair(certificate)) : createHttpServer();
  server.on('request', (call, response) => {
    const refusal = refusalOf(call);
    if (refusal) return response.writeHead(refusal).end();
    const { port, pathname, search } = new URL(call.url);
    const onward = request({ host: HERE, port, path: pathname + search, method: call.method, headers: call.headers });
    return call.pipe(onward).on('response', (reply) => reply.pipe(response.writeHead(reply.statusCode)));
  });
  server.on('connect', (call, client) => {
    const refusal = refusalOf(call);
    if (refusal) client.end(`HTTP/1.1 ${refusal} No\r\n\r\n`);
    else relay(client, call.url.split(':').at(-1), Buffer.from('HTTP/1.1 200 Connection established\r\n\r\n'));
  });
  const port = await listening(server);
  return Object.assign(proxy, { url: `${certificate ? 'https' : 'http'}://${PROXY_LOGIN.inUrl}${HERE}:${port}` });
}

/** RFC 1928, with the login of RFC 1929. It takes only names, and finds each on loopback. */
export async function socksProxy() {
  const asked = [];
  const { user, password, inUrl } = PROXY_LOGIN;
  const login = Buffer.from([1, user.length, ...Buffer.from(user), password.length, ...Buffer.from(password)]);
  async function serve(client) {
    const next = async () => (await once(client, 'data'))[0];
    await next();
    client.write(Buffer.from([5, 2]));
    if (!login.equals(await next())) return client.end(Buffer.from([1, 1]));
    client.write(Buffer.from([1, 0]));
    const wanted = await next();
    const port = wanted.readUInt16BE(wanted.length - 2);
    asked.push(`SOCKS ${wanted.subarray(5, -2)}:${port}`);
    return relay(client, port, Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
  }
  const port = await listening(createServer((client) => serve(client).catch(() => {})));
  return { asked, url: `socks5://${inUrl}${HERE}:${port}` };
}

const BUSY_RELAY = `
  const { connect, createServer } = require('node:net');
  const { parentPort, workerData: { ports, gate } } = require('node:worker_threads');
  const relayTo = (port) => (client) => client.on('error', () => {}).pipe(connect(port, '${HERE}')).on('error', () => {}).pipe(client);
  const open = (port) => new Promise((resolve) =>
    createServer(relayTo(port)).listen({ port: 0, host: '${HERE}', backlog: 1 }, function () { resolve(this.address().port); }));
  Promise.all(ports.map(open)).then((opened) => {
    parentPort.postMessage(opened);
    Atomics.wait(gate, 0, 0);
  });`;

/**
 * Ports that stand before these. Until `open`, their queues are full, so the kernel drops a client's first packet, and
 * the handshake ends when that is repeated a second later.
 */
export async function behindSlowHandshake(ports) {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(BUSY_RELAY, { eval: true, workerData: { ports, gate } });
  onTestFinished(() => worker.terminate());
  const [slow] = await once(worker, 'message');
  const fillers = [...slow, ...slow].map((port) => connect(port, HERE).on('error', () => {}));
  await Promise.all(fillers.map((socket) => once(socket, 'connect')));
  function open() {
    for (const socket of fillers) socket.destroy();
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
  }
  return { ports: slow, open };
}

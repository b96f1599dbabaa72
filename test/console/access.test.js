import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { Attempts } from '../../console/access/attempts.ts';
import { allRoutes } from '../../console/routes.ts';
import { certificateFor } from '../support/certificate.js';
import { MINUTE } from '../support/history.js';
import { lacks, until } from '../support/processes.js';
import { oneTankSite } from '../support/site.js';
import { range } from '../support/tanks.js';
import { addUser, tankwatch } from '../support/tankwatch.js';

/** Unlike `fetch`, it sends any header that it is given. */
function send(url, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    (url.startsWith('https') ? secureRequest : plainRequest)(url, { agent: false, ...options }, async (response) => {
      const { statusCode: status, headers } = response;
      const isStream = headers['content-type'] === 'text/event-stream';
      resolve({ status, headers, text: isStream ? response.destroy() && '' : await text(response) });
    })
      .on('error', reject)
      .end(body);
  });
}

const JSON_BODY = { 'content-type': 'application/json' };
const bearer = (token) => ({ authorization: `Bearer ${token}` });

/** Written out, so that a new route must be given its place here. */
const OPEN_TO = {
  anyone: [
    'GET /',
    'GET /app.js',
    'GET /chunk.js',
    'GET /console.js',
    'GET /app.css',
    'GET /icon.svg',
    'GET /healthz',
    'GET /api/session',
    'POST /api/session',
    'DELETE /api/session',
  ],
  viewer: [
    '/metrics',
    ...['/api/transfers', '/api/shift', '/api/handover'],
    ...['/api/readings', '/api/trend/marks'],
    ...'openapi.json site state events tanks trend profile curve movements alarms alarms/history history reports/stock reports/balance reports/ticket reports/leaks reports/alarms ledger operations operations/history'
      .split(' ')
      .map((path) => `/api/${path}`),
  ].map((path) => `GET ${path}`),
  operator: [
    'POST /api/alarms/actions',
    'POST /api/entered',
    ...'value dip limit note product ticket sales state plan finish handover cancel'
      .split(' ')
      .map((kind) => `POST /api/ledger/${kind}`),
  ],
};

test('each route refuses those who may not use it', async () => {
  expect(
    allRoutes()
      .map(({ method, path }) => `${method} ${path}`)
      .sort(),
  ).toEqual(Object.values(OPEN_TO).flat().sort());
  const site = await oneTankSite();
  const [viewer, operator] = [
    await addUser(site.save(), 'screen'),
    await addUser(site.file, 'script', { role: 'operator' }),
  ];
  const hub = site.run();
  const url = await hub.url();
  await until(async () => (await hub.get('/healthz')).ok);
  const asOperator = bearer(operator);
  const callers = {
    nobody: [{}, { viewer: 401, operator: 401 }],
    'a wrong token': [bearer('tw_wrong'), { viewer: 401, operator: 401 }],
    'a wrong cookie': [{ cookie: `tankwatch_${new URL(url).port}=${viewer}` }, { viewer: 401, operator: 401 }],
    'a viewer': [bearer(viewer), { operator: 403 }],
    'an operator': [asOperator, {}],
    'a forged Host': [
      { ...asOperator, host: 'rebound.example' },
      { anyone: 403, viewer: 403, operator: 403 },
    ],
    'another site': [
      { ...asOperator, 'sec-fetch-site': 'cross-site' },
      { anyone: 403, viewer: 403, operator: 403 },
    ],
    'another port': [
      { ...asOperator, origin: 'http://127.0.0.1:1' },
      { anyone: 403, viewer: 403, operator: 403 },
    ],
  };
  for (const [caller, [headers, refusals]] of Object.entries(callers)) {
    for (const [needs, routes] of Object.entries(OPEN_TO)) {
      for (const [method, path] of routes.map((route) => route.split(' '))) {
        // The unknown parameter and the empty body stop a request that is let in before it does any work.
        const { status } = await send(`${url}${path}?x`, {
          method,
          headers: { ...JSON_BODY, ...headers },
          body: method === 'POST' ? '{}' : undefined,
        });
        expect([200, 400].includes(status) ? undefined : status, `${caller}: ${method} ${path}`).toBe(refusals[needs]);
      }
    }
  }
  expect(await hub.health()).toEqual({ status: 'ok' });

  const stream = await hub.get('/api/events', { headers: bearer(viewer) });
  expect(await tankwatch('user', 'remove', 'screen', '--config', site.file)).toMatchObject({ status: 0 });
  await expect(stream.text()).rejects.toThrow('terminated');
  expect((await hub.get('/api/state', { headers: bearer(viewer) })).status).toBe(401);

  writeFileSync(join(site.folder, 'data/users.json'), '{"format": 1, "us');
  expect([(await hub.get('/api/state')).status, (await hub.get('/api/state', { headers: asOperator })).status]).toEqual(
    [401, 401],
  );
});

test('without users, loopback is open, but not to other sites, other content types or oversized requests', async () => {
  const hub = (await oneTankSite()).run();
  const url = await hub.url();
  await hub.collecting();
  const body = JSON.stringify({ action: 'acknowledge', alarms: ['t1-high'] });
  const act = async (headers, sent = body) => {
    const reply = await send(`${url}/api/alarms/actions`, {
      method: 'POST',
      headers: { ...JSON_BODY, ...headers },
      body: sent,
    });
    return `${reply.status} ${reply.text.trim()}`;
  };
  const large = JSON.stringify({ comment: 'x'.repeat(270_000) });
  expect([
    await act({ origin: url }),
    await act({ origin: 'null' }),
    await act({ 'sec-fetch-site': 'same-site', 'sec-fetch-mode': 'navigate' }),
    await act({ host: '127.0.0.1.example' }),
    await act({ 'content-type': 'text/plain' }),
    await act({}, '{"password": hunter2'),
    await act({}, '{"action": "acknowlege", "alarms": ["t1-high"]}'),
    await act({}, large),
    await act({ 'transfer-encoding': 'chunked' }, large),
  ]).toEqual([
    '200 []',
    '403 Other sites may not ask.',
    '403 Other sites may not ask.',
    '403 The Host header must name a loopback address, or a name in http.hosts.',
    '415 The body must be application/json.',
    '400 the body is not valid JSON',
    '400 action: "acknowlege" is not known; did you mean "acknowledge"?',
    '413 The body may hold at most 256 KB.',
    '413 The body may hold at most 256 KB.',
  ]);
  expect((await send(`${url}/api/history?tank=${'x'.repeat(9000)}`)).status).toBe(414);
  expect((await send(`${url}/api/alarms/actions`)).headers.allow).toBe('POST');
  const linked = await send(url, { headers: { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate' } });
  expect([linked.status, linked.headers['content-security-policy']]).toEqual([
    200,
    expect.stringContaining("frame-ancestors 'none'"),
  ]);
});

test.skipIf(lacks('openssl'))(
  'a console for others needs users, speaks TLS, limits logins, and keeps no secret in the clear',
  async () => {
    const tls = certificateFor('127.0.0.1');
    const site = await oneTankSite({ http: { listen: '127.0.0.1:0', hosts: ['Tanks.Example.com'], tls } });
    expect(await site.run().result()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('tankwatch user add'),
    });
    await expect(addUser(site.file, 'duty', { password: 'short' })).rejects.toThrow('from 8 to 1024 characters');
    // As a Windows editor would save it.
    await addUser(site.file, 'дежурный', { password: '\uFEFFпароль секрет\r\n' });
    await expect(addUser(site.file, 'дежурный', { password: 'another one' })).rejects.toThrow('--replace');
    const hub = site.run();
    const url = await hub.url();
    const ask = (path, { headers, ...options } = {}) =>
      send(url + path, {
        ca: readFileSync(tls.cert),
        servername: '',
        headers: { ...JSON_BODY, ...headers },
        checkServerIdentity() {},
        ...options,
      });
    const logIn = (name, password) => ask('/api/session', { method: 'POST', body: JSON.stringify({ name, password }) });

    const { headers } = await until(() =>
      logIn('дежурный', 'пароль секрет').then((reply) => reply.status === 200 && reply),
    );
    expect(headers['set-cookie'][0]).toMatch(/; HttpOnly; SameSite=Strict; Secure$/);
    const [cookie] = headers['set-cookie'][0].split(';');
    const statusWith = async (host) => (await ask('/api/site', { headers: { cookie, host } })).status;
    expect([await statusWith('tanks.example.com:8443'), await statusWith('other.example.com')]).toEqual([200, 403]);

    const statuses = [(await logIn('пароль секрет', 'дежурный')).status];
    for (const _ of range(5)) statuses.push((await logIn('дежурный', 'a wrong guess')).status);
    const locked = await logIn('дежурный', 'пароль секрет');
    expect([statuses, locked.status, Number(locked.headers['retry-after']) > 0]).toEqual([
      [401, 401, 401, 401, 401, 401],
      429,
      true,
    ]);

    const data = join(site.folder, 'data');
    const files = readdirSync(data)
      .filter((file) => file.endsWith('.json'))
      .map((file) => join(data, file));
    expect(files.map((file) => statSync(file).mode & 0o777)).toEqual([0o600, 0o600]);
    const written = [hub.stderr, ...files.map((file) => readFileSync(file, 'utf8'))].join();
    expect(['секрет', 'wrong guess', cookie.split('=')[1]].filter((secret) => written.includes(secret))).toEqual([]);

    await addUser(site.file, 'дежурный', { password: 'a new password', flags: ['--replace'] });
    expect(await statusWith('tanks.example.com')).toBe(401);
  },
);

test('failed logins lock out an address for five minutes, and nobody elsewhere', () => {
  let now = 0;
  const attempts = new Attempts({ now: () => now });
  for (const number of range(20)) attempts.begin('10.0.0.9', `name ${number}`);
  expect(() => attempts.begin('10.0.0.9', 'duty')).toThrow('try again in 300 s');
  attempts.begin('10.0.0.8', 'duty');
  now = 5 * MINUTE;
  attempts.begin('10.0.0.9', 'duty');
});

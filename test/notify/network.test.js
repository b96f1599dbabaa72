import { execFileSync } from 'node:child_process';
import { createServer } from 'node:net';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { sendMail } from '../../collector/notify/email.ts';
import { Heartbeat } from '../../collector/notify/heartbeat.ts';
import { TelegramSender } from '../../collector/notify/telegram.ts';
import { callWebhook } from '../../collector/notify/webhook.ts';
import { secureContextFor } from '../../collector/platform/network/authorities.ts';
import { routesTo } from '../../collector/platform/network/routes.ts';
import { Connection } from '../../collector/publish/mqtt/connection.ts';
import { asChange } from '../../collector/records/alarm-changes.ts';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { systemClock } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { openRedis } from '../../workers/links/redis.ts';
import { alarmEvent, NotifyingHub, twoTankConfig } from '../support/alarms.js';
import { certificateFor } from '../support/certificate.js';
import { recordingLog } from '../support/files.js';
import {
  behindSlowHandshake,
  behindTls,
  httpProxy,
  listening,
  PROXY_LOGIN,
  resolveNames,
  setVariables,
  socksProxy,
} from '../support/hard-network.js';
import { BOT_TOKEN, mailServer, telegramServer } from '../support/mail-and-telegram.js';
import { freePort, lacks, until } from '../support/processes.js';
import { receiver, redisServer } from '../support/site.js';
import { ROOT } from '../support/tankwatch.js';
import { told } from '../support/words.js';

const HOST = 'server.depot.example';
const MAIL = { id: 'm', subject: 'level', text: 'level' };
/** CONNACK, of MQTT 5. */
const MQTT_ACCEPTED = Buffer.from([0x20, 3, 0, 0, 0]);
const portOf = (url) => Number(new URL(url).port);
const receiverPort = async () => portOf((await receiver()).url);
const urlOf = (scheme, { host, port, isSecure }) => `${scheme}${isSecure ? 's' : ''}://${host}:${port}`;

/** Every kind of outgoing connection: how to start its server, and a call that resolves once that has answered. */
const KINDS = {
  webhook: [receiverPort, (to) => callWebhook({ url: urlOf('http', to), proxy: to.proxy }, alarmEvent('a'))],
  telegram: [
    async () => portOf((await telegramServer()).config.api),
    (to) => {
      const config = { token: BOT_TOKEN, chat: '-42', api: urlOf('http', to), proxy: to.proxy };
      const sender = new TelegramSender(config, { language: 'en', timezone: 'UTC' }, recordingLog());
      return sender.send([asChange(alarmEvent('a'))]);
    },
  ],
  mail: [
    async () => (await mailServer()).config.port,
    (to) => sendMail({ ...to, security: to.isSecure ? 'tls' : 'none', from: 'a@example.com' }, 'b@example.com', MAIL),
  ],
  heartbeat: [
    receiverPort,
    async (to) => {
      const heartbeat = new Heartbeat({ url: urlOf('http', to), every: 0, proxy: to.proxy }, { now: () => 0 });
      await heartbeat.beat();
      if (heartbeat.standing.state !== 'sound') await heartbeat.beat();
      if (heartbeat.standing.state !== 'sound') throw new Error(told(heartbeat.standing).cause);
    },
  ],
  influx: [receiverPort, (to) => new InfluxClient({ url: urlOf('http', to), database: 'd' }).write(['m v=1'])],
  mqtt: [
    () => listening(createServer((client) => client.once('data', () => client.write(MQTT_ACCEPTED)))),
    async (to) => {
      const ending = new AbortController();
      const will = { topic: 'status', payload: 'offline', retain: true };
      await Connection.open(
        { url: urlOf('mqtt', to) },
        { clientId: 'hub', will, clock: systemClock, signal: ending.signal },
      );
      ending.abort();
    },
  ],
  redis: [
    async () => (await redisServer()).port,
    async (to) => {
      const redis = openRedis({ url: urlOf('redis', to) });
      await redis.on('error', () => {}).connect();
      redis.disconnect();
    },
  ],
};
const ALL = Object.keys(KINDS);
const MESSAGES = ['webhook', 'telegram', 'mail', 'heartbeat'];

const serversFor = (kinds, certificate) =>
  Promise.all(
    kinds.map((kind) => KINDS[kind][0]().then((port) => (certificate ? behindTls(port, certificate) : port))),
  );

async function outcomes(kinds, ports, to) {
  const calls = kinds.map((kind, index) => KINDS[kind][1]({ host: HOST, port: ports[index], ...to }));
  const results = await Promise.all(calls.map((call) => call.then(() => 'delivered', messageOf)));
  return Object.fromEntries(kinds.map((kind, index) => [kind, results[index]]));
}

/** The authorities are read beforehand, so that a busy machine costs no connection its time. */
async function trust(variables) {
  setVariables({ SSL_CERT_FILE: '', SSL_CERT_DIR: '', ...variables });
  await secureContextFor({});
}

const each = (kinds, outcome = 'delivered') => Object.fromEntries(kinds.map((kind) => [kind, outcome]));

describe.skipIf(lacks('redis', 'openssl'))('every outgoing connection', () => {
  test('reaches a host with two addresses, over a link whose handshake takes a second', async () => {
    await Promise.all([import('nodemailer'), import('mqtt')]);
    const slow = await behindSlowHandshake(await serversFor(ALL));
    const lookup = resolveNames({ [HOST]: ['127.0.0.1', '127.0.0.2'] });
    const results = outcomes(ALL, slow.ports);
    await until(() => lookup.mock.calls.length >= ALL.length);
    await sleep(500);
    slow.open();
    expect(await results).toEqual(each(ALL));
  });

  test('trusts the authorities that the environment names, and only for their own names', async () => {
    const certificate = certificateFor(HOST);
    const ports = await serversFor(ALL, certificate);
    resolveNames({ [HOST]: ['127.0.0.1'] });
    await trust({});
    const distrusted = expect.stringMatching(/self.signed certificate/);
    expect(await outcomes(ALL, ports, { isSecure: true })).toEqual(each(ALL, distrusted));
    await trust({ SSL_CERT_FILE: certificate.cert });
    expect(await outcomes(ALL, ports, { isSecure: true })).toEqual(each(ALL));
    const misnamed = expect.stringContaining('does not match');
    expect(await outcomes(ALL, ports, { isSecure: true, host: '127.0.0.1' })).toEqual(each(ALL, misnamed));

    await trust({ SSL_CERT_FILE: `${certificate.cert}.missing`, SSL_CERT_DIR: dirname(certificate.cert) });
    const inbox = await mailServer(certificate);
    await sendMail({ ...inbox.config, host: HOST, username: 'a', password: 'mail secret' }, 'b@example.com', MAIL);
    expect(inbox.mails).toMatchObject([{ secure: true }]);
  });

  test("goes through the environment's proxy where no name can be looked up, unless NO_PROXY lists it", async () => {
    const certificate = certificateFor(HOST);
    const [ports, proxy] = [await serversFor(ALL, certificate), await httpProxy()];
    resolveNames({});
    await trust({
      SSL_CERT_FILE: certificate.cert,
      HTTPS_PROXY: proxy.url,
      NO_PROXY: 'other.example, .depot.example',
    });
    const notFound = expect.stringContaining('ENOTFOUND');
    expect([await outcomes(ALL, ports, { isSecure: true }), proxy.asked]).toEqual([each(ALL, notFound), []]);
    setVariables({ NO_PROXY: 'other.example' });
    expect(await outcomes(ALL, ports, { isSecure: true })).toEqual(each(ALL));
    expect(proxy.asked.toSorted()).toEqual(ports.map((port) => `CONNECT ${HOST}:${port}`).toSorted());
  });

  test("that worked without the environment's proxy still does, if that refuses, is down or is misspelt", async () => {
    const [ports, proxy] = [await serversFor(ALL), await httpProxy()];
    proxy.refusal = 403;
    for (const [index, url] of [proxy.url, `127.0.0.1:${await freePort()}`, 'ftp://['].entries()) {
      // A name of its own, as a connection that is kept would be used again.
      const host = `${index}.${HOST}`;
      resolveNames({ [host]: ['127.0.0.1'] });
      setVariables({ http_proxy: url, https_proxy: url, ALL_PROXY: url });
      expect(await outcomes(ALL, ports, { host })).toEqual(each(ALL));
    }
    const messages = ['webhook', 'telegram', 'heartbeat'].map((kind) => ports[ALL.indexOf(kind)]);
    expect(proxy.asked.map((line) => portOf(line.split(' ')[1]))).toEqual(expect.arrayContaining(messages));
    // It would take a proxy's 400 for a refusal of its data.
    expect(proxy.asked.join()).not.toContain('/write');
  });
});

describe.skipIf(lacks('openssl'))("a recipient's own proxy", () => {
  test('may speak HTTP, HTTPS or SOCKS, to a server with TLS or without', async () => {
    const certificate = certificateFor(HOST, '127.0.0.1');
    resolveNames({});
    await trust({ SSL_CERT_FILE: certificate.cert });
    for (const isSecure of [false, true]) {
      const ports = await serversFor(MESSAGES, isSecure && certificate);
      for (const proxy of [await httpProxy(), await httpProxy(certificate), await socksProxy()]) {
        expect(await outcomes(MESSAGES, ports, { isSecure, proxy: proxy.url }), proxy.url).toEqual(each(MESSAGES));
        expect(proxy.asked).toEqual(MESSAGES.map(() => expect.stringContaining(HOST)));
      }
    }
  });

  test.each([httpProxy, socksProxy])('is the only route, and its failure names it without its login', async (start) => {
    const [ports, { url }] = [await serversFor(MESSAGES), await start()];
    resolveNames({ [HOST]: ['127.0.0.1'] });
    const results = await outcomes(MESSAGES, ports, { proxy: url.replace('secret', 'secret2') });
    expect(results).toEqual(each(MESSAGES, expect.stringContaining(`the proxy 127.0.0.1:${portOf(url)} failed`)));
    expect(JSON.stringify(results)).not.toContain('secret');
  });

  test('and its own authority come from the site file', async () => {
    const [certificate, hook, proxy] = [certificateFor(HOST), await receiver(), await socksProxy()];
    const url = `https://${HOST}:${await behindTls(portOf(hook.url), certificate)}/`;
    resolveNames({});
    const recipients = [{ id: 'ops', proxy: proxy.url, webhook: { url, ca: certificate.cert } }];
    new NotifyingHub({ recipients }).report('a');
    expect(await until(() => hook.events[0])).toMatchObject({ alarm: 'a' });
    recipients[0].proxy = `ftp://${PROXY_LOGIN.inUrl}proxy`;
    expect(() => twoTankConfig({ recipients })).toThrow(/proxy: expected an address such as(?!.*secret)/);
  });
});

test("a proxy of the environment's that never answers is passed by", async () => {
  const [ports, mute] = [await serversFor(['webhook']), await listening(createServer())];
  resolveNames({ [HOST]: ['127.0.0.1'] });
  setVariables({ ALL_PROXY: `socks5://127.0.0.1:${mute}` });
  expect(await outcomes(['webhook'], ports)).toEqual(each(['webhook']));
});

test('when both routes fail, the cause gives both', async () => {
  const proxy = Object.assign(await httpProxy(), { refusal: 403 });
  resolveNames({});
  setVariables({ HTTPS_PROXY: proxy.url });
  expect((await outcomes(['mail'], [25])).mail).toMatch(/ENOTFOUND .*; the proxy .* answered 403$/);
});

test.skipIf(lacks('tmpfs', 'openssl'))("an authority in the system's store is trusted", async () => {
  const { cert } = certificateFor(HOST);
  const script = `
    import { readFileSync } from 'node:fs';
    import { Thread } from '${ROOT}dist/collector/platform/thread.js';
    const thread = new Thread(new URL('file://${ROOT}dist/collector/platform/network/authorities-thread.js'));
    console.log((await thread.call('read', [], '')).some((pem) => pem.trim() === readFileSync('${cert}', 'utf8').trim()));`;
  const install = 'mount -t tmpfs tmpfs /etc/ssl && mkdir /etc/ssl/certs && cp "$0" /etc/ssl/certs/ca-certificates.crt';
  const run = 'echo "$2" > "$0.mjs" && exec "$1" "$0.mjs"';
  const command = ['--mount', 'sh', '-c', `${install} && ${run}`, cert, process.execPath, script];
  expect(execFileSync('unshare', command, { env: { PATH: process.env.PATH } }).toString()).toBe('true\n');
});

test.each([
  ['api.example.com', '', 'proxy, direct'],
  ['203.0.113.7', '', 'proxy, direct'],
  ['localhost', '', 'direct'],
  ['127.8.0.1', '', 'direct'],
  ['::1', '', 'direct'],
  ['scada', '', 'direct, proxy'],
  ['scada.local', '', 'direct, proxy'],
  ['192.168.1.5', '', 'direct, proxy'],
  ['api.example.com', '*', 'direct'],
  ['API.example.com.', 'a.example,EXAMPLE.com', 'direct'],
  ['api.example.com', '*.example.com', 'direct'],
  ['notexample.com', 'example.com', 'proxy, direct'],
  ['api.example.com', 'example.com:443', 'direct'],
  ['api.example.com', 'example.com:8443', 'proxy, direct'],
  ['203.0.113.7', '203.0.113.0/24', 'direct'],
  ['203.0.113.7', '113.7, 203.0.113.0/99, 203.0.113.0/', 'proxy, direct'],
  ['2001:db8::1', '[2001:db8::1]:443', 'direct'],
  ['2001:db8::1', '2001:db8::/32', 'direct'],
])('a call to %s with NO_PROXY=%j tries: %s', (host, list, expected) => {
  setVariables({ HTTPS_PROXY: 'proxy.example:3128', no_proxy: list });
  const routes = routesTo({ host, port: 443, tls: {}, isHttp: true, prefersProxy: true });
  expect(routes.map((route) => ({ none: 'direct', 'http://proxy.example:3128': 'proxy' })[route]).join(', ')).toBe(
    expected,
  );
});

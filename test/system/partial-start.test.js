import { once } from 'node:events';
import { copyFileSync, cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serveOnPty } from '../../simulator/ports.ts';
import { certificateFor } from '../support/certificate.js';
import { mailServer } from '../support/mail-and-telegram.js';
import { freePort, lacks, Program, until } from '../support/processes.js';
import { heard, overfill, runOnce, variable, volumeOf, withVariables, writeTable } from '../support/restarts.js';
import { influxServer, oneTankSite, receiver, redisServer } from '../support/site.js';
import { radarConfig } from '../support/tanks.js';
import { addUser, ROOT, tankwatch } from '../support/tankwatch.js';

async function takePort(port) {
  const server = createServer((socket) => socket.destroy());
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  return server;
}

test('a missing table refuses a first start, but not a restart; it is taken up, and no other edit with it', async () => {
  const site = await oneTankSite({ http: { listen: `127.0.0.1:${await freePort()}` } });
  site.config.tanks = [
    { id: 'T1', source: 'u1/1', table: 't1.csv' },
    { id: 'T2', source: 'u1/1', table: 't2.csv' },
  ];
  const refusal = {
    status: 2,
    stderr: expect.stringMatching(/^the table of tank T1: cannot read \S+: no such file\n$/),
  };
  for (const name of ['t1.csv', 't2.csv']) writeTable(site, 500, name);
  const squatter = await takePort(Number(site.config.http.listen.split(':')[1]));
  expect((await site.run().result()).status).toBe(1);
  squatter.close();
  rmSync(join(site.folder, 't1.csv'));
  expect(await site.run().result()).toMatchObject(refusal);

  // The folder of an earlier release has no saved site file.
  for (const name of ['alarms-1.db', 'tanks-1.db'])
    cpSync(`${ROOT}test/fixtures/history-2/store/${name}`, join(site.folder, 'data', name));
  const collector = site.run();
  await until(async () => (await volumeOf(collector, 1)) === 500);
  expect(await volumeOf(collector)).toBeOneOf([undefined, null]);
  expect(await tankwatch('check', '--config', site.file)).toMatchObject(refusal);

  site.config.alarms[0].above = 9900;
  site.save();
  writeTable(site, 900, 't2.csv');
  writeFileSync(join(site.folder, 't1.csv'), 'level mm,volume m3\n0,0\n5000,500\n10000,100\n');
  await collector.logged('still without it: the table of tank T1');
  writeTable(site, 700);
  await until(async () => (await volumeOf(collector)) === 700);
  await overfill(site);
  await until(async () => (await volumeOf(collector, 1)) === 950);
});

test('without their variables, a recipient keeps its queue, an alarm stays, and the rest goes on', async () => {
  const [site, late, mail] = [await oneTankSite(), await receiver(), await mailServer()];
  const email = { ...mail.config, to: variable('MAILBOX') };
  site.config.recipients.push(
    { id: 'late', webhook: { url: late.url, secret: variable('KEY') } },
    { id: 'mail', email },
  );
  site.config.buses.push({
    id: 'south',
    tcp: { host: '127.0.0.1', port: variable('PORT') },
    devices: [radarConfig(2)],
  });
  Object.assign(site.config, {
    site: { name: variable('NAME') },
    heartbeat: { url: `${late.url}/${variable('KEY')}` },
    influx: { url: late.url, database: 'd', username: 'u', password: variable('KEY') },
    redis: { url: `redis://:${variable('KEY')}@127.0.0.1:${await freePort()}` },
  });
  const whole = { KEY: 'a-secret-of-some-length', MAILBOX: 'duty@example.com', NAME: 'North', PORT: await freePort() };
  await runOnce(site, withVariables(whole));
  late.calls.length = 0;

  const collector = site.run();
  await overfill(site);
  for (const alarm of ['store/influx', 'store/redis', 'hub/heartbeat', 'recipient/late'])
    expect((await heard(site, alarm)).text).toContain('the environment variable KEY is not set');
  expect((await heard(site, 'worker/south')).text).toContain('the environment variable PORT is not set');
  expect([await collector.signal('SIGTERM'), late.calls, mail.mails]).toEqual([0, [], []]);
  expect(readFileSync(join(site.folder, 'data/last-good-site.yaml'), 'utf8')).not.toContain(whole.KEY);

  site.run(withVariables(whole));
  await until(() => late.calls.some(({ body }) => body.includes('"t1-high"')));
  await until(() => mail.mails.some(({ text, recipients }) => /9500/.test(text) && recipients[0] === whole.MAILBOX));
  expect(site.hook.statesOf('t1-high')).toEqual(['active']);
});

test('the console waits for its users, its certificate and its port, and mail for its authority', async () => {
  const [certificate, port] = [certificateFor('127.0.0.1'), await freePort()];
  const site = await oneTankSite({ http: { listen: `127.0.0.1:${port}`, hosts: 'tanks.test', tls: certificate } });
  const [mail, ca, users] = [
    await mailServer(certificate),
    join(site.folder, 'ca.pem'),
    join(site.folder, 'data/users.json'),
  ];
  const login = { security: 'starttls', username: 'u', password: 'mail secret' };
  site.config.recipients.push({ id: 'mail', email: { ...mail.config, ...login, ca, to: 'duty@example.com' } });
  copyFileSync(certificate.cert, ca);
  await addUser(site.save(), 'anna');
  await runOnce(site);

  const pem = readFileSync(ca);
  renameSync(users, `${users}.away`);
  writeFileSync(certificate.cert, 'not a certificate');
  rmSync(ca);
  const collector = site.run();
  await overfill(site);
  expect((await heard(site, 'hub/console')).text).toContain('there are no users in');
  renameSync(`${users}.away`, users);
  await collector.logged('are not a PEM certificate and its key');
  // It could not be taken if anything were served there.
  const squatter = await takePort(port);
  for (const file of [certificate.cert, ca]) writeFileSync(file, pem);
  await collector.logged('taken up: http');
  await until(() => mail.mails.some(({ text }) => /9500/.test(text)));
  expect(site.hook.statesOf('hub/console')).not.toContain('cleared');
  squatter.close();
  await heard(site, 'hub/console', 'cleared');
  expect(await collector.url()).toBe(`https://127.0.0.1:${port}`);
});

test.skipIf(lacks('socat', 'influx'))('a locked port and an InfluxDB of a newer schema are alarms', async () => {
  const influx = await influxServer();
  const site = await oneTankSite({ influx: influx.config });
  const path = join(site.folder, 'tty');
  Object.assign(site.config.buses[0], { tcp: undefined, serial: { path, baud: 19_200 } });
  onTestFinished((await serveOnPty(site.line, path)).close);
  await runOnce(site);
  await fetch(`${influx.url}/write?db=tankwatch`, { method: 'POST', body: 'tankwatch_schema version=99' });
  const holder = new Program('flock', [path, 'sh', '-c', 'echo held; sleep 600']);
  onTestFinished(() => holder.killGroup());
  await until(() => holder.stdout);

  site.run();
  expect((await heard(site, 'line/north')).text).toContain('it is in use by');
  expect((await heard(site, 'store/influx')).text).toContain('written by a newer Tankwatch');
  await holder.killGroup();
  await overfill(site);
});

test.skipIf(lacks('redis'))("Redis's certificate is taken up when it returns", async () => {
  const [{ cert, key }, port] = [certificateFor('127.0.0.1'), await freePort()];
  await redisServer(
    `--tls-port ${port} --tls-auth-clients no --tls-cert-file ${cert} --tls-key-file ${key}`.split(' '),
  );
  const site = await oneTankSite({ redis: { url: `rediss://127.0.0.1:${port}`, tls: { ca: 'ca.pem' } } });
  expect(await site.run().result()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('ca.pem: no such file'),
  });
  mkdirSync(join(site.folder, 'data'));
  cpSync(`${ROOT}test/fixtures/history-2/store/tanks-1.db`, join(site.folder, 'data/tanks-1.db'));
  const collector = site.run();
  await collector.logged('ca.pem: no such file; local timers take over');
  await overfill(site);
  copyFileSync(cert, join(site.folder, 'ca.pem'));
  await collector.logged('Redis: working again');
});

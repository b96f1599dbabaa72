import { readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../collector/storage/sqlite.ts';
import { serveOnPty } from '../../simulator/ports.ts';
import { configFile } from '../support/files.js';
import { freePort, lacks, until } from '../support/processes.js';
import { oneTankSite, start } from '../support/site.js';
import { exported, tankwatch } from '../support/tankwatch.js';

async function plugIn(site) {
  const adapter = await serveOnPty(site.line, join(site.folder, 'tty'));
  onTestFinished(adapter.close);
  return adapter;
}

async function serialSite() {
  const site = await oneTankSite();
  Object.assign(site.config.buses[0], {
    tcp: undefined,
    serial: { path: join(site.folder, 'tty'), baud: 19_200, parity: 'odd' },
  });
  return site;
}

describe.skipIf(lacks('socat'))('on a serial port', () => {
  test('SIGTERM stores every reading and releases the port', async () => {
    const site = await serialSite();
    await plugIn(site);
    const collector = site.run();
    await collector.polls(5);
    expect(await collector.signal('SIGTERM')).toBe(0);
    const levels = (await exported(site.file)).filter(({ quantity }) => quantity === 'level');
    // One request was the fence at first contact, and the last may have been cut short.
    expect(site.line.stats.answered - levels.length).toBeOneOf([1, 2]);
    expect(levels.filter(({ value }) => value !== 5000)).toEqual([]);
    expect((await tankwatch('read', '--config', site.file)).status).toBe(0);
  });

  test('an adapter that is absent, plugged in, unplugged and plugged in again', async () => {
    const site = await serialSite();
    const collector = site.run();
    for (const round of [1, 2]) {
      await until(() => site.hook.statesOf('line/north').length === 2 * round - 1);
      expect((await collector.get('/healthz')).status).toBe(503);
      const adapter = await plugIn(site);
      await until(() => site.hook.statesOf('line/north').length === 2 * round);
      await collector.polls(2);
      if (round === 1) await adapter.close();
    }
    expect(site.hook.events[0].text).toContain('tty: it does not exist');
    expect((await collector.health()).buses[0].restarts).toBe(0);
  });

  test('a second copy on the same port refuses, naming the first', async () => {
    const site = await serialSite();
    await plugIn(site);
    const first = site.run();
    const { buses } = await first.collecting();
    const naming = expect.stringMatching(`in use by process ${buses[0].pid} .*started by process ${first.pid}`);
    const file = configFile(site.config);
    expect(await start(['run', '--config', file]).result()).toMatchObject({ status: 1, stderr: naming });
    expect(await tankwatch('read', '--config', file)).toMatchObject({ status: 1, stderr: naming });
  });
});

test('a second copy on the same data, or the same HTTP port, refuses, naming the first', async () => {
  const site = await oneTankSite({ http: { listen: `127.0.0.1:${await freePort()}` } });
  const first = site.run();
  await first.collecting();
  const refusal = { status: 1, stderr: expect.stringContaining(`in use by another Tankwatch: process ${first.pid}`) };
  expect(await site.run().result()).toMatchObject(refusal);
  expect(await start(['run', '--config', configFile(site.config)]).result()).toMatchObject(refusal);
});

test('no worker outlives a hub that is killed', async () => {
  const collector = (await oneTankSite()).run();
  await collector.collecting();
  // This resolves only when the workers, which share the hub's log, have ended too.
  expect(await collector.signal('SIGKILL')).toBeNull();
});

test.each([
  ['dies', 'SIGKILL', 'was killed by SIGKILL'],
  ['hangs', 'SIGSTOP', 'hung'],
])('a worker that %s is an alarm, and is replaced', async (_, signal, cause) => {
  const site = await oneTankSite();
  const collector = site.run();
  const [{ pid }] = (await collector.collecting()).buses;
  process.kill(pid, signal);
  await until(() => site.hook.statesOf('worker/north').length === 2);
  expect(site.hook.events).toMatchObject([
    { state: 'active', text: expect.stringContaining(cause) },
    { state: 'cleared' },
  ]);
  expect((await collector.collecting()).buses[0]).toMatchObject({
    restarts: 1,
    pid: expect.toSatisfy((now) => now !== pid),
  });
});

test.each([
  ['history', () => 'history.db'],
  [
    'journal',
    (data) =>
      join(
        'buses/north',
        readdirSync(join(data, 'buses/north')).find((name) => /^samples.*db$/.test(name)),
      ),
  ],
])('a %s from a newer version is refused untouched', async (_, find) => {
  const site = await oneTankSite();
  const first = site.run();
  await first.collecting();
  await first.signal('SIGTERM');
  const file = join(site.folder, 'data', find(join(site.folder, 'data')));
  const database = new Database(file);
  database.exec('PRAGMA user_version = 99');
  database.close();
  const [before, requests] = [readFileSync(file), site.line.stats.requests];
  expect(await site.run().result()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${file} was written by a newer Tankwatch`),
  });
  expect([readFileSync(file).equals(before), site.line.stats.requests]).toEqual([true, requests]);
});

test('/metrics and /healthz report the line, and only to a loopback name', async () => {
  const site = await oneTankSite();
  const collector = site.run();
  await collector.collecting();
  let damaged = 0;
  site.line.mishap = (request) => (request[5] === 13 && damaged++ < 2 ? { flipBit: 40 } : undefined);
  await until(async () => (await collector.health()).buses[0].devices[0].crcErrors === 2);
  await collector.polls(1);
  const response = await collector.get('/metrics');
  const metrics = await response.text();
  expect(metrics).toContain(
    '# TYPE tankwatch_device_crc_errors_total counter\ntankwatch_device_crc_errors_total{bus="north",device="u1"} 2\n',
  );
  expect(metrics).toContain('tankwatch_device_up{bus="north",device="u1"} 1\n');
  expect(metrics).toMatch(/^tankwatch_journal_backlog_records\{bus="north",reader="hub"\} \d+$/m);
  expect(await collector.health()).toMatchObject({ status: 'ok', problems: [] });
  expect(collector.stderr.match(/failed its CRC/g)).toHaveLength(1);
  const forged = await new Promise((resolve) => get(response.url, { headers: { host: 'example.test' } }, resolve));
  expect(forged.resume().statusCode).toBe(403);
});

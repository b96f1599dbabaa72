import { cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { RemoteBus } from '../../workers/remote/remote-bus.ts';
import { configFile } from '../support/files.js';
import { lacks, until } from '../support/processes.js';
import { influxServer, oneTankSite, redisServer, start } from '../support/site.js';
import { exported, tankwatch } from '../support/tankwatch.js';
import { told } from '../support/words.js';

async function remoteSite(more) {
  const redis = await redisServer();
  const site = await oneTankSite({ redis: { url: redis.url }, ...more });
  Object.assign(site.config.buses[0], { remote: true }).devices[0].every = '300ms';
  const newHost = () => configFile({ redis: site.config.redis });
  const worker = (host, ...flags) => start(['worker', '--bus', 'north', '--config', host, ...flags]);
  return { site, redis, newHost, worker };
}

describe.skipIf(lacks('redis', 'influx'))('a remote bus', () => {
  test('follows a reload, and loses nothing while Redis and the hub are killed', async () => {
    const influx = await influxServer();
    const { site, redis, newHost, worker } = await remoteSite({ influx: influx.config });
    const [first, remote] = [site.run(), worker(newHost())];
    await first.collecting();
    site.config.alarms[0].above = 4000;
    site.save();
    first.child.kill('SIGHUP');
    await until(() => site.hook.statesOf('t1-high').length > 0);

    await Promise.all([redis.stop(), first.killGroup()]);
    site.level = 1234;
    const { requests } = site.line.stats;
    await until(() => site.line.stats.requests > requests + 5);
    site.level = 2345;
    await redis.start();
    const second = site.run();
    await until(async () => (await second.json('/api/state')).tanks[0].figures.level?.value === 2345);
    // The worker has not restarted, yet the new hub learns of its normal alarms too.
    await until(async () => (await second.json('/api/alarms')).some(({ alarm }) => alarm === 'line/north'));
    await remote.signal('SIGTERM');
    await second.signal('SIGTERM');
    const stored = (await exported(site.file, '--quantity', 'level')).map(({ value }) => value);
    expect(stored).toContain(1234);
    expect(
      (await influx.query("SELECT value FROM reading WHERE quantity = 'level'")).map(({ value }) => value),
    ).toEqual(stored);
    expect(await exported(site.file, '--what', 'alarms', '--tank', 'T1')).toMatchObject([
      { change: 'raised' },
      { change: 'cleared' },
    ]);
    expect(await tankwatch('read', '--config', site.file)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('bus north is remote'),
    });
  });

  test('has one owner at a time, and one that is displaced hands in what it holds', async () => {
    const { site, newHost, worker } = await remoteSite();
    const [home, spare, clone] = [newHost(), newHost(), newHost()];
    let hub = site.run();
    let owner = worker(home);
    await hub.collecting();
    cpSync(
      join(dirname(home), 'data/buses/north/outpost/notes.json'),
      join(dirname(clone), 'data/buses/north/outpost/notes.json'),
    );
    const copied = worker(clone);
    const refusals = await Promise.all(
      [worker(home), worker(spare), worker(spare, '--bus', 'nort')].map((one) => one.result()),
    );
    expect(refusals).toMatchObject([
      { status: 1, stderr: expect.stringContaining('is in use by another Tankwatch') },
      { status: 1, stderr: expect.stringMatching(/bus north belongs to the worker on .*--take-over/) },
      { status: 1, stderr: expect.stringContaining('the hub has no bus "nort"') },
    ]);
    await copied.logged('a worker with a copy of this data folder is polling');
    await copied.signal('SIGTERM');
    await owner.signal('SIGTERM');
    owner = worker(home);
    await owner.logged('polling bus north');
    expect(owner.stderr).not.toContain('a copy of this data folder');

    // The owner is left with readings that no hub has seen.
    await hub.signal('SIGTERM');
    site.level = 1234;
    const { requests } = site.line.stats;
    await until(() => site.line.stats.requests > requests + 3);
    await owner.signal('SIGTERM');
    site.level = 2345;
    hub = site.run();
    worker(spare, '--take-over');
    await hub.collecting();
    expect(await worker(home).result()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('belongs to the worker on'),
    });
    expect((await exported(site.file, '--quantity', 'level')).map(({ value }) => value)).toContain(1234);
    expect((await hub.json('/api/state')).tanks[0].figures.level.value).toBe(2345);
  });
});

test.each([
  [0, { state: 'sound' }],
  [-5000, { state: 'unknown' }],
  [76_000, { state: 'failing', cause: "it is 76 s ahead of the hub's" }],
])("a worker's clock that is %i ms off is %j", (ahead, standing) => {
  const remote = new RemoteBus({ bus: { id: 'far' } }, { now: () => 0, wall: () => 1e12 });
  remote.hear({ time: 1e12 + ahead });
  expect(told(remote.clockStanding)).toEqual(standing);
});

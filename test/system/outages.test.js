import { execFileSync } from 'node:child_process';
import { readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { describe, expect, test } from 'vitest';
import { SimulatedLine } from '../../simulator/line.ts';
import { lacks, until } from '../support/processes.js';
import { busOn, influxServer, oneTankSite, redisServer } from '../support/site.js';
import { radar } from '../support/tanks.js';
import { exported, ROOT } from '../support/tankwatch.js';

const drained = (collector) =>
  until(async () => Object.values((await collector.collecting()).buses[0].backlog).every((records) => records < 50));
const storedLevels = async (site) => (await exported(site.file)).filter(({ quantity }) => quantity === 'level');

describe.skipIf(lacks('influx'))('InfluxDB', () => {
  test('is down while the collector restarts: alarms go on, and everything arrives with its own time', async () => {
    const influx = await influxServer();
    const site = await oneTankSite({ influx: influx.config });
    const first = site.run();
    await first.polls(3);
    await influx.stop();
    site.level = 9100;
    await until(() => site.hook.statesOf('t1-high').length > 0 && site.hook.statesOf('store/influx').length > 0);
    await first.signal('SIGTERM');
    const second = site.run();
    await second.polls(20);
    expect(site.hook.statesOf('store/influx')).toEqual(['active']);
    await influx.start();
    await until(() => site.hook.statesOf('store/influx').length === 2);
    await drained(second);
    await second.signal('SIGTERM');
    const history = (await storedLevels(site)).map(({ time, value }) => ({ time: Date.parse(time), value }));
    expect(await influx.query("SELECT value FROM reading WHERE quantity = 'level'")).toEqual(history);
    expect(await influx.query("SELECT id FROM alarm WHERE alarm = 't1-high'")).toHaveLength(1);
    expect(await influx.query("SELECT timeouts FROM health WHERE device = 'u1'")).not.toEqual([]);
  });

  test('from a newer version is refused at the start', async () => {
    const influx = await influxServer();
    await influx.query('CREATE DATABASE tankwatch');
    await fetch(`${influx.url}/write?db=tankwatch`, { method: 'POST', body: 'tankwatch_schema version=99' });
    const site = await oneTankSite({ influx: influx.config });
    expect(await site.run().result()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('written by a newer Tankwatch'),
    });
    expect(await influx.query('SHOW MEASUREMENTS')).toEqual([{ name: 'tankwatch_schema' }]);
  });
});

describe.skipIf(lacks('redis'))('Redis', () => {
  /** Waits until the queue has completed more jobs, which it counts in the device's job scheduler. */
  async function queueDrives(redis) {
    const client = new Redis(redis.url);
    const iterations = async () => Number(await client.hget('bull:tankwatch-north:repeat:u1', 'ic'));
    try {
      let previous = await iterations();
      await until(async () => {
        const now = await iterations();
        previous = Math.min(previous, now);
        return now >= previous + 5;
      });
    } finally {
      client.disconnect();
    }
  }

  test('is absent, comes, dies and comes back empty: the polls never stop', async () => {
    const redis = await redisServer();
    const site = await oneTankSite({ redis: { url: redis.url } });
    await redis.stop();
    const collector = site.run();
    for (const round of [1, 2]) {
      await until(() => site.hook.statesOf('store/redis').length === 2 * round - 1);
      await collector.polls(5);
      await redis.start();
      await queueDrives(redis);
      await until(() => site.hook.statesOf('store/redis').length === 2 * round);
      await redis.stop();
    }
    expect(await collector.signal('SIGTERM')).toBe(0);
    expect(collector.stderr.match(/local timers take over/g).length).toBeLessThanOrEqual(2);
  });

  test('loses its data, or freezes, with the connection still open', async () => {
    const redis = await redisServer();
    const collector = (await oneTankSite({ redis: { url: redis.url } })).run();
    await queueDrives(redis);
    const client = new Redis(redis.url);
    await client.flushall();
    client.disconnect();
    await queueDrives(redis);
    process.kill(redis.program.pid, 'SIGSTOP');
    await collector.polls(25);
    process.kill(redis.program.pid, 'SIGCONT');
    await queueDrives(redis);
    expect((await collector.health()).buses[0].restarts).toBe(0);
  });

  test('keeps driving the polls after the clock steps by +76 s and by −1 h', async () => {
    const redis = await redisServer();
    const site = await oneTankSite({ redis: { url: redis.url } });
    const stepFile = join(site.folder, 'step');
    const stepTo = (offset) => {
      writeFileSync(`${stepFile}.new`, String(offset));
      renameSync(`${stepFile}.new`, stepFile);
    };
    stepTo(0);
    const collector = site.run({
      env: { ...process.env, NODE_OPTIONS: `--import=${ROOT}test/support/step-clock.js`, CLOCK_STEP_FILE: stepFile },
    });
    for (const offset of [0, 76_000, -3_600_000]) {
      stepTo(offset);
      await collector.polls(15);
      await queueDrives(redis);
    }
    await collector.signal('SIGTERM');
    expect(Date.now() - Date.parse((await storedLevels(site))[0].time)).toBeGreaterThan(3_600_000);
    expect(site.hook.events.filter(({ alarm }) => alarm !== 'store/redis')).toMatchObject([
      { alarm: 'hub/clock', text: expect.stringContaining('it was set forward by 76 s') },
    ]);
  });
});

test.skipIf(lacks('prlimit'))(
  'a full disk raises alarms, stops neither polling nor other alarms, and loses nothing',
  async () => {
    let served = 0;
    let level = () => ++served;
    const site = await oneTankSite();
    Object.assign(site.config.buses[0], await busOn(new SimulatedLine({ 1: radar(() => level()) })));
    const collector = site.run();
    const { buses } = await collector.collecting();
    // With a file size limit of nothing, every write to a file fails, as on a full disk.
    const limitFiles = (limit) =>
      [collector.pid, buses[0].pid].map((pid) => execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${limit}:`]));
    limitFiles(0);
    await until(() =>
      ['journal/north', 'store/history', 'store/journals'].every((alarm) => site.hook.statesOf(alarm).length > 0),
    );
    level = () => 9100;
    await until(() => site.hook.statesOf('t1-high').length > 0);
    collector.child.kill('SIGHUP');
    await collector.logged('not reloaded: records are waiting in memory');
    limitFiles('unlimited');
    await until(() =>
      ['journal/north', 'store/history', 'store/journals'].every((alarm) => site.hook.statesOf(alarm).length === 2),
    );
    await collector.signal('SIGTERM');
    const counted = (await storedLevels(site)).map(({ value }) => value).filter((value) => value < 9100);
    // The first value went to the fence.
    expect(counted).toEqual(Array.from({ length: served - 1 }, (_, index) => index + 2));
    expect(site.hook.statesOf('t1-high')).toEqual(['active']);
  },
);

test('a journal that is no longer a database is moved aside, with an alarm, and polling goes on', async () => {
  const site = await oneTankSite();
  const first = site.run();
  await first.collecting();
  await first.signal('SIGTERM');
  const folder = join(site.folder, 'data/buses/north');
  for (const file of readdirSync(folder).filter((name) => name.startsWith('samples')))
    writeFileSync(join(folder, file), 'x'.repeat(9000));
  site.level = 6000;
  site.run();
  await until(async () => (await storedLevels(site)).at(-1).value === 6000 && site.hook.events.length > 0);
  expect(site.hook.events).toMatchObject([
    { alarm: 'journal/north', text: expect.stringContaining('samples-1.db.damaged') },
  ]);
});

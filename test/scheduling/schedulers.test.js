import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { FaultLog } from '../../collector/platform/log.ts';
import { systemClock } from '../../collector/time/system-clock.ts';
import { verbatim } from '../../collector/words/phrase.ts';
import { FailoverScheduler } from '../../workers/scheduling/failover-scheduler.ts';
import { QueueScheduler } from '../../workers/scheduling/queue-scheduler.ts';
import { TimerScheduler } from '../../workers/scheduling/timer-scheduler.ts';
import { recordingLog } from '../support/files.js';
import { lacks, until } from '../support/processes.js';
import { redisServer } from '../support/site.js';
import { VirtualClock } from '../support/virtual-clock.js';
import { told } from '../support/words.js';

const AT_ONCE = { dueIn: () => 0, works() {}, failed: expect.unreachable };
const queueOn = ({ url }, jobs, handover = AT_ONCE) =>
  new QueueScheduler(jobs, { redis: { url, prefix: 'bull' }, bus: 'Парк: 1', ...handover });
const failover = (jobs, clock, newPrimary) =>
  new FailoverScheduler(jobs, { newPrimary, clock, faults: new FaultLog(recordingLog(), clock) });

const SCHEDULERS = [
  ['timers', false, async (jobs) => new TimerScheduler(jobs, systemClock)],
  ['BullMQ', lacks('redis'), async (jobs) => queueOn(await redisServer(), jobs)],
];

function recorder(wait = sleep) {
  const record = { runs: [], running: 0, mostAtOnce: 0, count: (id) => record.runs.filter((run) => run === id).length };
  record.job = (id, every, takes = () => 0) => ({
    id,
    every,
    async run() {
      record.runs.push(id);
      record.mostAtOnce = Math.max(record.mostAtOnce, ++record.running);
      await wait(takes());
      record.running -= 1;
    },
  });
  return record;
}

for (const [name, isSkipped, create] of SCHEDULERS) {
  describe.skipIf(isSkipped)(name, () => {
    async function started(jobs) {
      const scheduler = await create(jobs);
      onTestFinished(() => scheduler.stop());
      scheduler.start();
      return scheduler;
    }

    test('runs each job at once, then by its period, and none after a stop', async () => {
      const record = recorder();
      const scheduler = await started([record.job('slow: 1', 3_600_000), record.job('fast', 20)]);
      await until(() => record.count('fast') >= 10);
      await scheduler.stop();
      const runs = record.runs.length;
      await sleep(100);
      expect([record.count('slow: 1'), record.runs.length]).toEqual([1, runs]);
    });

    test('runs jobs that cannot keep up one at a time, in fair turns', async () => {
      const record = recorder();
      await started(['a', 'b', 'c'].map((id) => record.job(id, 1, () => 10)));
      await until(() => record.runs.length >= 60);
      const counts = ['a', 'b', 'c'].map(record.count);
      expect([record.mostAtOnce, Math.max(...counts) - Math.min(...counts) <= 1]).toEqual([1, true]);
    });

    test('does not make up the turns missed behind a long job', async () => {
      const record = recorder();
      await started([record.job('long', 3_600_000, () => 2000), record.job('tick', 200)]);
      await until(() => record.count('long') === 1);
      await until(() => record.running === 0);
      const [before, from] = [record.count('tick'), performance.now()];
      await sleep(300);
      // A slow machine gives fewer runs, never more, so this bound cannot fail by chance.
      expect(record.count('tick') - before).toBeLessThanOrEqual((performance.now() - from) / 200 + 3);
    });

    test('runs a job once for all the turns that fell due during its own long run', async () => {
      const [record, starts] = [recorder(), []];
      await started([record.job('lap', 300, () => (starts.push(performance.now()) === 1 ? 1000 : 0))]);
      await until(() => starts.length >= 4);
      // Three runs serve three different periods. A slow machine only spreads them further.
      expect(starts[3] - starts[1]).toBeGreaterThan(290);
    });
  });
}

test.skipIf(lacks('redis'))('BullMQ keeps no finished jobs, and none of an earlier configuration', async () => {
  const [redis, record] = [await redisServer(), recorder()];
  for (const id of ['old', 'new']) {
    const scheduler = queueOn(redis, [record.job(id, 5)]);
    scheduler.start();
    await until(() => record.count(id) > 50);
    await scheduler.stop();
  }
  const client = new Redis(redis.url);
  const keys = await client.keys('*');
  client.disconnect();
  expect([keys.length < 15, keys.filter((key) => key.includes('old'))]).toEqual([true, []]);
});

test.skipIf(lacks('redis'))(
  'BullMQ takes over from the timers with no extra turn, however far off the next is',
  async () => {
    const [redis, record] = [await redisServer(), recorder()];
    const jobs = [record.job('a', 3_600_000), record.job('b', 3_600_000, () => 100), record.job('tick', 50)];
    const scheduler = failover(jobs, systemClock, (queued, handover) => queueOn(redis, queued, handover));
    const alone = failover([record.job('c', 3_600_000)], systemClock, (queued, handover) =>
      queueOn(redis, queued, { ...handover, bus: 'another' }),
    );
    for (const one of [scheduler, alone]) {
      onTestFinished(() => one.stop());
      one.start();
    }
    await until(() => scheduler.standing.state === 'sound' && alone.standing.state === 'sound');
    const ticks = record.count('tick');
    await until(() => record.count('tick') > ticks + 5);
    expect(['a', 'b', 'c'].map(record.count)).toEqual([1, 1, 1]);
  },
);

test.skipIf(lacks('redis'))('two sites share a Redis, though their buses have one name', async () => {
  const [redis, record] = [await redisServer(), recorder()];
  for (const site of ['north', 'south']) {
    const scheduler = queueOn(redis, [record.job(site, 20)], { ...AT_ONCE, site });
    onTestFinished(() => scheduler.stop());
    scheduler.start();
    await until(() => record.count(site) > 0);
  }
  const client = new Redis(redis.url);
  const schedules = await client.keys('*:repeat');
  const jobs = await Promise.all(schedules.sort().map((key) => client.zrange(key, 0, -1)));
  client.disconnect();
  expect(jobs).toEqual([['north'], ['south']]);
});

describe('failover', () => {
  function rig(periods, takes = 10, buildTakes = 0) {
    const clock = new VirtualClock();
    const record = recorder(clock.sleep);
    const queue = { builds: 0, lost: new Set(), isDown: false };
    const jobs = Object.entries(periods).map(([id, every]) => record.job(id, every, () => takes));
    const scheduler = failover(jobs, clock, (queued, { dueIn, works, failed }) => {
      queue.builds += 1;
      queue.lost = new Set();
      const { lost, isDown } = queue;
      const delivered = queued.map((job) => ({ ...job, run: () => (lost.has(job.id) ? clock.sleep(0) : job.run()) }));
      const timers = new TimerScheduler(delivered, clock, (job) => clock.now() + dueIn(job));
      const begin = () => {
        works();
        timers.start();
      };
      return {
        start: () => (isDown ? clock.after(1, () => failed(verbatim('refused'))) : clock.after(buildTakes, begin)),
        stop: () => timers.stop(),
      };
    });
    scheduler.start();
    return { clock, record, queue, scheduler };
  }

  test.each([
    ['idle', { a: 1000, b: 60_000 }, 10],
    ['overloaded', { a: 1, b: 1, c: 1 }, 2000],
  ])('leaves an %s queue alone', async (_, periods, takes) => {
    const { clock, queue, record, scheduler } = rig(periods, takes);
    await clock.advance(600_000);
    expect([queue.builds, record.mostAtOnce, scheduler.standing.state]).toEqual([1, 1, 'sound']);
  });

  test.each([0, 300, 4500])(
    'a queue that takes %i ms to build adds no turn to a nearly full line',
    async (building) => {
      const { clock, queue, record } = rig({ a: 5000, b: 5000 }, 2000, building);
      await clock.advance(59_900);
      expect([queue.builds, record.count('a'), record.count('b')]).toEqual([1, 12, 12]);
    },
  );

  test('notices one lost job among busy ones, and rebuilds', async () => {
    const { clock, queue, record } = rig({ a: 20, b: 1000 });
    await clock.advance(5000);
    queue.lost.add('b');
    await clock.advance(10_000);
    expect([queue.builds, record.count('b') >= 14, record.mostAtOnce]).toEqual([2, true, 1]);
  });

  test('keeps the pace on timers while the queue is down, and says so', async () => {
    const { clock, queue, record, scheduler } = rig({ a: 1000 });
    await clock.advance(5000);
    Object.assign(queue, { isDown: true }).lost.add('a');
    await clock.advance(60_000);
    expect([record.count('a') >= 64, told(scheduler.standing)]).toEqual([
      true,
      { state: 'failing', cause: 'refused; local timers drive the polls' },
    ]);
    queue.isDown = false;
    await clock.advance(2000);
    expect(scheduler.standing.state).toBe('sound');
  });
});

import { readFileSync } from 'node:fs';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { openRedis } from '../../workers/links/redis.ts';
import { Mailbox } from '../../workers/remote/mailbox.ts';
import { QueueScheduler } from '../../workers/scheduling/queue-scheduler.ts';
import { lacks, until } from '../support/processes.js';
import { redisServer } from '../support/site.js';
import { ROOT } from '../support/tankwatch.js';

const [, documented] = /^ACL SETUSER tankwatch (.+)$/m.exec(readFileSync(`${ROOT}docs/remote-buses.md`, 'utf8'));

test.skipIf(lacks('redis')).each([
  ['+@all -@dangerous', 'on >PASSWORD ~* +@all -@dangerous'],
  ['the rules in the manual', documented],
])('a Redis user with %s can schedule polls and carry a remote bus', async (_, rules) => {
  const server = await redisServer();
  const admin = new Redis(server.url);
  onTestFinished(() => admin.disconnect());
  await admin.acl('SETUSER', 'tankwatch', ...rules.split(' '));
  const redis = { url: server.url.replace('//', '//tankwatch:PASSWORD@'), prefix: 'bull' };
  const [failures, received] = [[], []];
  const fail = (cause) => failures.push(cause);

  // The second start has the leavings of the first to clear away.
  for (const round of [1, 2]) {
    let polls = 0;
    const jobs = [{ id: 'u1', every: 20, run: async () => void polls++ }];
    const scheduler = new QueueScheduler(jobs, { redis, bus: 'north', dueIn: () => 0, works() {}, failed: fail });
    const mailbox = new Mailbox({ redis, name: 'hub', receive: (message) => received.push(message), lost: fail });
    scheduler.start();
    await until(() => failures.length > 0 || mailbox.isConnected);
    mailbox.post('hub', round, 'key');
    mailbox.post('nobody', round);
    await until(() => failures.length > 0 || (polls >= 5 && received.includes(round)));
    await mailbox.remove('nobody');
    await Promise.all([scheduler.stop(), mailbox.close()]);
  }
  const denied = (await admin.acl('LOG', 100)).map((entry) => entry[entry.indexOf('object') + 1]);
  expect([failures, received, denied.filter((command) => command !== 'info')]).toEqual([[], [1, 2], []]);

  // From the version, BullMQ knows that it may wait for a job for less than a second.
  const connection = openRedis(redis);
  onTestFinished(() => connection.disconnect());
  expect(await connection.info()).toContain(/redis_version:.+/.exec(await admin.info())[0]);
});

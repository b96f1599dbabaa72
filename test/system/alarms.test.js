import { expect, test } from 'vitest';
import { mailServer } from '../support/mail-and-telegram.js';
import { until } from '../support/processes.js';
import { oneTankSite, receiver } from '../support/site.js';
import { tankwatch } from '../support/tankwatch.js';

test('an active alarm is neither repeated nor cleared by a restart, and clears when the level falls', async () => {
  const site = await oneTankSite();
  site.level = 9012.5;
  const first = site.run();
  await until(() => site.hook.events.length > 0);
  await first.signal('SIGTERM');
  for (const level of [9100, 8980]) {
    site.level = level;
    const collector = site.run();
    await collector.polls(3);
    await collector.killGroup();
  }
  site.level = 8950;
  site.run();
  await until(() => site.hook.events.length > 1);
  expect(site.hook.events).toMatchObject([
    {
      alarm: 't1-high',
      state: 'active',
      priority: 'high',
      value: 9012.5,
      id: expect.any(String),
      time: expect.stringMatching(/Z$/),
    },
    { alarm: 't1-high', state: 'cleared', value: 8950 },
  ]);
});

test('unsent events survive a kill, keep their id and order, and delay no other recipient', async () => {
  const [site, other] = [await oneTankSite(), await receiver()];
  site.config.recipients.push({ id: 'other', webhook: { url: other.url } });
  site.hook.answer = () => 503;
  site.level = 9100;
  const collector = site.run();
  await until(() => other.statesOf('t1-high').length === 1);
  site.level = 5000;
  await until(() => other.statesOf('t1-high').length === 2 && other.statesOf('recipient/ops').length === 1);
  await collector.killGroup();
  site.hook.answer = () => 200;
  site.run();
  await until(() => site.hook.statesOf('recipient/ops').length === 2);
  expect(site.hook.statesOf('t1-high')).toEqual(['active', 'cleared']);
  expect(JSON.parse(site.hook.calls[0].body)).toEqual(site.hook.events[0]);
  expect(site.hook.events[0].id).toBe(other.events[0].id);
});

test('an event that the receiver will never take does not block the next', async () => {
  const site = await oneTankSite();
  site.hook.answer = ({ body }) => (JSON.parse(body).value === 9100 ? 400 : 200);
  site.level = 9100;
  site.run();
  await until(() => site.hook.statesOf('recipient/ops').length > 0);
  site.level = 5000;
  await until(() => site.hook.statesOf('t1-high').length > 0);
  expect(site.hook.calls.filter(({ status }) => status === 400)).toHaveLength(1);
});

test('an active alarm that is taken out of the configuration is cleared, saying so', async () => {
  const site = await oneTankSite();
  site.level = 9100;
  const collector = site.run();
  await until(() => site.hook.events.length > 0);
  await collector.signal('SIGTERM');
  site.config.alarms = [];
  site.run();
  await until(() => site.hook.events.length > 1);
  expect(site.hook.events[1]).toMatchObject({
    alarm: 't1-high',
    state: 'cleared',
    text: expect.stringContaining('no longer in the configuration'),
  });
});

test('a filling disk is an alarm, and the heartbeat calls its monitor', async () => {
  const monitor = await receiver();
  const site = await oneTankSite({
    health: { minFreeDisk: '999999999GB' },
    heartbeat: { url: monitor.url, every: '1s' },
  });
  site.run();
  await until(() => site.hook.events.length > 0 && monitor.calls.length > 1);
  expect(site.hook.events).toMatchObject([
    { alarm: 'store/disk', state: 'active', text: expect.stringMatching(/only \d+ MB are free/) },
  ]);
});

test('`notify test` tries every address, whatever its routing, and names the one that fails', async () => {
  const [site, inbox] = [await oneTankSite(), await mailServer()];
  inbox.refusals['gone@example.com'] = 550;
  site.config.recipients.push({
    id: 'shift',
    minPriority: 'critical',
    email: { ...inbox.config, to: ['duty@example.com', 'gone@example.com'] },
  });
  expect(await tankwatch('notify', 'test', '--config', site.save())).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(
      /^ops: delivered\nshift \(duty@example.com\): delivered\nshift \(gone@example.com\): .*550/,
    ),
  });
  expect([site.hook.statesOf('hub/test'), inbox.textsFor('duty@example.com')]).toEqual([
    ['cleared'],
    [expect.stringContaining('This is a test')],
  ]);
  expect(await tankwatch('notify', 'test', 'ops', '--config', site.file)).toMatchObject({
    status: 0,
    stdout: 'ops: delivered\n',
  });
});

import { expect, test } from 'vitest';
import { until } from '../support/processes.js';
import { oneTankSite, receiver } from '../support/site.js';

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

import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { Heartbeat } from '../../collector/notify/heartbeat.ts';
import { NotifyingHub } from '../support/alarms.js';
import { until } from '../support/processes.js';
import { receiver } from '../support/site.js';

test.each([
  ['whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw', undefined],
  ['a phrase that is long enough', { format: 'raw' }],
])(
  'a call signed with "%s" passes the library of Standard Webhooks, and a changed one does not',
  async (secret, options) => {
    const hook = await receiver();
    new NotifyingHub({ recipients: [{ id: 'ops', webhook: { url: hook.url, secret } }] }).report('high', 'active', {
      text: 'уровень',
    });
    const { body, headers } = await until(() => hook.calls[0]);
    const verifier = new Webhook(secret, options);
    expect(verifier.verify(body, headers)).toMatchObject({
      id: headers['webhook-id'],
      text: 'уровень',
      status: 'unacknowledged',
    });
    expect(() => verifier.verify(body.replace('active', 'cleared'), headers)).toThrow('No matching signature');
  },
);

test("a webhook gets an operator's actions only if it asks", async () => {
  const [plain, asking] = [await receiver(), await receiver()];
  const hub = new NotifyingHub({
    recipients: [
      { id: 'plain', webhook: { url: plain.url } },
      { id: 'asking', webhook: { url: asking.url }, actions: true },
    ],
  });
  hub.report('high');
  hub.act({ action: 'shelve', alarms: ['high'], who: 'duty', comment: 'float jammed', duration: 60_000 });
  hub.report('high', 'cleared');
  await until(() => plain.events.length === 2 && asking.events.length === 3);
  expect(plain.statesOf('high')).toEqual(['active', 'cleared']);
  expect(asking.events[1]).toMatchObject({
    change: 'shelved',
    who: 'duty',
    comment: 'float jammed',
    until: expect.stringMatching(/Z$/),
  });
});

test('the heartbeat keeps its period, and fails only after two misses', async () => {
  const monitor = await receiver();
  let now = 0;
  const heartbeat = new Heartbeat({ url: monitor.url, every: 60_000 }, { now: () => now });
  const story = [];
  for (const [time, status] of [
    [0, 200],
    [59_999, 200],
    [60_000, 500],
    [120_000, 500],
    [180_000, 200],
  ]) {
    [now, monitor.answer] = [time, () => status];
    await heartbeat.beat();
    story.push(`${monitor.calls.length} ${heartbeat.standing.state}`);
  }
  expect(story).toEqual(['1 sound', '1 sound', '2 sound', '3 failing', '4 sound']);
});

import { expect, test } from 'vitest';
import { callWebhook, RefusedForGood } from '../../collector/notify/webhook.ts';
import { receiver } from '../support/site.js';

const event = {
  id: 'e1',
  alarm: 'a',
  state: 'active',
  priority: 'high',
  value: null,
  time: Date.UTC(2026, 11, 20),
  text: '<b>"level" < 10%\n',
};

test('posts the event as JSON, with the credentials of the address and the configured headers', async () => {
  const hook = await receiver();
  await callWebhook({ url: hook.url.replace('//', '//ops:p%40ss@'), headers: { 'x-site': 'north' } }, event);
  const headers = { 'content-type': 'application/json', authorization: `Basic ${btoa('ops:p@ss')}`, 'x-site': 'north' };
  expect(hook.calls).toMatchObject([{ method: 'POST', headers }]);
  expect(hook.events).toEqual([{ ...event, time: '2026-12-20T00:00:00.000Z' }]);
});

test.each([
  [302, false],
  [401, false],
  [404, false],
  [429, false],
  [500, false],
  [400, true],
])('status %i is a failure; final: %s', async (status, isFinal) => {
  const hook = await receiver();
  hook.answer = () => status;
  const error = await callWebhook({ url: `${hook.url}?key=secret`, headers: {} }, event).catch((thrown) => thrown);
  expect([error instanceof RefusedForGood, error.message.includes(status), error.message.includes('secret')]).toEqual([
    isFinal,
    true,
    false,
  ]);
  expect(hook.calls).toHaveLength(1);
});

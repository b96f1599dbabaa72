import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { mayBeAboutMessage } from '../../collector/notify/sender.ts';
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

test.each([
  ['closes the connection', (socket) => socket.destroy(), /hang up|ECONNRESET/],
  ['does not speak HTTP', (socket) => socket.end('hello\r\n\r\n'), /Parse Error/],
  [
    'switches protocols',
    (socket) => socket.write('HTTP/1.1 101 OK\r\nconnection: upgrade\r\nupgrade: x\r\n\r\n'),
    /closed/,
  ],
  ['never answers', () => vi.advanceTimersByTime(10_000), /timed out after 10 s/],
])('a receiver that %s is a failure', async (_, answer, cause) => {
  const server = createServer((socket) => socket.once('data', () => answer(socket)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => {
    vi.useRealTimers();
    server.close();
  });
  await expect(callWebhook({ url: `http://127.0.0.1:${server.address().port}/` }, event)).rejects.toThrow(cause);
});

test('half an emoji, which a strict JSON reader refuses, is made well-formed', async () => {
  const hook = await receiver();
  await callWebhook({ url: hook.url }, { ...event, comment: `🚒${'🚒'[0]}` });
  expect(hook.events[0].comment).toBe('🚒\ufffd');
});

test('a 500 or a 403 may be about the event, but a 503 or a 401 is not', async () => {
  const [hook, verdicts] = [await receiver(), []];
  for (const status of [500, 403, 503, 401]) {
    hook.answer = () => status;
    verdicts.push(await callWebhook({ url: hook.url }, event).catch(mayBeAboutMessage));
  }
  expect(verdicts).toEqual([true, true, false, false]);
});

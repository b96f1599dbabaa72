import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { tcpLink } from '../../collector/line/tcp-link.ts';

test('what a server sends stays whole however many reads it takes, and its closing is noticed', async () => {
  const sent = Buffer.from(Array.from({ length: 20_000 }, (_, index) => index % 251));
  const server = createServer((socket) => socket.end(sent));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const chunks = [];
  const link = tcpLink({ host: '127.0.0.1', port: server.address().port });
  const cause = await new Promise((lost) => link({ data: (chunk) => chunks.push(chunk), lost }));
  expect([Buffer.concat(chunks).equals(sent), cause.code]).toEqual([true, 'socket_closed']);
});

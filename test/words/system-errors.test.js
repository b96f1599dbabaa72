import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { causeOf } from '../../collector/words/errors.ts';
import { worded } from '../../collector/words/phrase.ts';
import { inRussian } from '../../collector/words/reworded.ts';
import { temporaryFolder } from '../support/files.js';

const errorOf = (promise) => promise.then(expect.unreachable, (error) => error);
const russian = (error) => worded(causeOf(error), 'ru');

test("the system's own errors are said in Russian, with the file or the address", async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => server.close(() => {}));
  await once(server, 'listening');
  const { port } = server.address();
  const taken = await errorOf(once(createServer().listen(port, '127.0.0.1'), 'listening'));
  expect(russian(taken)).toBe(`адрес занят (127.0.0.1:${port})`);

  await once(server.close(), 'close');
  const refused = await errorOf(once(connect(port, '127.0.0.1'), 'connect'));
  expect(russian(refused)).toBe(`в соединении отказано (127.0.0.1:${port})`);
  expect(worded(causeOf(refused), 'en')).toBe(refused.message);
  // The history keeps only the English.
  expect(inRussian(refused.message)).toBe(russian(refused));

  const folder = temporaryFolder();
  const file = join(folder, 'таблица 1.csv');
  expect(russian(await errorOf(readFile(file)))).toBe(`файл не найден (${file})`);
  expect(russian(await errorOf(readFile(folder)))).toMatch(/^на месте файла каталог( \(\/.*\))?$/);
});

test.each([
  ['getaddrinfo ENOTFOUND relay', 'имя узла не найдено (relay)'],
  ['read ECONNRESET', 'соединение разорвано'],
  ['ENOSPC: no space left on device, write', 'на диске нет места'],
  ['certificate has expired', 'срок сертификата истёк'],
  ['Greeting timed out at stage 2', 'время ожидания истекло (Greeting timed out at stage 2)'],
  ['database disk image is malformed', 'файл повреждён'],
  ['URI malformed', 'URI malformed'],
])('"%s" loses nothing that a Russian reader needs', (english, expected) => {
  expect(russian(new Error(english))).toBe(expected);
});

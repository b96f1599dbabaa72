import { existsSync, readFileSync, statSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { PastRecords } from '../../collector/storage/history/past.ts';
import { HistoryReader } from '../../collector/storage/history/reader.ts';
import { HistoryLink } from '../../workers/commands/history-link.ts';
import { serveRequests } from '../../workers/links/control.ts';
import { temporaryFolder } from '../support/files.js';
import { reading } from '../support/history.js';

function chunkOf(value) {
  const records = new PastRecords();
  records.add(reading(value, value));
  return records.pack();
}

test.skipIf(!existsSync('/proc/locks'))('a command writes through a hub for as long as there is one', async () => {
  const folder = temporaryFolder();
  const [link, file, toHub] = [new HistoryLink(folder), dataFolder.history(folder), []];
  await link.store(chunkOf(1));
  const history = new HistoryReader(file);
  onTestFinished(() => {
    history.close();
    link.close();
  });
  const stop = await serveRequests(dataFolder.hubControl(folder), { store: async ({ past }) => toHub.push(past) });
  await link.store(chunkOf(2));
  // Without this lock, a hub that stops would delete the log from under the reader.
  expect(readFileSync('/proc/locks', 'utf8')).toMatch(new RegExp(` ${process.pid} \\S+:${statSync(file).ino} `));
  await stop();
  await link.store(chunkOf(3));
  const stored = [...history.samples([history.series('reading')[0].id], { from: 0, to: 9 })].flat();
  expect([stored.map(({ value }) => value), toHub]).toEqual([[1, 3], [chunkOf(2)]]);
});

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readHistory } from '../../collector/storage/history-reader.ts';
import { HistoryWriter } from '../../collector/storage/history-writer.ts';
import { openMigrated } from '../../collector/storage/migrate.ts';
import { temporaryFolder } from '../support/files.js';
import { range } from '../support/tanks.js';

const reading = (time, value, more) => ({
  time,
  bus: 'b',
  device: 'd',
  channel: 1,
  quantity: 'level',
  value,
  unit: 'mm',
  quality: 'good',
  ...more,
});

function history() {
  const file = join(temporaryFolder(), 'history.db');
  return {
    writer: new HistoryWriter(file),
    stored: () => [...readHistory(file, { kind: 'reading', from: 0, to: 2e12 })].flat(),
  };
}

test('gives back what it was given, however often, and in order of time', () => {
  const { writer, stored } = history();
  const [early, late] = [
    reading(1_797_753_600_123, null, { quality: 'bad', reason: "it's off" }),
    reading(1_797_753_600_124, 633.5421),
  ];
  const entries = [
    { run: 'r', seq: 2, records: [late] },
    { run: 'r', seq: 1, records: [early] },
  ];
  writer.storeSamples(entries);
  writer.storeSamples(entries);
  expect(stored()).toEqual([early, late]);
});

test('keeps a new reading that meets an old one after the clock was set back', () => {
  const { writer, stored } = history();
  for (const seq of [1, 2, 2]) writer.storeSamples([{ run: 'r', seq, records: [reading(5000, seq)] }]);
  expect(stored()).toEqual([reading(5000, 1), reading(5001, 2)]);
});

test('pages lose nothing where many readings share a time', () => {
  const { writer, stored } = history();
  const records = range(4).flatMap((time) => range(3000).map((channel) => reading(time, channel, { channel })));
  writer.storeSamples([{ run: 'r', seq: 1, records }]);
  expect(stored()).toEqual(records);
});

test('migration applies only the missing steps, each whole or not at all', () => {
  const file = join(temporaryFolder(), 'store.db');
  const first = 'CREATE TABLE a (x); INSERT INTO a VALUES (1)';
  openMigrated(file, [first]).close();
  expect(() => openMigrated(file, [first, 'INSERT INTO a VALUES (2); nonsense'])).toThrow(/syntax/);
  const database = openMigrated(file, [first, 'INSERT INTO a VALUES (3)']);
  expect([database.all('SELECT x FROM a').map(({ x }) => x), database.value('PRAGMA user_version')]).toEqual([
    [1, 3],
    2,
  ]);
});

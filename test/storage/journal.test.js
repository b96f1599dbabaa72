import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Delivery } from '../../collector/storage/journal/delivery.ts';
import { pack } from '../../collector/storage/journal/entry.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import { Database } from '../../collector/storage/sqlite.ts';
import { temporaryFolder } from '../support/files.js';
import { range } from '../support/tanks.js';
import { VirtualClock } from '../support/virtual-clock.js';
import { told } from '../support/words.js';

function open(folder = temporaryFolder(), options = {}) {
  const clock = new VirtualClock();
  const journal = new Journal({ folder, name: 'test', readers: ['a', 'b'], maxBytes: 2 ** 30, clock, ...options });
  return { journal, folder, clock };
}

const take = (journal, reader, want) => journal.take({ reader, newestFirst: false, maxRecords: 1000, ...want });
const recordsOf = (entries) => entries.flatMap(({ records }) => records);
/** Big and incompressible, so that entries spread over many pages. */
const bulky = (number) => [
  { number, padding: createHash('shake256', { outputLength: 1000 }).update(String(number)).digest('hex') },
];

/** Reads to the end, trying again once when a salvage interrupts. */
function numbersFor(journal, reader) {
  const numbers = [];
  for (let idle = 0; idle < 2; ) {
    const entries = take(journal, reader);
    idle = entries.length > 0 ? 0 : idle + 1;
    numbers.push(...recordsOf(entries).map(({ number }) => number));
    journal.confirm(reader, entries);
  }
  return numbers;
}

test('keeps each entry, and the state, until every reader has confirmed it, across a restart', async () => {
  const { journal, folder } = open();
  journal.append([[1, 2], [3]], { seen: 3 });
  journal.confirm('a', take(journal, 'a', { maxRecords: 1 }));
  await journal.close();
  const { journal: reopened } = open(folder);
  reopened.append([[4]]);
  expect([recordsOf(take(reopened, 'a')), recordsOf(take(reopened, 'b')), reopened.state]).toEqual([
    [3, 4],
    [1, 2, 3, 4],
    { seen: 3 },
  ]);
  expect([reopened.backlog('a'), reopened.backlog('b')]).toEqual([2, 4]);
  expect(recordsOf(take(reopened, 'b', { newestFirst: true, maxRecords: 2 }))).toEqual([4, 3]);
});

test('stays small when its readers keep up, and forgets a reader that is gone', async () => {
  const { journal, folder } = open();
  journal.append([bulky(0)]);
  await journal.close();
  const { journal: alone } = open(folder, { readers: ['a'], maxBytes: 100_000 });
  for (const number of range(300)) {
    alone.append([bulky(number)]);
    alone.confirm('a', take(alone, 'a'));
  }
  expect([alone.backlog('a'), alone.backlog('b'), alone.dropped, alone.problem]).toEqual([0, 0, 0, undefined]);
});

test('past its cap, drops the oldest, counts them and says so for a minute', async () => {
  const { journal, clock } = open(undefined, { maxBytes: 200_000 });
  for (const number of range(500)) journal.append([bulky(number)]);
  const kept = numbersFor(journal, 'a');
  expect(kept.length).toBeGreaterThan(50);
  expect(kept).toEqual(range(500).slice(journal.dropped));
  expect(journal.problem).toContain(`being dropped (${500 - kept.length} so far)`);
  await clock.advance(61_000);
  expect(journal.problem).toBeUndefined();
});

test('warns while it fills, before anything is dropped, and stops once it has drained', () => {
  const { journal } = open(undefined, { maxBytes: 400_000 });
  for (let number = 0; !journal.concern; number++) journal.append([bulky(number)]);
  expect([journal.concern, journal.dropped]).toEqual([expect.stringMatching(/^it is 8\d % full/), 0]);
  for (const reader of ['a', 'b']) numbersFor(journal, reader);
  expect(journal.concern).toBeUndefined();
});

test('serves its readers from memory until its folder can be written', async () => {
  const folder = join(temporaryFolder(), 'not-yet');
  const { journal, clock } = open(folder);
  journal.append([[1], [2]], 'state');
  journal.confirm('a', take(journal, 'a', { maxRecords: 1 }));
  expect([journal.problem, recordsOf(take(journal, 'a'))]).toEqual([expect.stringContaining('wait in memory'), [2]]);
  mkdirSync(folder);
  await clock.advance(1000);
  journal.save();
  expect(journal.problem).toBeUndefined();
  const { journal: reopened } = open(folder);
  expect([recordsOf(take(reopened, 'a')), recordsOf(take(reopened, 'b')), reopened.state]).toEqual([
    [2],
    [1, 2],
    'state',
  ]);
});

describe('damage', () => {
  /** A copy of a journal of 200 entries, of which reader a has had the first 10. */
  function journalFile({ checkpointed = true } = {}) {
    const { journal, folder } = open();
    onTestFinished(() => journal.close());
    journal.append(range(200).map(bulky), 'state');
    journal.confirm('a', take(journal, 'a', { maxRecords: 10 }));
    if (checkpointed) new Database(join(folder, 'test-1.db')).exec('PRAGMA wal_checkpoint(TRUNCATE)');
    const copy = temporaryFolder();
    for (const file of ['test-1.db', 'test-1.db-wal']) copyFileSync(join(folder, file), join(copy, file));
    return join(copy, 'test-1.db');
  }

  /** `damage` gets the file's bytes, and a place in the middle of the hundredth entry. */
  const overwrite = (damage) => (file) => {
    const bytes = readFileSync(file);
    writeFileSync(file, damage(bytes, bytes.indexOf(pack(bulky(100))) + 500));
  };
  const zeroPage = (bytes, at) => bytes.fill(0, at - (at % 4096), at - (at % 4096) + 4096);

  test.each([
    ['bytes changed inside an entry', overwrite((bytes, at) => bytes.fill(0x55, at, at + 4)), 189],
    ['a page of zeros', overwrite(zeroPage), 185],
    ['a file cut short', (file) => truncateSync(file, Math.floor(readFileSync(file).length * 0.75)), 120],
  ])('after %s, what is intact is kept and the file moved aside', (_, damage, atLeast) => {
    const file = journalFile();
    damage(file);
    const { journal, folder } = open(join(file, '..'));
    const numbers = numbersFor(journal, 'a').filter((number) => number > 10);
    expect(numbers.length).toBeGreaterThanOrEqual(atLeast);
    expect(numbers).toEqual([...new Set(numbers)].sort((one, other) => one - other));
    expect(numbers.length).toBeLessThan(190);
    expect([journal.problem, journal.state]).toEqual([expect.stringContaining('moved aside'), 'state']);
    expect(readdirSync(folder)).toContain('test-1.db.damaged');
    journal.append([bulky(201)]);
    expect(numbersFor(journal, 'a')).toEqual([201]);
  });

  test('a write torn by a power cut costs only itself', () => {
    const file = journalFile({ checkpointed: false });
    truncateSync(`${file}-wal`, readFileSync(`${file}-wal`).length - 100);
    // The last write was the confirmation.
    expect(numbersFor(open(join(file, '..')).journal, 'a')).toEqual(range(200));
  });
});

test('a delivery retries in order, and is failing only after five seconds', async () => {
  const { journal, clock } = open();
  const received = [];
  let isDown = true;
  const send = async (entries) =>
    isDown ? Promise.reject(new Error('down')) : void received.push(...recordsOf(entries));
  const delivery = new Delivery(journal, { reader: 'a', newestFirst: false, maxRecords: 1, send, clock });
  journal.append([[1], [2]]);
  await clock.advance(4900);
  expect(delivery.standing).toEqual({ state: 'unknown' });
  await clock.advance(3_600_000);
  expect(told(delivery.standing)).toEqual({ state: 'failing', cause: 'down' });
  isDown = false;
  journal.append([[3]]);
  await clock.advance(5000);
  expect([received, delivery.standing, journal.backlog('a')]).toEqual([[1, 2, 3], { state: 'sound' }, 0]);
});

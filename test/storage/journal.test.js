import { copyFileSync, cpSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Delivery } from '../../collector/storage/journal/delivery.ts';
import { pack, unseen } from '../../collector/storage/journal/entry.ts';
import { Database } from '../../collector/storage/sqlite.ts';
import { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { temporaryFolder } from '../support/files.js';
import { bulky, drain, LONG, numbersFor, openJournal, problemOf, recordsOf, take } from '../support/journals.js';
import { until } from '../support/processes.js';
import { range } from '../support/tanks.js';
import { ROOT } from '../support/tankwatch.js';
import { VirtualClock } from '../support/virtual-clock.js';
import { told } from '../support/words.js';

test('keeps each entry, and the state, until every reader has confirmed it, across a restart', async () => {
  const folder = temporaryFolder();
  const journal = openJournal(folder);
  journal.append([[1, 2], [3]], { seen: 3 });
  const first = await take(journal, 'a', { maxRecords: 1 });
  journal.confirm('a', first);
  expect([await journal.opened, await journal.close()]).toEqual([{ isWhole: false }, 0]);
  const reopened = openJournal(folder);
  reopened.append([[4]]);
  await reopened.synced(LONG);
  expect(await reopened.opened).toEqual({ state: { seen: 3 }, isWhole: true });
  expect([reopened.backlog('a'), reopened.backlog('b'), reopened.problem]).toEqual([2, 4, undefined]);
  expect(await take(reopened, 'b', { maxRecords: 1 })).toEqual(first);
  expect(recordsOf(await drain(reopened, 'a'))).toEqual([3, 4]);
  expect(recordsOf(await drain(reopened, 'b', { newestFirst: true, maxRecords: 2 }))).toEqual([4, 3, 1, 2]);
});

test('a reader with patience gets an entry once a kill could not take it back, and one without gets it before', async () => {
  const [folder, copy] = [temporaryFolder(), temporaryFolder()];
  const journal = openJournal(folder);
  await journal.opened;
  journal.append([[1]], 'state');
  const turn = new Promise((resolve) => process.nextTick(resolve, 'a turn later'));
  const hasty = journal.take({ reader: 'a', newestFirst: false, maxRecords: 1 }, 0).then(recordsOf);
  expect(await Promise.race([hasty, turn])).toEqual([1]);
  await take(journal, 'b');
  cpSync(folder, copy, { recursive: true });
  const survivor = openJournal(copy);
  expect([(await survivor.opened).state, recordsOf(await take(survivor, 'b'))]).toEqual(['state', [1]]);
});

test('a backlog that has outgrown the memory comes from the file, in order and not late', async () => {
  const journal = openJournal();
  for (const number of range(1000)) journal.append([bulky(number)]);
  await journal.synced(LONG);
  const entries = await drain(journal, 'a', { maxRecords: 70 });
  expect(entries.map(({ records, late }) => late ?? records[0].number)).toEqual(range(1000));
  expect([journal.backlog('a'), journal.backlog('b')]).toEqual([0, 1000]);
  expect(await numbersFor(journal, 'b', { newestFirst: true, maxRecords: 70 })).toEqual(range(1000).reverse());
});

test('stays small when its readers keep up, and forgets a reader that is gone', async () => {
  const folder = temporaryFolder();
  const journal = openJournal(folder);
  journal.append([bulky(0)]);
  await journal.synced(LONG);
  await journal.close();
  const alone = openJournal(folder, { readers: ['a'], maxBytes: 100_000 });
  for (const number of range(300)) {
    alone.append([bulky(number)]);
    await drain(alone, 'a');
  }
  expect([alone.backlog('a'), alone.dropped, alone.problem]).toEqual([0, 0, undefined]);
  await alone.close();
  expect(await take(openJournal(folder), 'b')).toEqual([]);
});

test('past its cap, drops the oldest, counts them and says so for a minute', async () => {
  const clock = new VirtualClock();
  const journal = openJournal(undefined, { maxBytes: 200_000, clock });
  for (const number of range(500)) journal.append([bulky(number)]);
  await journal.synced(LONG);
  const kept = await numbersFor(journal, 'a');
  expect(kept.length).toBeGreaterThan(50);
  expect(kept).toEqual(range(500).slice(journal.dropped));
  expect(problemOf(journal)).toContain(`being dropped (${500 - kept.length} so far)`);
  await clock.advance(61_000);
  await until(() => journal.problem === undefined);
});

test('warns while it fills, before anything is dropped, and stops once it has drained', async () => {
  const journal = openJournal(undefined, { maxBytes: 400_000 });
  for (let number = 0; !journal.concern; number++) {
    journal.append(range(11).map((index) => bulky(11 * number + index)));
    await take(journal, 'a', { newestFirst: true, maxRecords: 1 });
  }
  expect([inEnglish(journal.concern), journal.dropped]).toEqual([expect.stringMatching(/^it is 8\d % full/), 0]);
  for (const reader of ['a', 'b']) await drain(journal, reader);
  await until(() => journal.concern === undefined);
});

test('of a batch that comes again, only what follows the last entry taken is unseen, and nothing late', () => {
  const batch = [
    { run: 'old', seq: 8 },
    { run: 'new', seq: 1 },
    { run: 'new', seq: 2 },
  ];
  expect([undefined, batch[1], { run: 'new', seq: 5 }].map((last) => unseen(batch, last))).toEqual([
    batch,
    [batch[2]],
    [],
  ]);
  expect(unseen([{ ...batch[0], late: true }], batch[2])).toEqual([]);
});

test.each([
  ['whole', () => {}],
  ['damaged', (file) => writeFileSync(file, readFileSync(file).fill(0, 4 * 4096, 5 * 4096))],
])('what a %s journal of format 1 holds for the hub reaches the watch too', async (_, damage) => {
  const folder = temporaryFolder();
  cpSync(`${ROOT}test/fixtures/history-2/store/buses/north`, folder, { recursive: true });
  damage(join(folder, 'samples-1.db'));
  const journal = openJournal(folder, { name: 'samples', readers: ['hub', 'watch'] });
  const forHub = await drain(journal, 'hub');
  expect(recordsOf(forHub)).toContainEqual(expect.objectContaining({ value: 9200 }));
  expect(await drain(journal, 'watch')).toEqual(forHub);
});

describe('damage', () => {
  /** A copy of a journal of 200 entries, of which reader a has had the first 10. */
  async function journalFile({ checkpointed = true } = {}) {
    const [folder, copy] = [temporaryFolder(), temporaryFolder()];
    const journal = openJournal(folder);
    journal.append(range(200).map(bulky), 'state');
    journal.confirm('a', await take(journal, 'a', { maxRecords: 10 }));
    const database = new Database(join(folder, 'test-1.db'));
    await until(() => database.value("SELECT records FROM backlog WHERE reader = 'a'") === 190);
    if (checkpointed) database.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    for (const file of ['test-1.db', 'test-1.db-wal']) copyFileSync(join(folder, file), join(copy, file));
    return join(copy, 'test-1.db');
  }

  /** `damage` gets the file's bytes, and a place in the middle of the hundredth entry. */
  const overwrite = (damage) => (file) => {
    const bytes = readFileSync(file);
    writeFileSync(file, damage(bytes, bytes.indexOf(pack(bulky(100)).subarray(600, 620))));
  };
  const zeroPage = (bytes, at) => bytes.fill(0, at - (at % 4096), at - (at % 4096) + 4096);

  test.each([
    ['bytes changed inside an entry', overwrite((bytes, at) => bytes.fill(0x55, at, at + 4)), 189],
    ['a page of zeros', overwrite(zeroPage), 185],
    ['a file cut short', (file) => truncateSync(file, Math.floor(readFileSync(file).length * 0.75)), 120],
  ])('after %s, what is intact is kept and the file moved aside', async (_, damage, atLeast) => {
    const file = await journalFile();
    damage(file);
    const folder = join(file, '..');
    const journal = openJournal(folder);
    const numbers = (await numbersFor(journal, 'a')).filter((number) => number > 10);
    expect(numbers.length).toBeGreaterThanOrEqual(atLeast);
    expect(numbers).toEqual([...new Set(numbers)].sort((one, other) => one - other));
    expect(numbers.length).toBeLessThan(190);
    await until(() => problemOf(journal).includes('moved aside'));
    expect((await journal.opened).state).toBe('state');
    expect(readdirSync(folder)).toContain('test-1.db.damaged');
    journal.append([bulky(201)]);
    expect(await numbersFor(journal, 'a')).toEqual([201]);
  });

  test('a write torn by a power cut costs only itself', async () => {
    const file = await journalFile({ checkpointed: false });
    truncateSync(`${file}-wal`, readFileSync(`${file}-wal`).length - 100);
    // The last write was the confirmation.
    expect(await numbersFor(openJournal(join(file, '..')), 'a')).toEqual(range(200));
  });
});

test('a delivery retries in order, and is failing only after five seconds', async () => {
  const clock = new VirtualClock();
  const journal = openJournal(undefined, { clock });
  const received = [];
  let isDown = true;
  const send = async (entries) =>
    isDown ? Promise.reject(new Error('down')) : void received.push(...recordsOf(entries));
  const delivery = new Delivery(journal, { reader: 'a', newestFirst: false, maxRecords: 1, send, clock });
  journal.append([[1], [2]]);
  await journal.synced(LONG);
  await clock.advance(4900);
  expect(delivery.standing).toEqual({ state: 'unknown' });
  await clock.advance(120_000);
  expect(told(delivery.standing)).toEqual({ state: 'failing', cause: 'down' });
  isDown = false;
  journal.append([[3]]);
  await clock.advance(5000);
  await until(() => received.length === 3);
  expect([received, delivery.standing, journal.backlog('a')]).toEqual([[1, 2, 3], { state: 'sound' }, 0]);
});

test('while the clock is in doubt only the stores wait, and they then get the right times, after a restart too', async () => {
  const [clock, folder] = [new VirtualClock(), temporaryFolder()];
  const [right, received] = [clock.wallOffset, { a: [], b: [] }];
  clock.wallOffset = 0;
  const clockMonitor = new ClockMonitor(clock);
  const deliver = (journal, reader, kind) => {
    const send = async (entries) => void received[reader].push(...recordsOf(entries));
    return new Delivery(journal, { reader, kind, newestFirst: false, maxRecords: 1, send, clock });
  };
  const journal = openJournal(folder, { clock, clockMonitor });
  const [toStore, toPeople] = [deliver(journal, 'a', 'store'), deliver(journal, 'b', 'alarm')];
  journal.append([[{ time: 0 }]]);
  await Promise.all([toStore.drain(), toPeople.drain()]);
  expect([received, toStore.standing]).toEqual([{ a: [], b: [{ time: 0 }] }, { state: 'unknown' }]);
  await journal.close();
  clock.wallOffset = right;
  await deliver(openJournal(folder, { clock, clockMonitor }), 'a', 'store').drain();
  expect(received.a).toEqual([{ time: right }]);
});

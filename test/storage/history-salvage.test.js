import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backUp } from '../../collector/storage/backup.ts';
import { Database } from '../../collector/storage/sqlite.ts';
import { change, contentsOf, NOON, noise, overwrite, PAGE, Store, withDatabase } from '../support/damaged-history.js';
import { temporaryFolder } from '../support/files.js';
import { HOUR, KEEP_ALL, MINUTE, reading } from '../support/history.js';
import { range } from '../support/tanks.js';
import { ROOT } from '../support/tankwatch.js';

const ZEROS = Buffer.alloc(PAGE);
const END = NOON + 1000 * 20_000 + 10_000;
const newPath = () => join(temporaryFolder(), 'history.db');

/** The files as a kill would leave them. */
function copyOf(path, parts = ['']) {
  const copy = newPath();
  for (const part of parts) copyFileSync(path + part, copy + part);
  return copy;
}

/** Its first two hours of samples have expired, so it has free pages, and roll-ups that cannot be made again. */
function agedStore() {
  const store = new Store().fill(1000).sealed();
  const everStored = store.contents;
  const limits = { ...KEEP_ALL, raw: END - NOON - 2 * HOUR };
  for (let upkeep = { hasMore: true }; upkeep.hasMore; ) {
    upkeep = store.keepUp(limits, { now: END + 2 * HOUR, retentionTime: END }, 'take');
    store.markPublished(upkeep.taken);
  }
  return { store: store.checkpoint(), everStored };
}

const pagesOf = (store) =>
  store.file.use(({ database }) => database.all('SELECT name, pageno, pagetype, ncell FROM dbstat'));

describe('with its first page gone', () => {
  test('every row comes back, behind what is stored meanwhile, and nothing is published twice', () => {
    const { store: whole } = agedStore();
    const path = copyOf(whole.path);
    overwrite(path, 0, ZEROS);
    const damaged = readFileSync(path);
    const store = new Store(path);
    store.seq = 100;
    // The new file numbers its series differently, and continues the last minute and hour.
    for (const one of [whole, store]) {
      one.add([reading(END, 7, { device: 'new' }), reading(END, 8, { device: 'd5' })]);
      one.store({ kind: 'alarms', records: [change('later')] });
    }
    const count = (table) => whole.file.use(({ database }) => database.value(`SELECT count(*) FROM ${table}`));
    const saved = count('block') + 3 * count('movement');
    expect(store.mended()).toBe(
      `it was damaged (file is not a database), and a new file was begun; ${saved} intact records were saved; the old file is set aside as history.db.damaged-1`,
    );
    expect(store.contents).toEqual(whole.contents);
    expect(readFileSync(`${path}.damaged-1`).equals(damaged)).toBe(true);
    const due = (one) => one.keepUp(KEEP_ALL, { now: END + 2 * HOUR, retentionTime: END }, 'take').rollups.length;
    expect(due(store)).toBe(due(whole));
  });

  test.each(['history-1', 'history-2'])('the released %s comes back as its upgrade would leave it', (release) => {
    const fixture = join(ROOT, 'test/fixtures', release, 'store/history.db');
    const upgraded = new Store(copyOf(fixture)).checkpoint();
    for (const path of [copyOf(fixture), copyOf(upgraded.path), copyOf(upgraded.sealed().path)]) {
      overwrite(path, 0, ZEROS);
      const store = new Store(path);
      expect(store.mended()).toMatch(/records were saved/);
      expect(store.contents).toEqual(upgraded.contents);
    }
  });

  test('a restored backup, whose pages lie otherwise, comes back too', () => {
    const { store: whole } = agedStore();
    const path = join(temporaryFolder(), 'backup/history.db');
    backUp(dirname(whole.path), dirname(path));
    overwrite(path, 0, Buffer.alloc(2 * PAGE));
    const store = new Store(path);
    store.mended();
    expect(store.contents).toEqual(whole.contents);
  });
});

test('whatever pages are damaged, only stored rows come back, and all that lie on other pages', () => {
  const { store: whole, everStored } = agedStore();
  const [before, pages, size] = [whole.contents, pagesOf(whole), statSync(whole.path).size];
  const trunk = readFileSync(whole.path).readUInt32BE(32);
  const interior = pages
    .filter(({ pagetype, pageno }) => pagetype === 'internal' && pageno > 1)
    .map(({ pageno }) => pageno);
  const blow = fc.record({
    page: fc.oneof(fc.integer({ min: 4, max: size / PAGE }), fc.constantFrom(trunk, ...interior)),
    count: fc.constantFrom(1, 1, 3, 20),
    // A sector in the middle of a page, or whole pages.
    sector: fc.option(fc.integer({ min: 0, max: 1 }), { freq: 2 }),
    seed: fc.option(fc.nat(), { freq: 2 }),
  });
  const cut = fc.option(fc.integer({ min: 3 * PAGE, max: size }), { freq: 2 });
  const property = fc.property(fc.array(blow, { maxLength: 5 }), cut, (blows, length) => {
    const path = copyOf(whole.path);
    const hit = new Set(range(size / PAGE).filter((page) => page * PAGE > (length ?? size)));
    overwrite(path, 0, ZEROS);
    for (const { page, count, sector, seed } of blows) {
      const bytes = sector === null ? count * PAGE : 512;
      overwrite(
        path,
        (page - 1) * PAGE + 512 * (sector ?? 0),
        seed === null ? Buffer.alloc(bytes) : noise(bytes, seed),
      );
      for (const index of range(Math.ceil(bytes / PAGE))) hit.add(page + index - 1);
    }
    truncateSync(path, length ?? size);
    const store = new Store(path);
    store.mended();
    const after = store.contents;
    store.close();
    const rowsHit = (table) =>
      pages
        .filter(({ name, pageno }) => name === table && hit.has(pageno))
        .reduce((sum, { ncell }) => sum + (ncell || 1), 0);
    for (const [table, rows] of Object.entries(after)) {
      // Without the list of free pages, a sample that had expired cannot be told from one that was cut off.
      const stored = new Set((hit.has(trunk) ? everStored : before)[table]);
      const strangers = rows.filter((row) => !stored.has(row));
      // A roll-up that is lost is made again, of the samples that are left.
      if (table === 'rollup') expect(strangers.filter((row) => !isPartOfOne(row, before.rollup))).toEqual([]);
      else expect(strangers).toEqual([]);
      const back = new Set(rows);
      const lost = before[table].filter((row) => !back.has(row));
      if (table === 'sample' || table === 'rollup')
        expect(new Set(lost.filter((row) => !row.includes(`"step":${HOUR}`)).map(blockOf)).size).toBeLessThanOrEqual(
          rowsHit('block'),
        );
      else expect(lost.length).toBeLessThanOrEqual(rowsHit(table));
    }
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 11), numRuns: Number(process.env.RUNS ?? 25) });
});

function blockOf(row) {
  const { time, name } = JSON.parse(row);
  return `${Math.floor(time / HOUR)} ${name}`;
}

function isPartOfOne(row, rollups) {
  const part = JSON.parse(row);
  const whole = JSON.parse(rollups.find((one) => one.startsWith(row.slice(0, row.indexOf('"count"')))));
  return part.count < whole.count && part.min >= whole.min && part.max <= whole.max;
}

test("with the pages that name its series gone, it uses its own copy of them, and never another history's", () => {
  const whole = new Store().fill(200).checkpoint();
  const [before, stranger] = [whole.contents, new Store().add([reading(NOON, 1)]).checkpoint()];
  const path = copyOf(whole.path);
  copyFileSync(`${stranger.path}-series`, `${path}-series`);
  whole.close();
  const [own, misled] = [whole.path, path].map((file) => {
    overwrite(file, 0, Buffer.alloc(3 * PAGE));
    const store = new Store(file);
    return { report: store.mended(), ...store.contents };
  });
  expect(own).toMatchObject(before);
  expect(misled).toMatchObject({
    report: expect.stringContaining('some may be lost'),
    sample: [],
    movement: before.movement,
  });
});

test('an hourly roll-up keeps the samples of a lost block, and gains those of the new file', () => {
  const whole = new Store().fill(1000).sealed().checkpoint();
  const path = copyOf(whole.path);
  const lastOfD2 =
    "SELECT data FROM block JOIN series ON id = family WHERE step = 0 AND owner = 'd2' ORDER BY time DESC";
  const block = Buffer.from(whole.file.use(({ database }) => database.value(lastOfD2)));
  overwrite(path, readFileSync(path).indexOf(block.subarray(0, 20)), noise(20));
  overwrite(path, 0, ZEROS);
  const store = new Store(path);
  store.seq = 100;
  for (const one of [whole, store]) one.add([reading(END, 99_999, { device: 'd2' })]);
  expect(store.mended()).toContain('some may be lost');
  const hoursOf = ({ contents }) => contents.rollup.filter((row) => row.includes(`"step":${HOUR}`));
  expect(hoursOf(store)).toEqual(hoursOf(whole));
});

test('an entry that its journal delivers again is not doubled by the salvage', () => {
  const entry = { kind: 'samples', entries: [{ run: 'r', seq: 1, records: [reading(NOON, 1)] }] };
  const whole = new Store();
  whole.store(entry);
  const path = copyOf(whole.checkpoint().path);
  overwrite(path, 0, ZEROS);
  const store = new Store(path);
  store.mended();
  store.store(entry);
  expect(store.contents).toEqual(whole.contents);
});

test.each(['block', 'block_by_key', 'alarm_event_by_time', 'movement'])(
  'an old page of %s is found, though no write meets it',
  (tree) => {
    const whole = new Store().fill(1000).sealed().checkpoint();
    const path = copyOf(whole.path);
    const { pageno } = pagesOf(whole).find(({ name, pagetype }) => name === tree && pagetype === 'leaf');
    overwrite(path, (pageno - 1) * PAGE, noise(PAGE));
    expect(new Store(path).mended()).toContain('malformed');
  },
);

describe('the log that a kill left', () => {
  function killed() {
    const whole = new Store().fill(100).checkpoint();
    for (const turn of range(10)) whole.add([reading(END + turn * MINUTE, turn, { device: 'd1' })]);
    return { whole, path: copyOf(whole.path, ['', '-wal']) };
  }

  test.each([
    ['its header', 0],
    ['a frame in the middle', 5 * PAGE],
  ])('is read past damage to %s', (_, at) => {
    const { whole, path } = killed();
    overwrite(`${path}-wal`, at, ZEROS);
    const store = new Store(path);
    expect(store.mended()).toContain('its write-ahead log was damaged');
    expect(store.contents).toEqual(whole.contents);
  });

  test('is not damaged if only its last transaction is torn', () => {
    const { whole, path } = killed();
    overwrite(`${path}-wal`, statSync(`${path}-wal`).size - 1.5 * PAGE, noise(512));
    const store = new Store(path);
    expect(store.maintain().report).toEqual([]);
    expect(store.contents.sample).toEqual(whole.contents.sample.slice(0, -1));
  });
});

test('a folder in its place is set aside, and left out of a backup', () => {
  const path = newPath();
  mkdirSync(path);
  writeFileSync(join(path, 'other.db'), 'not a database');
  const store = new Store(path).add([reading(NOON, 1)]);
  expect(store.mended()).toContain('something other than a file');
  expect(readdirSync(`${path}.damaged-1`)).toEqual(['other.db']);
  expect(backUp(dirname(path), join(temporaryFolder(), 'copy'))).toEqual(['history.db']);
});

describe('while it is in use', () => {
  const remove =
    (...parts) =>
    (path) =>
      parts.map((part) => rmSync(path + part));
  const other = () => new Store().add([reading(NOON - HOUR, 5, { device: 'other' })]).checkpoint().path;

  test.each([
    ['it is deleted', remove(''), 'it was deleted'],
    ['its log is deleted', remove('-wal'), 'made again with nothing lost'],
    ['the index of its log is deleted', remove('-shm'), 'made again with nothing lost'],
    ['its folder is deleted', (path) => rmSync(dirname(path), { recursive: true }), 'it was deleted'],
    ['it is moved', (path) => renameSync(path, `${path}.old`), 'it was deleted'],
    ['its header is zeroed', (path) => overwrite(path, 0, ZEROS), 'its header is gone'],
    [
      'its header and its series are zeroed',
      (path) => overwrite(path, 0, Buffer.alloc(3 * PAGE)),
      'its header is gone',
    ],
    ['its log is damaged', (path) => overwrite(`${path}-wal`, 0, noise(PAGE)), 'log was damaged'],
  ])('%s, and nothing is lost', (_, spoil, report) => {
    const [whole, store] = range(2).map(() => new Store().fill(200).checkpoint());
    const poll = (turn) => [whole, store].map((one) => one.add([reading(END + turn, turn, { device: 'd1' })]));
    range(3).forEach(poll);
    spoil(store.path);
    poll(3);
    // What was confirmed is under the file's name at once.
    expect(withDatabase(copyOf(store.path, ['', '-wal']), contentsOf).sample.at(-1)).toBe(whole.contents.sample.at(-1));
    expect(store.mended()).toContain(report);
    expect(store.contents).toEqual(whole.contents);
  });

  test('its log is deleted under a reader, and nothing is lost', () => {
    const store = new Store().fill(200);
    const before = store.contents;
    const reader = new Database(store.path);
    reader.value('SELECT count(*) FROM batch');
    rmSync(`${store.path}-wal`);
    expect(store.mended()).toContain('log was deleted while in use, and a new file was begun');
    reader.close();
    expect(store.contents).toEqual(before);
  });

  test('it is moved away and, once that has been noticed, back again', () => {
    const store = new Store()
      .fill(200)
      .checkpoint()
      .add([reading(END, 1)]);
    renameSync(store.path, `${store.path}.old`);
    store.mended();
    const before = store.add([reading(END + 1, 2)]).contents;
    renameSync(`${store.path}.old`, store.path);
    expect(store.mended()).toContain('it was replaced');
    expect(store.contents).toEqual(before);
  });

  test('another history is moved into its place, and both are kept', () => {
    const store = new Store().fill(200);
    const before = store.contents;
    renameSync(copyOf(other()), store.path);
    expect(store.mended()).toContain('it was replaced');
    expect(store.contents.sample).toEqual([expect.stringContaining('reading/other/'), ...before.sample]);
  });

  test("another history is copied over it, and its log's samples keep their own series", () => {
    const store = new Store()
      .fill(200)
      .checkpoint()
      .add([reading(END, 1, { device: 'd0' })]);
    const before = store.contents.sample;
    copyFileSync(other(), store.path);
    expect(store.mended()).toContain('it was replaced');
    const [first, ...rest] = store.contents.sample;
    expect([first, rest.at(-1)]).toEqual([expect.stringContaining('reading/other/'), before.at(-1)]);
    expect(before).toEqual(expect.arrayContaining(rest));
  });

  test('it is deleted just before a stop, and the next start saves it', () => {
    const first = new Store().fill(200);
    const before = first.contents;
    rmSync(first.path);
    first.close();
    const store = new Store(first.path);
    expect(store.mended()).toContain('an earlier run left');
    expect(store.contents).toEqual(before);
  });

  test('the new file is damaged too, halfway through the salvage', () => {
    const { store: whole } = agedStore();
    const store = new Store(copyOf(whole.path));
    store.seq = 100;
    overwrite(store.path, 0, ZEROS);
    for (const one of [whole, store]) one.add([reading(END, 1)]).store({ kind: 'alarms', records: [change('later')] });
    const blocks = () => store.file.use(({ database }) => database.value('SELECT count(*) FROM block'));
    while (blocks() === 0) store.file.use((writer) => store.file.salvage.restoreUntil(0, writer));
    overwrite(store.path, 0, ZEROS);
    expect(store.mended()).toContain('history.db.damaged-1, history.db.damaged-2');
    expect(store.contents).toEqual(whole.contents);
  });

  test('a lock, a touch, and the writes and checkpoints of another connection are no damage', () => {
    const store = new Store().fill(200);
    const outsider = new Database(store.path);
    outsider.exec('BEGIN IMMEDIATE');
    expect(() => store.add([reading(END, 1)])).toThrow('locked');
    const steps = [
      'ROLLBACK',
      'PRAGMA wal_checkpoint',
      'DELETE FROM movement',
      'PRAGMA wal_checkpoint(TRUNCATE)',
      'VACUUM',
    ];
    for (const [turn, sql] of steps.entries()) {
      outsider.exec(sql);
      utimesSync(store.path, turn, turn);
      expect(store.fill(20, { from: END + turn * HOUR }).maintain().report).toEqual([]);
    }
    outsider.close();
  });
});

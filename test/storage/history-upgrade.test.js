/** Format 2 worked out its roll-ups in SQL, which makes it a second opinion on all that blocks give. */
import { copyFileSync, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PastRecords } from '../../collector/storage/history/past.ts';
import { HistoryReader } from '../../collector/storage/history/reader.ts';
import { openMigrated } from '../../collector/storage/migrate.ts';
import { HISTORY_STEPS } from '../../migrations/index.ts';
import { contentsOf, NOON, noise, Store, withDatabase } from '../support/damaged-history.js';
import { temporaryFolder } from '../support/files.js';
import { DAY, HOUR, KEEP_ALL, MINUTE, reading, SECOND } from '../support/history.js';
import { range } from '../support/tanks.js';

const QUALITIES = ['good', 'uncertain', 'bad'];
const SERIES = [
  ['a', 'level'],
  ['b', 'level'],
  ['a', 'mass'],
];

function format2(readings) {
  const database = openMigrated(join(temporaryFolder(), 'history.db'), HISTORY_STEPS.slice(0, 2));
  for (const [device, quantity] of SERIES)
    database.run("INSERT INTO series VALUES (NULL, 'reading', 'b', ?, 1, ?, 'mm', '', '')", device, quantity);
  database.transaction(() => {
    for (const { time, device, quantity, value, quality, reason, source } of readings) {
      const series = 1 + SERIES.findIndex((one) => one[0] === device && one[1] === quantity);
      const row = [time, series, value, QUALITIES.indexOf(quality), reason ?? null, Number(Boolean(source))];
      database.run('INSERT OR IGNORE INTO sample VALUES (?, ?, ?, ?, ?, ?)', ...row);
    }
  });
  return database;
}

/** By SQL alone, in the form of `contentsOf`. */
function rowsIn(database) {
  const name = "kind || '/' || owner || '/' || channel || '/' || quantity AS name";
  const rows = (sql) =>
    database
      .all(sql)
      .map((row) => JSON.stringify(row))
      .sort();
  const rollups = (step) =>
    rows(`SELECT step, time, ${name}, count, last, last_time AS lastTime, max, min, sum, uncertain
          FROM rollup JOIN series ON id = series WHERE step = ${step}`);
  return {
    sample: rows(`SELECT time, ${name}, archived, quality, reason, value FROM sample JOIN series ON id = series`),
    rollup: [MINUTE, HOUR].flatMap(rollups),
  };
}

/** The files as a kill would leave them. */
function killed(path) {
  const copy = join(temporaryFolder(), 'history.db');
  for (const part of ['', '-wal']) if (existsSync(path + part)) copyFileSync(path + part, copy + part);
  return copy;
}

/** Does the least work that can be committed. Returns whether all is done. */
const step = (store) =>
  store.file.use(({ compactor }) => {
    compactor.hurry();
    return compactor.workUntil(0);
  });

test('whenever it is sealed, upgraded or killed, it holds what format 2 would', () => {
  const anyReading = fc
    .tuple(fc.constantFrom(0, MINUTE, HOUR, 12 * HOUR), fc.nat(20), fc.constantFrom(...SERIES), fc.nat(9999), fc.nat(9))
    .map(([start, turn, [device, quantity], quarters, fate]) => {
      const verdict = [
        { quality: 'bad', reason: 'нет "ответа"', value: null },
        { quality: 'uncertain', reason: 'foam' },
        { source: 'archive' },
      ];
      return reading(NOON + start + turn * 5 * SECOND, quarters / 4, { device, quantity, ...verdict[fate] });
    });
  const some = fc.array(anyReading, { maxLength: 30, size: 'max' });
  const events = fc.array(fc.oneof(some, fc.constantFrom('step', 'step', 'kill', 'seal')), {
    maxLength: 12,
    size: 'max',
  });
  const property = fc.property(some, events, (old, later) => {
    let store = new Store(killed(format2(old).file));
    for (const event of later) {
      if (event === 'step') step(store);
      else if (event === 'seal') store.file.use(({ compactor }) => compactor.sealBatches());
      else if (event === 'kill') store = new Store(killed(store.path));
      else {
        const past = new PastRecords();
        for (const one of event) past.add(one);
        store.store({ kind: 'past', past: past.pack() });
      }
    }
    const expected = rowsIn(format2([...old, ...later.filter(Array.isArray).flat()]));
    expect(store.contents.sample).toEqual(expected.sample);
    expect(store.sealed().contents).toMatchObject(expected);
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 13), numRuns: Number(process.env.RUNS ?? 20) });
});

/** Sums of tenths depend on their order, some samples came late, and the oldest have expired. */
function aged(turns) {
  const readings = [...noise(turns * SERIES.length)].map((byte, at) => {
    const [device, quantity] = SERIES[at % SERIES.length];
    return reading(NOON + Math.floor(at / SERIES.length) * 10 * SECOND, (40_000 + (byte % 16)) / 10, {
      device,
      quantity,
    });
  });
  const database = format2([...readings.filter((_, at) => at % 101 > 0), ...readings]);
  database.run('DELETE FROM sample WHERE time < ?', NOON + 90.5 * MINUTE);
  database.run('DELETE FROM rollup WHERE step = ? AND time < ?', MINUTE, NOON + 30 * MINUTE);
  database.run('UPDATE rollup SET unpublished = time >= ? AND step = ?', NOON + 179 * MINUTE, MINUTE);
  database.exec('PRAGMA wal_checkpoint(TRUNCATE)');
  return database;
}

test('every answer is the same at each stage of an upgrade, and after a kill there', () => {
  const old = aged(1080);
  const expected = rowsIn(old);
  expect(contentsOf(old)).toMatchObject(expected);
  const store = new Store(killed(old.file));
  const stages = [];
  do stages.push(killed(store.path));
  while (!step(store));
  expect(stages.length).toBeGreaterThan(8);
  for (const path of stages) {
    expect(withDatabase(killed(path), contentsOf)).toMatchObject(expected);
    expect(new Store(path).sealed().contents).toMatchObject(expected);
  }
});

test('an upgrade runs by itself, hardly grows the file, ends by shrinking it, and publishes only what was due', () => {
  const old = aged(8640);
  old.run('UPDATE rollup SET unpublished = (step = ? AND time = ?)', MINUTE, NOON + 179 * MINUTE);
  old.exec('PRAGMA wal_checkpoint(TRUNCATE)');
  const store = new Store(killed(old.file));
  const size = () => store.file.use(({ database }) => database.value('PRAGMA page_count') * 4096);
  const keepUp = (publishing) => store.keepUp(KEEP_ALL, { now: NOON + 2 * DAY, retentionTime: NOON }, publishing);
  const sizes = [];
  while (keepUp('keep').isUpgrading) {
    store.maintain();
    sizes.push(size());
  }
  store.maintain();
  expect(Math.max(...sizes)).toBeLessThan(1.2 * statSync(old.file).size);
  expect(statSync(store.path).size).toBeLessThan(statSync(old.file).size / 5);
  const due = keepUp('take').rollups.map(({ step, time }) => [step, (time - NOON) / MINUTE]);
  expect(due).toEqual([...range(3).map(() => [MINUTE, 179]), ...range(3).map(() => [HOUR, 120])]);
});

test('an export that began before the upgrade misses nothing', () => {
  const old = aged(1440);
  const path = killed(old.file);
  const reader = new HistoryReader(path);
  const pages = reader.samples([1, 2, 3], { from: 0, to: NOON + DAY });
  const first = pages.next().value;
  new Store(path).sealed();
  expect([first, ...pages].flat()).toHaveLength(rowsIn(old).sample.length);
  reader.close();
});

test('figures cannot be replaced while old rows are left, which would bring the old ones back', () => {
  const store = new Store(killed(format2([reading(NOON, 1, { device: 'a' })]).file));
  const past = new PastRecords().pack({ tank: 'T1', figures: { from: NOON, to: NOON + HOUR } });
  expect(() => store.store({ kind: 'past', past })).toThrow('still being upgraded');
});

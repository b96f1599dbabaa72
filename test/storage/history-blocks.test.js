import { readFileSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ColumnReader, ColumnWriter } from '../../collector/storage/history/blocks/columns.ts';
import { PastRecords } from '../../collector/storage/history/past.ts';
import { HistoryReader } from '../../collector/storage/history/reader.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { NOON, noise, overwrite, Store } from '../support/damaged-history.js';
import { History, HOUR, MINUTE, reading, SECOND } from '../support/history.js';
import { range } from '../support/tanks.js';

const SEARCH = { seed: Number(process.env.SEED ?? 13), numRuns: Number(process.env.RUNS ?? 150) };

function packed(columns) {
  const writer = new ColumnWriter();
  return writer.pack(columns.map((column) => writer.add(column)));
}

describe('columns', () => {
  const walk = (length) =>
    fc
      .tuple(
        fc.integer({ min: -1e9, max: 1e9 }),
        fc.array(fc.integer({ min: -50, max: 50 }), { minLength: length, maxLength: length }),
      )
      .map(([start, steps]) => steps.map((_, at) => steps.slice(0, at).reduce((sum, step) => sum + step, start)));
  const SHAPES = [
    (n) => n / 10,
    (n) => Math.fround(n / 7),
    (n) => n * 0.1,
    (n) => n / 3,
    (n) => n * 1024,
    (n) => Math.round(n * 83.3) / 1000,
  ];
  const oddity = fc.oneof(
    fc.double({ noNaN: true }),
    fc.constantFrom(-0, 0, 2 ** 40 - 1, 1 - 2 ** 40, 2 ** 53, 5e-324),
  );
  const columns = fc
    .integer({ min: 0, max: 200 })
    .chain((length) =>
      fc
        .tuple(
          walk(length),
          fc.array(
            fc.tuple(fc.constantFrom(...SHAPES), fc.dictionary(fc.nat(200).map(String), oddity, { maxKeys: 3 })),
            { maxLength: 5 },
          ),
        )
        .map(([numbers, kinds]) => kinds.map(([shape, odd]) => numbers.map((number, at) => odd[at] ?? shape(number)))),
    );

  test.each([
    ['that follow each other, with oddities among them', columns],
    ['of any numbers at all', fc.array(fc.array(oddity, { maxLength: 40, size: 'max' }), { maxLength: 4 })],
  ])('%s come back to the last bit, in any order', (_, arbitrary) => {
    const property = fc.property(arbitrary, (all) => {
      const reader = new ColumnReader(packed(all));
      expect(reader.directory.toReversed().map((number) => reader.column(number))).toEqual(all.toReversed());
    });
    fc.assert(property, SEARCH);
  });

  const throws = [...noise(720)].map((byte) => byte % 16);

  test('noise of four bits takes little more than four bits', () => {
    expect(packed([throws.map((noise) => (40_000 + noise) / 10)]).length).toBeLessThan((720 * 4.6) / 8);
  });

  test('a volume that follows its level takes a fraction of the level', () => {
    const levels = throws.map((noise, at) => 40_000 + 3 * at + noise);
    const volumes = levels.map((level) => Math.round(level * 8.3345) / 1000);
    expect(packed([levels, volumes]).length).toBeLessThan(1.6 * packed([levels]).length);
  });
});

const figure = (time, value, more) => ({
  time,
  tank: 'T1',
  quantity: 'volume',
  unit: 'm3',
  value,
  quality: 'good',
  ...more,
});

test('a figure keeps seven digits, and a level all of them', () => {
  const history = new History();
  history.writer.storeTankRecords([
    figure(NOON, 12_345.678_9),
    figure(NOON + 1, 0.123_456_789),
    figure(NOON + 2, 98_765_432.1, { quantity: 'mass', unit: 'kg' }),
    figure(NOON + 3, 12_345.678_9, { quantity: 'level', unit: 'mm' }),
    figure(NOON + 4, -0.0001, { quantity: 'flow', unit: 'm3/h' }),
  ]);
  expect(
    history
      .sealed()
      .rows({ what: 'tanks' })
      .map(({ value }) => value),
  ).toEqual([12_345.68, 0.12346, 98_765_432, 12_345.6789, 0]);
});

test('a reading that meets a sealed one after the clock was set back stays in its hour', () => {
  const last = NOON + HOUR - 1;
  const history = new History()
    .store([reading(last, 1)])
    .sealed()
    .store([reading(last, 2)]);
  const expected = [reading(last - 1, 2), reading(last, 1)];
  expect([history.rows(), history.sealed().rows()]).toEqual([expected, expected]);
});

test.each([false, true])(
  "a tank's figures are replaced within a period, with their roll-ups (sealed: %s)",
  (isSealed) => {
    const history = new History();
    const times = range(8).map((half) => NOON + (half - 1) * 30 * MINUTE);
    history.writer.storeTankRecords(
      times.flatMap((time) => [figure(time, 900, { basis: 'geometry' }), figure(time, 5, { tank: 'T2' })]),
    );
    if (isSealed) history.sealed();
    history.published(NOON + 9 * HOUR);
    const past = new PastRecords();
    for (const time of times.slice(1, 4)) past.add(figure(time, 100, { basis: 'table' }));
    history.writer.storePast(past.pack({ tank: 'T1', figures: { from: times[1], to: times[4] } }));
    const valuesOf = (tank) =>
      history
        .sealed()
        .rows({ tank: [tank] })
        .map(({ value }) => value);
    expect([valuesOf('T1'), valuesOf('T2')]).toEqual([[900, 100, 100, 100, 900, 900, 900, 900], times.map(() => 5)]);
    expect(history.rows({ tank: ['T1'], step: '1h' }).map(({ max, count }) => [max, count])).toEqual([
      [900, 1],
      [100, 1],
      [100, 2],
      [900, 2],
      [900, 2],
    ]);
    const hours = history.published(NOON + 9 * HOUR).filter(({ step }) => step === HOUR);
    expect(hours.map(({ sum }) => sum)).toEqual([1000, 200]);
  },
);

describe('a damaged block', () => {
  function damaged(step) {
    const whole = new Store().fill(540, { devices: 2, events: 0 }).sealed();
    const [before, { path }] = [whole.contents, whole];
    const second = `SELECT data FROM block WHERE step = ${step} ORDER BY time, family LIMIT 1 OFFSET 1`;
    const block = Buffer.from(whole.file.use(({ database }) => database.value(second)));
    whole.close();
    overwrite(path, readFileSync(path).indexOf(block.subarray(0, 30)) + 29, Buffer.of(block[29] ^ 1));
    return { before, path };
  }
  const REPORT = "the block with the hour's samples of d2/1 from 2026-06-01T12:00:00.000Z is damaged, and is left out";
  const isInIt = (row) => row.includes('/d2/') && JSON.parse(row).time < NOON + HOUR;

  test('is left out of an answer, which says so once', () => {
    const { before, path } = damaged(0);
    const warnings = [];
    const reader = new HistoryReader(path, (damage) => warnings.push(inEnglish(damage)));
    const count = () => [...reader.samples([1, 2], { from: 0, to: NOON + 9 * HOUR })].flat().length;
    const left = before.sample.filter((row) => !isInIt(row)).length;
    expect([count(), count(), warnings]).toEqual([left, left, [REPORT]]);
    reader.close();
  });

  test('is found and reported by the collector, and costs neither the file nor its hourly roll-ups', () => {
    const { before, path } = damaged(0);
    const store = new Store(path);
    expect(store.mended()).toBe(REPORT);
    expect(store.contents.sample).toEqual(before.sample.filter((row) => !isInIt(row)));
    expect(store.contents.rollup).toEqual(before.rollup.filter((row) => !isInIt(row) || JSON.parse(row).step === HOUR));
  });

  test('of hourly roll-ups is made again', () => {
    const { before, path } = damaged(HOUR);
    const store = new Store(path);
    expect(store.mended()).toContain("day's hours of d2/1");
    expect(store.sealed().contents).toEqual(before);
  });
});

test('a damaged batch costs only its own samples, and is reported', () => {
  const store = new Store().add([reading(NOON, 1)]).add([reading(NOON + SECOND, 2)]);
  store.file.use(({ database }) => database.run("UPDATE batch SET data = x'00' WHERE id = 1"));
  expect(store.mended()).toContain('a batch of samples from 2026-06-01T12:00:00.000Z is damaged');
  expect(store.sealed().contents.sample.map((row) => JSON.parse(row).value)).toEqual([2]);
});

test('settling gives back the room that the batches took', () => {
  const history = new History();
  const steps = [...noise(40_000)];
  history.store(steps.map((byte, at) => reading(NOON + 5000 * at, (40_000 + (byte % 16)) / 10)));
  history.sealed().database.exec('PRAGMA wal_checkpoint(TRUNCATE)');
  expect(statSync(history.database.file).size).toBeLessThan(2 * steps.length);
});

test('settling ends though live samples keep coming', () => {
  const store = new Store().add([reading(NOON, 1)]);
  let turn = 0;
  while (!store.settle() && turn < 10) store.add([reading(NOON + ++turn, 2)]);
  expect(turn).toBeLessThan(10);
  expect(store.file.use(({ blocks }) => blocks.samples(NOON, 1).get(1).values[0])).toBe(1);
});

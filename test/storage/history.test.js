import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openMigrated } from '../../collector/storage/migrate.ts';
import { temporaryFolder } from '../support/files.js';
import { DAY, History, HOUR, MINUTE, reading, SECOND } from '../support/history.js';
import { range } from '../support/tanks.js';

test('gives back what it was given, however often, and in order of time', () => {
  const history = new History();
  const [early, late] = [
    reading(1_797_753_600_123, null, { quality: 'bad', reason: "it's off" }),
    reading(1_797_753_600_124, 633.5421),
  ];
  const entries = [
    { run: 'r', seq: 2, records: [late] },
    { run: 'r', seq: 1, records: [early] },
  ];
  history.writer.storeSamples(entries);
  history.writer.storeSamples(entries);
  expect(history.rows()).toEqual([early, late]);
});

test('keeps a new reading that meets an old one after the clock was set back', () => {
  const history = new History();
  for (const seq of [1, 2, 2]) history.writer.storeSamples([{ run: 'r', seq, records: [reading(5000, seq)] }]);
  expect(history.rows()).toEqual([reading(5000, 1), reading(5001, 2)]);
});

test('pages lose nothing where many readings share a time', () => {
  const history = new History();
  const records = range(4).flatMap((time) => range(3000).map((channel) => reading(time, channel, { channel })));
  history.store(records);
  expect(history.rows()).toEqual(records);
});

const NOON = Date.UTC(2026, 5, 1, 12);
const summary = ({ min, mean, max, last, count, uncertain }) => [min, mean, max, last, count, uncertain];

test('rolls up the usable samples, and again when late ones arrive, but never twice', () => {
  const history = new History().store([
    reading(NOON + 10 * SECOND, 4),
    reading(NOON + 20 * SECOND, null, { quality: 'bad', reason: 'off' }),
    reading(NOON + 30 * SECOND, 2, { quality: 'uncertain', reason: 'foam' }),
    reading(NOON + MINUTE, 10),
  ]);
  expect(history.rows({ step: '1m' }).map(summary)).toEqual([
    [2, 3, 4, 2, 2, 1],
    [10, 10, 10, 10, 1, 0],
  ]);
  const late = [reading(NOON + 5 * SECOND, 0, { source: 'archive' })];
  history.store(late).store(late);
  expect(summary(history.rows({ step: '1m' })[0])).toEqual([0, 2, 4, 2, 3, 1]);
  for (const step of ['5m', '1h', '1d']) expect(history.rows({ step }).map(summary)).toEqual([[0, 4, 10, 10, 4, 1]]);
});

test('a roll-up is published once its step is over, and again only if it changes', () => {
  const history = new History().store([reading(NOON, 1)]);
  const publishedAt = (now) => history.published(now).map(({ step, sum }) => [step, sum]);
  expect([NOON + 59 * SECOND, NOON + 2 * MINUTE, NOON + 3 * MINUTE].map(publishedAt)).toEqual([[], [[MINUTE, 1]], []]);
  history.store([reading(NOON + 1, 2)]);
  expect(publishedAt(NOON + 2 * HOUR)).toEqual([
    [MINUTE, 3],
    [HOUR, 3],
  ]);
  expect(publishedAt(NOON + 3 * HOUR)).toEqual([]);
});

test('a step in which a figure changed its basis is published as one', () => {
  const history = new History();
  const figure = (time, value, basis) => ({
    time,
    tank: 'T1',
    quantity: 'volume',
    unit: 'm3',
    value,
    quality: 'good',
    basis,
  });
  history.writer.storeTankRecords([
    figure(NOON, 9, 'table'),
    figure(NOON + 1, 3, 'geometry'),
    figure(NOON + 2, 6, 'table'),
  ]);
  expect(history.published(NOON + 2 * MINUTE)).toMatchObject([{ min: 3, max: 9, last: 6, sum: 18, count: 3 }]);
});

test.each([
  ['Europe/Moscow', '2026-03-28', [24, 24, 24]],
  ['Europe/Berlin', '2026-03-28', [24, 23, 24]],
  ['Europe/Berlin', '2026-10-24', [24, 25, 24]],
  ['Asia/Kolkata', '2026-03-28', [24, 24, 24]],
])('days in %s from %s begin at its midnight, and last %j hours', (zone, from, hours) => {
  const history = new History().store(
    range(600).map((step) => reading(Date.parse(from) - DAY + step * 15 * MINUTE, 1)),
  );
  const days = history.rows({ step: '1d', from }, zone).slice(0, 3);
  expect(days.map(({ count }) => count / 4)).toEqual(hours);
  const clock = new Intl.DateTimeFormat('sv', { timeZone: zone, timeStyle: 'short' });
  expect(days.map(({ time }) => clock.format(time))).toEqual(['00:00', '00:00', '00:00']);
});

test('selects by device, quantity and range, and names what it does not have', () => {
  const records = ['a', 'b'].flatMap((device) =>
    ['level', 'mass'].flatMap((quantity) =>
      range(3).map((hour) => reading(NOON + hour * HOUR, hour, { device, quantity })),
    ),
  );
  const history = new History().store(records);
  const question = { device: ['b'], quantity: ['level'], from: '01.06.2026 17:00', to: '2026-06-01 18:00' };
  expect(history.rows(question, 'Europe/Moscow')).toEqual([reading(NOON + 2 * HOUR, 2, { device: 'b' })]);
  expect(() => history.rows({ quantity: ['levle'] })).toThrow('no quantity "levle"; did you mean "level"?');
  expect(() => history.rows({ step: '90s' })).toThrow('whole minutes');
  expect(() => history.rows({ from: '1h', to: '2h' })).toThrow('later than');
});

function pruned(history, limits, now) {
  history.pruned(limits, now);
  return ['raw', '1m', '1h'].map((step) => history.rows({ step }).length);
}

test('each tier keeps its own retention', () => {
  const history = new History().store(range(100).map((days) => reading(NOON - days * DAY, days)));
  expect(pruned(history, {}, NOON)).toEqual([100, 100, 100]);
  expect(pruned(history, { raw: 3 * DAY, minute: 40 * DAY }, NOON)).toEqual([3, 40, 100]);
});

test('at its size cap it sheds the oldest samples first, and stops growing', () => {
  const [history, maxSize] = [new History(), 2 ** 17];
  const sizes = range(12).map((round) => {
    history.store(
      range(10_000).map((second) => reading(NOON + (round * 10_000 + second) * SECOND, second ** 3 % 1_000_003)),
    );
    pruned(history, { maxSize }, NOON + (round + 1) * 10_000 * SECOND);
    return history.database.value('PRAGMA page_count');
  });
  expect(history.database.usedBytes).toBeLessThanOrEqual(maxSize);
  expect(Math.max(...sizes) * 1024).toBeLessThan(1.5 * maxSize);
  expect(history.rows().at(-1).time).toBe(NOON + 130_000 * SECOND);
  expect(history.rows({ step: '1m' }).reduce((sum, { count }) => sum + count, 0)).toBe(120_000);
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

test('the last step of a roll-up is whole, though the period ends within it', () => {
  const start = Date.UTC(2026, 11, 2);
  const history = new History().store([1, 20, 25].map((hour) => reading(start + hour * HOUR, hour)));
  expect(history.rows({ step: '1d', to: '2026-12-02 08:00' })).toMatchObject([{ time: start, max: 20, count: 2 }]);
});

import { expect, test } from 'vitest';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { expireInflux } from '../../collector/storage/influx/retention.ts';
import { NOON } from '../support/damaged-history.js';
import { DAY, History, HOUR, KEEP_ALL, MINUTE, reading } from '../support/history.js';
import { lacks } from '../support/processes.js';
import { influxServer } from '../support/site.js';
import { range } from '../support/tanks.js';

const YEARS = 5 * 365 * DAY;

function valuesLeft(history, limits, ...times) {
  return history
    .pruned(limits, ...times)
    .rows()
    .map(({ value }) => value);
}

test('age goes by the retention time, and what was stamped in 1970 has none', () => {
  const history = new History().store([reading(5000, 1), reading(NOON - 31 * DAY, 2), reading(NOON - DAY, 3)]);
  expect(valuesLeft(history, { raw: 30 * DAY }, NOON + YEARS, NOON)).toEqual([1, 3]);
});

test.each([
  ['a clock that is years ahead', NOON + YEARS, NOON],
  ['a clock that was put right from 1970', NOON, 5000],
])('the size cap sheds the old and spares the last hour under %s', (_, now, retentionTime) => {
  const history = new History().store(range(180).map((age) => reading(NOON - age * MINUTE, age)));
  const ages = valuesLeft(history, { maxSize: 0 }, now, retentionTime);
  expect(ages).toEqual(expect.arrayContaining(range(60)));
  expect(ages).not.toContain(150);
  expect(history.rows({ step: '1m' })).toHaveLength(180);
});

test('a roll-up that changes on its way to the journal goes out again', () => {
  const history = new History().store([reading(NOON, 1)]);
  const due = () => history.writer.unpublished.take({ from: 0, to: NOON + 2 * MINUTE });
  const { taken } = due();
  history.store([reading(NOON + 1, 2)]);
  history.writer.unpublished.confirm(taken);
  expect(due().rollups).toMatchObject([{ sum: 3 }]);
});

test('a roll-up that never reached the journal goes out again', () => {
  const history = new History().store([reading(NOON, 1)]);
  history.writer.unpublished.take({ from: 0, to: NOON + DAY });
  expect(history.published(NOON + DAY).map(({ step }) => step)).toEqual([MINUTE, HOUR]);
});

test('what comes after its hour was reduced to minutes counts once, however often it comes', () => {
  const samples = (...minutes) =>
    minutes.flatMap((at) => [1, 2].map((value) => reading(NOON + at * MINUTE + value, 10 * at + value)));
  const history = new History();
  for (const minutes of [[5], [2, 5], [2, 5], [9]])
    history.store(samples(...minutes)).pruned({ raw: DAY }, NOON + 9 * DAY);
  expect(history.rows()).toEqual([]);
  expect(history.rows({ step: '1m' }).map(({ mean, count }) => [mean, count])).toEqual([
    [21.5, 2],
    [51.5, 2],
    [91.5, 2],
  ]);
  expect(history.rows({ step: '1h' })).toMatchObject([{ min: 21, max: 92, last: 92, count: 6 }]);
});

test.skipIf(lacks('influx'))('InfluxDB too keeps what was stamped in 1970', async () => {
  const influx = await influxServer();
  const client = new InfluxClient(influx.config);
  await client.createDatabase();
  await client.write([5000, NOON - 2 * DAY, NOON].map((time, index) => `reading value=${index} ${time}`));
  await expireInflux(client, { ...KEEP_ALL, raw: DAY }, NOON);
  expect(await influx.query('SELECT value FROM reading')).toMatchObject([{ value: 0 }, { value: 2 }]);
});

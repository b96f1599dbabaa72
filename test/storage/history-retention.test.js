import { expect, test } from 'vitest';
import { markPublished, prune, unpublishedRollups } from '../../collector/storage/history/upkeep.ts';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { expireInflux } from '../../collector/storage/influx/retention.ts';
import { KEEP_ALL, NOON } from '../support/damaged-history.js';
import { DAY, History, MINUTE, reading } from '../support/history.js';
import { lacks } from '../support/processes.js';
import { influxServer } from '../support/site.js';
import { range } from '../support/tanks.js';

const YEARS = 5 * 365 * DAY;

function valuesLeft(history, limits, ...times) {
  while (prune(history.database, { ...KEEP_ALL, ...limits }, ...times));
  return history.rows().map(({ value }) => value);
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
  expect(ages).not.toContain(90);
  expect(history.rows({ step: '1m' })).toHaveLength(180);
});

test('a roll-up that changes on its way to the journal goes out again', () => {
  const history = new History().store([reading(NOON, 1)]);
  const due = () => unpublishedRollups(history.database, { from: 0, to: NOON + 2 * MINUTE });
  const taken = due();
  history.store([reading(NOON + 1, 2)]);
  markPublished(history.database, taken);
  expect(due()).toMatchObject([{ sum: 3 }]);
});

test.skipIf(lacks('influx'))('InfluxDB too keeps what was stamped in 1970', async () => {
  const influx = await influxServer();
  const client = new InfluxClient(influx.config);
  await client.createDatabase();
  await client.write([5000, NOON - 2 * DAY, NOON].map((time, index) => `reading value=${index} ${time}`));
  await expireInflux(client, { ...KEEP_ALL, raw: DAY }, NOON);
  expect(await influx.query('SELECT value FROM reading')).toMatchObject([{ value: 0 }, { value: 2 }]);
});

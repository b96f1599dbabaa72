import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { rollupLine, tankLines } from '../../collector/storage/influx/lines.ts';
import { BOX, Depot } from '../support/depot.js';
import { HOUR, MINUTE } from '../support/history.js';
import { lacks } from '../support/processes.js';
import { influxServer } from '../support/site.js';
import { ROOT } from '../support/tankwatch.js';

test.skipIf(lacks('influx'))("the manual's queries give the right answers", async () => {
  const influx = await influxServer();
  const depot = new Depot({ tanks: [{ id: 'T1', source: 's1/1', geometry: BOX, product: 'diesel' }] }, '1m');
  depot.time = Date.now() - 4 * HOUR;
  const between = (low, value, high) => Math.min(Math.max(low, value), high);
  for (let minute = 0; minute < 240; minute++) {
    // 100 m³ come in, and later 40 m³ go out.
    const level = 1000 + 50 * between(0, minute - 30, 20) - 20 * between(0, minute - 120, 20);
    depot.poll('s1', { level: minute === 200 ? null : level, temperature: 15, density: 800 }).wait(MINUTE);
  }
  const lines = depot.records.flatMap(tankLines);
  depot.book();
  lines.push(...depot.history.published(Date.now() + 2 * HOUR).map(rollupLine));
  const client = new InfluxClient(influx.config);
  await client.createDatabase();
  await client.write(lines);

  const queries = [...readFileSync(`${ROOT}docs/influxdb.md`, 'utf8').matchAll(/```sql\n(.*?)```/gs)];
  const [now, highest, mean, moved, missing, ...untested] = await Promise.all(
    queries.map(([, query]) => influx.query(query)),
  );
  expect(now).toMatchObject([{ value: 128_000, quality: 'good' }]);
  expect(Math.max(...highest.map(({ max }) => max))).toBe(2000);
  expect(highest.map(({ time }) => new Date(time).getUTCHours())).toContain(21);
  expect(mean).toMatchObject([{ mean: 15 }]);
  expect(moved.map(({ tonnes }) => tonnes)).toEqual([expect.closeTo(32, 2), expect.closeTo(80, 2)]);
  expect([missing, untested]).toMatchObject([[{ reason: 'level: sensor fault' }], []]);
});

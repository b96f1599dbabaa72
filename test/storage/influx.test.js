import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { sampleLine } from '../../collector/storage/influx/lines.ts';
import { migrateInflux } from '../../collector/storage/influx/schema.ts';
import { InfluxSink } from '../../collector/storage/influx/sink.ts';
import { NewerStoreError } from '../../collector/storage/migrate.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import { temporaryFolder } from '../support/files.js';
import { openJournal } from '../support/journals.js';
import { freePort, lacks, Program, until } from '../support/processes.js';
import { influxServer, receiver } from '../support/site.js';
import { range } from '../support/tanks.js';
import { told } from '../support/words.js';

const NOW = Date.now();
const HOUR = 3_600_000;
const reading = (age, more) => ({
  time: NOW - age,
  bus: 'b',
  device: 'd',
  channel: 1,
  quantity: 'level',
  value: age,
  unit: 'mm',
  quality: 'good',
  ...more,
});

function sinkFor(config, groups, toLine = sampleLine) {
  const folder = temporaryFolder();
  const journal = openJournal(folder, { readers: ['influx'] });
  journal.append(groups);
  const sink = new InfluxSink(journal, { config, toLine, folder, clock });
  onTestFinished(() => sink.delivery.stop());
  return { sink, journal, folder, drained: () => until(() => journal.backlog('influx') === 0) };
}

const countIn = async (influx, credentials) =>
  (await influx.query('SELECT count(quality) FROM reading', credentials))[0]?.count;

describe.skipIf(lacks('influx'))('InfluxDB 1.x', () => {
  test('gets its database created, and names and reasons as text', async () => {
    const influx = await influxServer();
    const bus = 'Парк "А", x=1';
    const reason = 'say "no"\\\nreading value=1';
    await sinkFor(influx.config, [
      [reading(2, { bus }), reading(1, { value: null, quality: 'bad', reason })],
    ]).drained();
    expect(await influx.query('SELECT * FROM reading')).toEqual([
      { time: NOW - 2, bus, device: 'd', channel: '1', quantity: 'level', value: 2, quality: 'good', reason: null },
      expect.objectContaining({ value: null, quality: 'bad', reason: 'say "no"\\ reading value=1' }),
    ]);
    expect(await influx.query('SHOW FIELD KEYS FROM reading')).toContainEqual({
      fieldKey: 'value',
      fieldType: 'float',
    });
  });

  test('gets live data ahead of a backlog of hours', async () => {
    const influx = await influxServer();
    const backlog = range(40).map((group) => range(1000).map((index) => reading(5 * HOUR - 1000 * group - index)));
    const written = [];
    const { journal, drained } = sinkFor(influx.config, backlog, (sample) => {
      if (written.push(sample.value) === 5000) queueMicrotask(() => journal.append([[reading(0)]]));
      return sampleLine(sample);
    });
    await drained();
    expect(written.indexOf(0)).toBe(6000);
    expect(await countIn(influx)).toBe(40_001);
  });

  test('a line past retention, or of the wrong type, is set aside and counted, and the rest are stored', async () => {
    const influx = await influxServer();
    await influx.query('CREATE DATABASE tankwatch WITH DURATION 2h');
    await fetch(`${influx.url}/write?db=tankwatch&precision=ms`, {
      method: 'POST',
      body: `health,bus=b load="text" ${NOW}`,
    });
    const refused = [reading(100 * HOUR), { time: NOW, bus: 'b', metrics: { load: 1 } }];
    const { sink, folder, drained } = sinkFor(influx.config, [
      range(100)
        .map((age) => reading(age))
        .toSpliced(37, 0, ...refused),
    ]);
    await drained();
    expect([await countIn(influx), sink.refusedLines, sink.delivery.standing.state]).toEqual([100, 2, 'failing']);
    const setAside = readFileSync(join(folder, 'refused.lp'), 'utf8').trim().split('\n');
    expect(setAside).toEqual([
      expect.stringContaining('retention'),
      sampleLine(refused[0]),
      expect.stringContaining('type conflict'),
      sampleLine(refused[1]),
    ]);
  });

  test('413 splits the batch', async () => {
    const influx = await influxServer('max-body-size = 2000');
    const { sink, drained } = sinkFor(influx.config, [range(1000).map((age) => reading(age))]);
    await drained();
    expect([await countIn(influx), sink.refusedLines]).toEqual([1000, 0]);
  });

  test('401 keeps the data and is an alarm, until a user who may only write exists', async () => {
    const influx = await influxServer('auth-enabled = true');
    const admin = { u: 'admin', p: 'a' };
    await influx.query("CREATE USER admin WITH PASSWORD 'a' WITH ALL PRIVILEGES");
    const { sink, journal, drained } = sinkFor({ ...influx.config, username: 'writer', password: 'hunter2' }, [
      [reading(1)],
    ]);
    await until(() => sink.delivery.standing.state === 'failing');
    expect([told(sink.delivery.standing).cause, journal.backlog('influx')]).toEqual([
      'it answered 401: authorization failed',
      1,
    ]);
    await influx.query(
      "CREATE DATABASE tankwatch; CREATE USER writer WITH PASSWORD 'hunter2'; GRANT WRITE ON tankwatch TO writer",
      admin,
    );
    await drained();
    expect(await countIn(influx, admin)).toBe(1);
  });

  test('404 keeps the data and is an alarm, and the database is made again', async () => {
    const influx = await influxServer();
    const { sink, journal, drained } = sinkFor(influx.config, [[reading(2)]]);
    await drained();
    await influx.query('DROP DATABASE tankwatch');
    journal.append([[reading(1)]]);
    await drained();
    expect([told(sink.delivery.standing).cause, await countIn(influx)]).toEqual([
      expect.stringContaining('404: database not found'),
      1,
    ]);
  });
});

describe('the v2 route', () => {
  const config = (url) => ({ url, org: 'north depot', bucket: 'tanks', token: 'secret' });

  test('carries the organisation, bucket, precision and token, even if the token may only write', async () => {
    const server = await receiver();
    server.answer = ({ url }) => (url.startsWith('/api/v2/write') ? 204 : 401);
    await sinkFor(config(new URL(server.url).origin), [[reading(1)]]).drained();
    expect(server.calls.at(-1)).toMatchObject({
      url: '/api/v2/write?org=north%20depot&bucket=tanks&precision=ms',
      headers: { authorization: 'Token secret' },
      body: `reading,bus=b,channel=1,device=d,quantity=level quality="good",value=1 ${NOW - 1}`,
    });
  });

  test('a batch is in the order of the journal, so the later of two lines for one point wins', async () => {
    const server = await receiver();
    await sinkFor(config(new URL(server.url).origin), [[reading(1)], [reading(1, { value: 2 })]]).drained();
    expect(server.calls.at(-1).body.match(/value=\d/g)).toEqual(['value=1', 'value=2']);
  });

  test('a 400 that does not blame the lines discards none', async () => {
    const server = await receiver();
    server.answer = ({ body }) => (body.startsWith('reading') ? 400 : 204);
    const { sink, journal } = sinkFor(config(new URL(server.url).origin), [[reading(1)]]);
    await until(() => sink.delivery.standing.state === 'failing');
    expect([journal.backlog('influx'), sink.refusedLines]).toEqual([1, 0]);
  });

  test('540 lines past the retention of InfluxDB 2.7 cost a few requests, however long their names', async () => {
    const server = await receiver();
    server.answer = ({ body }) => (body.includes('device=old') ? 422 : 204);
    server.reply = ({ body }) => {
      const old = body.split('\n').filter((line) => line.includes('device=old'));
      const [oldest, newest] = [old[0], old.at(-1)].map(
        (line) =>
          `point ${line?.split(' ')[0]} at 2026-01-01T00:00:00Z dropped because it violates a Retention Policy Lower Bound at 2026-02-01T00:00:00Z`,
      );
      const message = `failure writing points to database: partial write: dropped ${old.length} points outside retention policy of duration 24h0m0s - oldest ${oldest}, newest ${newest} dropped=${old.length} for database: 9f282d63c7d3a5c0 for retention policy: autogen`;
      return old.length > 0 ? JSON.stringify({ code: 'unprocessable entity', message }) : undefined;
    };
    const long = '=,'.repeat(32);
    const old = range(540).map((age) => reading(HOUR + age, { device: `old${long}`, bus: long }));
    const { sink, drained } = sinkFor({ ...config(new URL(server.url).origin), site: long }, [[...old, reading(1)]]);
    await drained();
    const writes = server.calls.filter(({ body }) => body.startsWith('reading'));
    expect([sink.refusedLines, writes.at(-1).status]).toEqual([540, 204]);
    expect(writes.length).toBeLessThan(25);
  });

  test('a query is posted as a form, which InfluxDB 3 takes, so a newer schema is found', async () => {
    const server = await receiver();
    server.answer = ({ url, headers, body }) => {
      if (!url.startsWith('/query')) return 204;
      if (headers['content-type'] !== 'application/x-www-form-urlencoded') return 400;
      return new URLSearchParams(body).get('db') === 'tanks' ? 200 : 400;
    };
    server.reply = () =>
      JSON.stringify({ results: [{ series: [{ columns: ['time', 'version'], values: [[0, 99]] }] }] });
    await expect(migrateInflux(new InfluxClient(config(new URL(server.url).origin)))).rejects.toThrow(NewerStoreError);
  });

  test.skipIf(lacks('victoria'))('is accepted by VictoriaMetrics', async () => {
    const address = `127.0.0.1:${await freePort()}`;
    const victoria = new Program('victoria-metrics', [
      `-httpListenAddr=${address}`,
      `-storageDataPath=${temporaryFolder()}`,
    ]);
    onTestFinished(() => victoria.killGroup());
    await sinkFor(config(`http://${address}`), [[reading(1234)]]).drained();
    const stored = await until(async () => (await fetch(`http://${address}/api/v1/export?match=reading_value`)).text());
    expect(JSON.parse(stored)).toMatchObject({
      metric: { device: 'd', quantity: 'level' },
      values: [1234],
      timestamps: [NOW - 1234],
    });
  });
});

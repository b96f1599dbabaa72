import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { trendOf } from '../../collector/reports/trend.ts';
import { Zone } from '../../collector/time/zone.ts';
import { BOX } from '../support/depot.js';
import { DAY, History, HOUR, MINUTE, SECOND } from '../support/history.js';
import { lacks, until } from '../support/processes.js';
import { influxServer, oneTankSite } from '../support/site.js';
import { range } from '../support/tanks.js';
import { exported, tankwatch } from '../support/tankwatch.js';

test('the OpenAPI description is valid, and every JSON reply fits it', async () => {
  const site = await oneTankSite({
    tanks: [
      { id: 'T1', source: 'u1/1', product: 'diesel', geometry: BOX, inputs: { density: 'entered' } },
      { id: 'T2', source: 'entered', product: 'diesel', geometry: BOX },
    ],
  });
  site.level = 9100;
  const hub = site.run();
  await hub.logged('ALARM t1-high');
  await hub.polls(1);
  const api = await hub.json('/api/openapi.json');
  expect(await new Validator().validate(structuredClone(api))).toEqual({ valid: true });

  const bodies = {
    '/api/alarms/actions': { action: 'shelve', alarms: ['t1-high'], comment: 'why', for: '1h' },
    '/api/entered': { tank: 'T1', input: 'density', value: 840, at: 15 },
    '/api/ledger/note': { text: 'смена принята' },
  };
  const ajv = new Ajv({ allowUnionTypes: true, formats: { 'date-time': /^\d{4}-\d\d-\d\dT[\d:.]+Z$/ } });
  const checked = [];
  for (const [path, { get, post }] of Object.entries(api.paths)) {
    const { parameters, responses } = get ?? post;
    const schema = responses[200].content['application/json']?.schema;
    // All the ledger's forms have one reply.
    if (!schema || (path.startsWith('/api/ledger/') && !bodies[path])) continue;
    const query = parameters
      .filter(({ name, required }) => required || (name === 'tank' && path.startsWith('/api/trend')))
      .map(({ name }) => [name, { tank: 'T1', quantity: 'level' }[name]]);
    const response = await (get ? hub.get(`${path}?${new URLSearchParams(query)}`) : hub.post(path, bodies[path]));
    const reply = await response.text();
    expect(response.status, `${path}: ${reply}`).toBe(200);
    expect(ajv.validate(schema, JSON.parse(reply)), `${path}: ${ajv.errorsText()}`).toBe(true);
    checked.push(path);
  }
  expect(checked.length).toBeGreaterThanOrEqual(18);

  const dip = (more) => hub.post('/api/ledger/dip', { tank: 'T1', level: 9000, ...more });
  const [unlikely, impossible] = [await dip(), await dip({ level: -1, confirm: true })];
  expect([unlikely.status, unlikely.headers.get('tankwatch-code'), impossible.status]).toEqual([
    409,
    'entry_unlikely',
    400,
  ]);
  const { id } = await (await dip({ confirm: true })).json();
  const corrected = await tankwatch(
    'dip',
    'T1',
    '9098',
    '--confirm',
    '--replaces',
    id.slice(0, 8),
    '--config',
    site.file,
  );
  expect(corrected.stdout).toContain(`T1: entered dipped at 9098 mm`);
  const listed = await until(async () => (await hub.json('/api/ledger?tank=T1')).find(({ replacedBy }) => replacedBy));
  expect(listed).toMatchObject({ id, details: { level: 9000, gaugeLevel: 9100, confirmed: true } });

  // T2 has no level yet, so a total would understate the stock.
  expect((await hub.json('/api/state')).totals).toMatchObject([
    { tanks: 2, volume: { value: null, reason: 'no volume for T2' } },
  ]);
  await hub.post('/api/entered', { tank: 'T2', input: 'level', value: '1000' });
  expect(await until(async () => (await hub.json('/api/state')).totals[0].volume.value)).toBe(1010);
  const refusal = await hub.get('/api/reports/balance?day=32.13.2026');
  expect([refusal.status, await refusal.text()]).toEqual([400, expect.stringContaining('does not exist')]);
  expect(await (await hub.get('/api/reports/alarms?format=csv')).text()).toContain('frequent,t1-high,,,1');
  expect((await hub.json('/api/reports/leaks')).rows[0]).toMatchObject({ tank: 'T1', verdict: 'untested' });
});

test.skipIf(lacks('influx'))("an operator's actions are streamed, survive a kill, and reach both stores", async () => {
  const influx = await influxServer();
  const site = await oneTankSite({ influx: influx.config });
  const first = site.run();
  await first.collecting();
  let streamed = '';
  const follow = async ({ body }) => {
    for await (const text of body.pipeThrough(new TextDecoderStream())) streamed += text;
  };
  follow(await first.get('/api/events')).catch(() => {});
  site.level = 9100;
  await until(() =>
    /event: alarm\ndata: .*"change":"raised".*\n\n(.*\n)*event: update\ndata: .*"status":"unacknowledged"/.test(
      streamed,
    ),
  );
  expect(streamed).toMatch(/^event: state\n/);
  const act = (hub, action, more) => hub.post('/api/alarms/actions', { action, alarms: ['t1-high'], ...more });
  await act(first, 'acknowledge', { comment: 'closing the valve' });
  await first.killGroup();

  const second = site.run();
  await second.polls(2);
  expect((await second.json('/api/state')).alarms).toMatchObject([
    { alarm: 't1-high', status: 'acknowledged', who: 'console', comment: 'closing the valve' },
  ]);
  await act(second, 'shelve', { comment: 'float jammed', for: '1s' });
  await second.logged('ALARM t1-high');
  await second.signal('SIGTERM');

  const story = [
    { change: 'raised', status: 'unacknowledged' },
    { change: 'acknowledged', status: 'acknowledged', who: 'console', comment: 'closing the valve' },
    { change: 'shelved', status: 'shelved', who: 'console', comment: 'float jammed' },
    { change: 'unshelved', status: 'unacknowledged' },
  ];
  expect(await exported(site.file, '--what', 'alarms', '--tank', 'T1')).toMatchObject(story);
  const selected = (...filter) => exported(site.file, '--what', 'alarms', '--tank', 'T1', ...filter);
  expect(await selected('--text', 'VALVE closing')).toMatchObject([story[1]]);
  expect(await selected('--change', 'shelved', '--priority', 'high')).toMatchObject([story[2]]);
  expect((await tankwatch('export', '--config', site.file, '--text', 'valve')).stderr).toContain('select among alarms');
  expect(await influx.query("SELECT * FROM alarm_state WHERE alarm = 't1-high'")).toMatchObject(story);
  expect(await influx.query("SELECT * FROM alarm WHERE alarm = 't1-high'")).toMatchObject([
    { state: 'active', value: 9100 },
  ]);
  expect((await tankwatch('report', '--config', site.file, '--alarms')).stdout).toMatch(/^frequent +t1-high +2$/m);
  expect((await tankwatch('report', '--config', site.file, '--leaks')).stdout).toMatch(/^T1 .* untested +no result/m);
});

test('a trend has gaps for missing and bad data, and comes from a coarser tier when it is long or the fine one has gone', async () => {
  const start = Date.UTC(2026, 0, 1);
  const history = new History();
  const level = (second, value) => ({
    time: start + second * SECOND,
    tank: 'T1',
    quantity: 'level',
    unit: 'mm',
    value,
    quality: value === null ? 'bad' : 'good',
  });
  history.writer.storeTankRecords([
    level(0, 10),
    level(5, null),
    level(10, 30),
    ...range(2).map((turn) => level(300 + turn, 50)),
  ]);
  const trend = async (length) => {
    const question = {
      subjects: ['level', 'mass'].map((quantity) => ({ tank: 'T1', quantity, patience: 15 * SECOND })),
      from: start,
      to: start + length,
    };
    const { step, series } = await trendOf(history.reader, question, new Zone('UTC'));
    return [step, ...series.flatMap(({ min, max }) => [min, max])];
  };
  const raw = [10, null, 30, null, 50, 50];
  const byMinute = [MINUTE, [10, null, 50], [30, null, 50]];
  expect([await trend(10 * MINUTE), await trend(DAY), await trend(30 * DAY)]).toEqual([
    [0, raw, raw],
    byMinute,
    [HOUR, [10], [50]],
  ]);
  history.pruned({ raw: HOUR }, start + DAY);
  expect(await trend(10 * MINUTE)).toEqual(byMinute);
});

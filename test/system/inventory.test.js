import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { read, utils } from '@e965/xlsx';
import { expect, test } from 'vitest';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { configFile, temporaryFolder } from '../support/files.js';
import { DAY, History, HOUR, MINUTE, reading } from '../support/history.js';
import { readParquet } from '../support/parquet.js';
import { lacks, until } from '../support/processes.js';
import { busOn, influxServer, oneTankSite } from '../support/site.js';
import { probe, strunaConfig } from '../support/tanks.js';
import { exported, jsonLines, tankwatch } from '../support/tankwatch.js';

/** T1 has a table of 0.1 m³ a millimetre, a temperature of 15 °C from another bus, and an entered density. */
async function tabledSite(more) {
  const site = await oneTankSite({ site: { timezone: 'Europe/Moscow' }, ...more });
  writeFileSync(join(site.folder, 'т1.csv'), 'Уровень, см;Вместимость, м3\n0;0\n500;500,0\n1000;1 000,0\n');
  const south = new SimulatedLine({ 80: new StrunaSimulator({ 1: probe(15_000) }) });
  site.config.buses.push({ id: 'south', ...(await busOn(south)), devices: [strunaConfig({ every: '200ms' })] });
  const inputs = { temperature: 's1/1', density: 'entered' };
  site.config.tanks = [{ id: 'T1', source: 'u1/1', product: 'diesel', table: 'т1.csv', inputs }];
  site.file = configFile(site.config, site.folder);
  site.command = (name, ...args) => tankwatch(name, '--config', site.file, ...args);
  return site;
}

test.skipIf(lacks('influx'))('figures reach the API, both stores, the report and the alarms', async () => {
  const influx = await influxServer();
  const site = await tabledSite({ influx: influx.config });
  site.config.alarms.push({ id: 'heavy', tank: 'T1', quantity: 'mass', above: 500_000 });
  const collector = site.run();
  const figure = async (name) =>
    (await (await collector.get('/api/tanks')).json()).find(({ quantity }) => quantity === name);
  expect(await until(() => figure('mass'))).toMatchObject({ quality: 'bad', reason: 'density: none has been entered' });

  await site.command('enter', 'T1', 'density', '840,0', '--at', '15', '--who', 'night shift');
  const stored = await until(async () =>
    (await exported(site.file, '--tank', 'T1', '--quantity', 'mass')).find(({ value }) => value),
  );
  expect(stored).toMatchObject({
    product: 'diesel',
    value: expect.closeTo(420_000, 1),
    unit: 'kg',
    quality: 'good',
    basis: 'table',
  });
  const query = `SELECT * FROM tank WHERE quantity = 'mass' AND time = ${Date.parse(stored.time)}ms`;
  expect(await until(async () => (await influx.query(query))[0])).toMatchObject({
    tank: 'T1',
    value: stored.value,
    basis: 'table',
  });
  expect(await exported(site.file, '--what', 'events', '--tank', 'T1')).toMatchObject([
    { kind: 'entered', text: 'density 840 kg/m3 at 15 °C', who: expect.stringContaining('night shift') },
  ]);
  expect((await site.command('report')).stdout).toMatch(/^T1 +diesel +5000 +15 +500 +500 +502\.1\d* +420000\s*$/m);
  const balance = await site.command('report', '--from', stored.time, '--format', 'jsonl');
  expect(jsonLines(balance.stdout)[0]).toMatchObject({ measure: 'volume', opening: 500, closing: 500, unexplained: 0 });

  site.level = 6000;
  expect(await until(() => site.hook.events.find(({ alarm }) => alarm === 'heavy'))).toMatchObject({
    state: 'active',
    tank: 'T1',
    value: expect.closeTo(504_000, 1),
  });
});

test('the HTTP API answers as export does, and says what is wrong with a question', async () => {
  const site = await tabledSite();
  const noon = Date.now() - (Date.now() % HOUR) - 2 * HOUR;
  new History(join(site.folder, 'data')).store([1, 3].map((value) => reading(noon + value, value)));
  const collector = site.run();
  await collector.collecting();
  const ask = (query) => collector.get(`/api/history?${query}`);
  expect(jsonLines(await (await ask('device=d&from=24h&step=1h')).text())).toMatchObject([{ min: 1, mean: 2, max: 3 }]);
  const csv = await site.command('export', '--device', 'd', '--format', 'csv', '--locale', 'ru');
  expect(Buffer.from(await (await ask('device=d&format=csv&locale=ru')).arrayBuffer()).toString()).toBe(csv.stdout);
  await site.command('export', '--device', 'd', '--output', join(site.folder, 'd.xlsx'));
  for (const file of [
    readFileSync(join(site.folder, 'd.xlsx')),
    await (await ask('device=d&format=xlsx')).arrayBuffer(),
  ])
    expect(utils.sheet_to_json(read(file).Sheets.Sheet1)).toMatchObject([{ value: 1 }, { value: 3 }]);
  await site.command('export', '--device', 'd', '--wide', '--output', join(site.folder, 'd.parquet'));
  const served = Buffer.from(await (await ask('device=d&wide=true&format=parquet')).arrayBuffer());
  expect(served).toEqual(readFileSync(join(site.folder, 'd.parquet')));
  expect((await readParquet(served)).rows).toMatchObject([{ 'd/1/level [mm]': 1 }, { 'd/1/level [mm]': 3 }]);

  for (const [query, complaint] of [
    ['from=01/02/2026', 'is ambiguous'],
    ['tnak=T1', 'did you mean "tank"?'],
    ["device=d' OR 1=1 --", 'the history has no device'],
    ['wide=maybe', 'wide: "maybe" is not known'],
    ['format=pdf', 'format: "pdf" is not known'],
  ]) {
    const reply = await ask(query);
    expect([reply.status, await reply.text()]).toEqual([400, expect.stringContaining(complaint)]);
  }
});

test('calc, table, enter and check need no collector, and refuse what cannot be right', async () => {
  const site = await tabledSite();
  const dip = await site.command(
    'calc',
    'T1',
    '--level',
    '4000',
    '--water',
    '100',
    '--temperature',
    '15',
    '--density',
    '836.452',
    '--density-at',
    '20',
    '--json',
  );
  expect(Object.fromEntries(jsonLines(dip.stdout).map(({ quantity, value }) => [quantity, value]))).toMatchObject({
    volume: 390,
    density_15: expect.closeTo(840, 2),
    mass: expect.closeTo(327_600, -1),
  });
  expect(JSON.parse((await tankwatch('table', join(site.folder, 'т1.csv'), '--json')).stdout)).toEqual(
    [0, 500, 1000].map((volume) => ({ level: 10 * volume, volume })),
  );
  for (const [args, status, complaint] of [
    [['calc', 'T1', '--level', '10001'], 1, 'outside the table'],
    [['calc', 'T1', '--level', '4,210'], 2, 'expected mm'],
    [['calc', 'T1', '--level', '1', '--density-at', '15'], 2, 'goes with --density'],
    [['calc', 'T2', '--level', '1'], 2, 'no tank "T2"'],
    [['enter', 'T1', 'density', '0.84', '--at', '15'], 2, 'expected kg/m3'],
    [['enter', 'T1', 'density', '840'], 2, '--at'],
    [['enter', 'T1', 'level', '840'], 2, 'would not use it'],
    [['report', '--day', 'today', '--at', 'now'], 2, 'give one of'],
  ])
    expect(await site.command(...args)).toMatchObject({ status, stderr: expect.stringContaining(complaint) });
  expect(existsSync(join(site.folder, 'data'))).toBe(false);

  writeFileSync(join(site.folder, 'т1.csv'), 'level_mm,volume_m3\n0,0\n10,5\n20,4\n30,6\n');
  for (const command of ['check', 'run'])
    expect(await site.command(command)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/tank T1: .*т1\.csv.*4/),
    });
});

test('a backup made while running restores the history, entered values, active alarms and unsent events', async () => {
  const site = await tabledSite();
  site.level = 9500;
  site.hook.answer = () => 503;
  await site.command('enter', 'T1', 'density', '840', '--at', '15');
  const first = site.run();
  await until(() => site.hook.calls.length > 0);
  await first.polls(10);
  const [before, copy] = [await exported(site.file), join(temporaryFolder(), "it's a copy")];
  expect(await site.command('backup', copy)).toMatchObject({ status: 0 });
  expect(await site.command('backup', copy)).toMatchObject({ status: 2 });
  await first.killGroup();

  site.config.dataDir = copy;
  site.hook.answer = () => 204;
  const second = site.run();
  await second.polls(10);
  expect(await exported(site.file)).toEqual(expect.arrayContaining(before));
  await until(async () =>
    (await (await second.get('/api/tanks')).json()).some(({ quantity, value }) => quantity === 'mass' && value),
  );
  await until(() => site.hook.statesOf('t1-high').length > 0);
  expect(site.hook.events.filter(({ alarm }) => alarm === 't1-high')).toEqual([JSON.parse(site.hook.calls[0].body)]);
});

test.skipIf(lacks('influx'))('roll-ups reach InfluxDB, follow late data, and expire there by tier', async () => {
  const influx = await influxServer();
  const site = await oneTankSite({ influx: influx.config });
  const hour = Date.now() - (Date.now() % HOUR) - 3 * DAY;
  const history = new History(join(site.folder, 'data')).store([reading(hour, 10), reading(hour + MINUTE, 20)]);
  const means = async (tier) =>
    String((await influx.query(`SELECT mean FROM reading_${tier} WHERE device = 'd'`)).map(({ mean }) => mean));
  const first = site.run();
  await until(async () => (await means('1m')) === '10,20' && (await means('1h')) === '15');
  history.store([reading(hour + 1000, 30, { source: 'archive' })]);
  await until(async () => (await means('1m')) === '20,20' && (await means('1h')) === '20');
  await first.signal('SIGTERM');

  site.config.influx = { ...influx.config, retention: { minute: '2d' } };
  site.run();
  await until(async () => (await means('1m')) === '');
  expect([await means('1h'), (await influx.query('SELECT value FROM reading')).length > 0]).toEqual(['20', true]);
});

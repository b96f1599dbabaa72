import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { GammaSimulator } from '../../simulator/instruments/gamma-8ma.ts';
import { PiuSimulator } from '../../simulator/instruments/piu.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { serveOnPty } from '../../simulator/ports.ts';
import { configFile, temporaryFolder } from '../support/files.js';
import { lacks, until } from '../support/processes.js';
import { busOn, influxServer, start } from '../support/site.js';
import { probe, range, strunaConfig, tank } from '../support/tanks.js';
import { exported, jsonLines, ROOT, tankwatch } from '../support/tankwatch.js';

async function depot(more = {}, gammaKeys = {}) {
  const gamma = new GammaSimulator({ 1: { contents: tank(1000) } });
  const struna = new StrunaSimulator({ 1: probe(1000) });
  const line = new SimulatedLine({ 17: gamma, 80: struna }, { framing: 'modbus-tcp' });
  const site = { gamma, struna, line, connections: 0, folder: temporaryFolder() };
  const attach = line.attach.bind(line);
  line.attach = (write) => {
    site.connections += 1;
    return attach(write);
  };
  const devices = [
    { id: 'g1', driver: 'gamma-8ma', address: 17, every: '200ms', ...gammaKeys },
    strunaConfig({ channels: [1] }),
  ];
  const buses = [{ id: 'north', ...(await busOn(line, 'modbus-tcp')), devices }];
  site.file = configFile({ site: { timezone: 'UTC' }, http: { listen: '127.0.0.1:0' }, buses, ...more }, site.folder);
  site.device = (...args) => tankwatch('device', ...args, '--config', site.file);
  site.run = (options) => start(['run', '--config', site.file], options);
  return site;
}

test.each(['directly', 'through the worker'])(
  'settings are shown, saved, changed, compared and audited %s',
  async (way) => {
    const site = await depot();
    if (way !== 'directly') await site.run().collecting();
    const [backup, table] = [join(site.folder, 'g1.json'), join(site.folder, 'table.csv')];
    expect((await site.device('show', 'g1')).stdout).toMatch(/^gravity +9\.81 +m\/s2$/m);
    expect((await site.device('backup', 'g1', backup)).status).toBe(0);
    expect((await site.device('set', 'g1', 'gravity', '9.815')).stdout).toBe(
      'g1: would change gravity from 9.81 to 9.815 m/s2\nNothing was written. Add --write to do it.\n',
    );
    expect((await site.device('diff', 'g1', backup)).status).toBe(0);
    expect(await site.device('set', 'g1', 'gravity', '98', '--write')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('from 9.7 to 9.9'),
    });
    expect((await site.device('set', 'g1', 'gravity', '9.815', '--write', '--who', 'Night shift')).status).toBe(0);
    expect(await site.device('diff', 'g1', backup)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^gravity +9\.81 +9\.815$/m),
    });
    expect(await until(async () => (await exported(site.file, '--what', 'events'))[1])).toMatchObject({
      kind: 'write',
      text: 'changed gravity from 9.81 to 9.815 m/s2',
      who: expect.stringMatching(/^Night shift \(.+@.+\)$/),
    });
    writeFileSync(table, 'level_mm,volume_m3\n0,0\n15,2.5\n');
    expect((await site.device('set', 'g1', 'table', table, '--channel', '2', '--write')).status).toBe(0);
    expect((await site.device('table', 'g1', '--channel', '2')).stdout).toBe(readFileSync(table, 'utf8'));
    expect((await tankwatch('read', '--config', site.file)).status).toBe(0);
    expect(site.connections === 1).toBe(way !== 'directly');
  },
);

test('the worker takes no command without its token', async () => {
  const site = await depot();
  await site.run().collecting();
  const { port } = JSON.parse(readFileSync(join(site.folder, 'data/buses/north/control.json'), 'utf8'));
  const socket = connect(port, '127.0.0.1');
  socket.write(
    `${JSON.stringify({ token: 'guess', name: 'set', request: { device: 's1', name: 'keyboard', text: 'locked', write: true } })}\n`,
  );
  expect([JSON.parse(await text(socket)).error, site.struna.keyboardLocked]).toEqual(['wrong token', false]);
});

test('damaged files give their intact records, name the offset and fail; events are stored once', async () => {
  const site = await depot();
  for (const second of range(3)) {
    site.gamma.ring.append(Date.UTC(2026, 0, 1, 0, 0, second), [[0, 0, 1, second]]);
    site.struna.logEvent(Date.UTC(2026, 0, 1, 0, 0, second), [129, 0, 0, 0, 0, 122, 0, second]);
  }
  const [arc, log] = [join(site.folder, '00001.arc'), join(site.folder, 'events.bin')];
  writeFileSync(arc, site.gamma.ring.bytes.subarray(0, 50));
  writeFileSync(log, Buffer.concat(site.struna.log).subarray(0, 70));
  const archive = await site.device('archive', 'g1', '--file', arc);
  expect(jsonLines(archive.stdout)).toMatchObject([
    { time: '2026-01-01T00:00:01.000Z', value: 1000, source: 'archive' },
    { value: 2000 },
  ]);
  expect(archive).toMatchObject({ status: 1, stderr: expect.stringContaining('at byte 36') });
  expect(await site.device('events', 's1', '--file', log)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('at byte 64'),
  });
  expect(await site.device('events', 's1')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('Event log: 0 %'),
  });
  expect((await exported(site.file, '--what', 'events')).map((event) => event.text)).toEqual(
    range(3).map((code) => `channel 1: error 0${code}h on level`),
  );
});

test.skipIf(lacks('influx'))(
  'a gap is filled once in both stores, and the page restored, though the collector is killed on an archive page',
  async () => {
    const influx = await influxServer();
    const site = await depot({ influx: influx.config, tanks: [{ id: 'T1', source: 'g1/1' }] }, { fillGaps: true });
    const first = site.run();
    await first.polls(3);
    await first.signal('SIGTERM');

    // An hour passes, for the collector and for the controller.
    const stepFile = join(site.folder, 'step');
    writeFileSync(stepFile, '3600000');
    const later = {
      env: { ...process.env, NODE_OPTIONS: `--import=${ROOT}test/support/step-clock.js`, CLOCK_STEP_FILE: stepFile },
    };
    for (const minute of range(50)) site.gamma.ring.append(Date.now() + 60_000 * minute, [[0, 0, 1, minute]]);
    site.gamma.clock.ahead = 3_600_000;
    site.line.mishap = () => (site.gamma.page === 0 ? undefined : { lost: true });
    const second = site.run(later);
    await until(() => site.gamma.page !== 0);
    await second.killGroup();
    site.line.mishap = () => undefined;

    const third = site.run(later);
    await until(() => third.stderr.includes('a gap was filled'));
    const expected = range(50).map((minute) => 1000 * minute);
    // The archive keeps no diagnosis, so the tank's levels from it are the uncertain ones.
    const ofTank = () => influx.query("SELECT value FROM tank WHERE quantity = 'level' AND quality = 'uncertain'");
    await until(async () => (await ofTank()).length >= expected.length);
    expect((await ofTank()).map(({ value }) => value)).toEqual(expected);
    await third.signal('SIGTERM');
    const levels = (await exported(site.file)).filter(
      ({ device, quantity }) => device === 'g1' && quantity === 'level',
    );
    expect(levels.filter(({ source }) => source === 'archive').map(({ value }) => value)).toEqual(expected);
    expect(levels.filter(({ source, value }) => !source && value !== 1000)).toEqual([]);
    expect(
      (await influx.query("SELECT value FROM reading WHERE source = 'archive'")).map(({ value }) => value),
    ).toEqual(expected);
    expect(site.gamma.page).toBe(0);
  },
);

test('a direct read heeds a table that was left unfinished', async () => {
  const site = await depot();
  const folder = join(site.folder, 'data/buses/north');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'device-g1.json'), '{"unfinishedTable1":true}');
  expect((await tankwatch('read', '--config', site.file)).stdout).toMatch(/^north +g1 +1 +volume +- .*unfinished/m);
});

test('a backup that lacks a part keeps the rest, and fails', async () => {
  const site = await depot();
  site.line.mishap = (request) => (request[0] === 80 && request.readUInt16BE(4) > 3 ? { exception: 4 } : undefined);
  expect(await site.device('backup', 's1')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('tankwatchBackup'),
    stderr: expect.stringMatching(/incomplete.*device failure/),
  });
});

test.skipIf(lacks('socat'))('scan prints a configuration that reads as it stands', async () => {
  const line = new SimulatedLine({
    2: new PiuSimulator(() => 4500, 2),
    3: {},
    17: new GammaSimulator({ 1: { contents: tank(1000) } }),
  });
  const port = await serveOnPty(line, join(temporaryFolder(), 'tty'));
  onTestFinished(port.close);
  const { stdout, stderr } = await tankwatch(
    'scan',
    '--port',
    port.path,
    '--baud',
    '19200',
    '--addresses',
    '1-3,17',
    '--timeout',
    '3s',
  );
  expect([stdout, stderr]).toEqual([expect.stringContaining('# address 3: unknown'), expect.stringContaining('100 %')]);
  const readings = jsonLines(
    (await tankwatch('read', '--config', configFile(`${stdout}    timeout: 5s\n`), '--json')).stdout,
  );
  expect(readings.filter(({ quantity }) => quantity === 'level').map(({ value }) => value)).toEqual([4500, 1000]);
  expect(await tankwatch('scan', '--port', port.path, '--addresses', '0-5')).toMatchObject({ status: 2 });
  expect(await tankwatch('scan', '--port', port.path, '--parity', 'evn')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--parity'),
  });
});

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ShchSimulator } from '../../simulator/instruments/shch.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { configFile } from '../support/files.js';
import { until } from '../support/processes.js';
import { busOn, oneTankSite, start } from '../support/site.js';
import { probe, radar, radarConfig, strunaConfig } from '../support/tanks.js';
import { exported, jsonLines, tankwatch } from '../support/tankwatch.js';

test.each([
  [[]],
  [['frobnicate']],
  [['run']],
  [['run', '--config', 'absent.yaml']],
  [['export', '--config', 'x', '--format', 'pdf']],
])('bad usage %j exits with 2, and prints only to standard error', async (args) => {
  expect(await tankwatch(...args)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(/\w/) });
});

test('run refuses a bad configuration before it touches a port or the disk', async () => {
  const site = await oneTankSite({ tanks: [{ id: 'T1', source: 'u2/1' }] });
  expect(await site.run().result()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('site.yaml:1: tanks[0].source: there is no device "u2"'),
  });
  expect([site.line.stats.requests, existsSync(join(site.folder, 'data'))]).toEqual([0, false]);
});

test("check reports each line's load, and says when it is too much", async () => {
  const bus = (id, every) => ({
    id,
    serial: { path: `/dev/ttyUSB${id}`, baud: 19_200, parity: 'odd' },
    devices: [strunaConfig({ id, every, channels: [1, 2] })],
  });
  const { status, stdout, stderr } = await tankwatch(
    'check',
    '--config',
    configFile({ buses: [bus('0', '1s'), bus('1', '100ms')] }),
  );
  // Two exchanges of 97 bytes and two silences at 11 bits a character, and 10 ms of turnaround each: 139.2 ms.
  expect(stdout).toContain('Bus 0 (/dev/ttyUSB0, 19200 8O1): planned load 13.9 %\n');
  expect(stdout).toContain('planned load 139.2 %; that is more than the line can carry');
  expect(stderr).toContain('/dev/serial/by-id/');
  expect(status).toBe(0);
});

describe('read', () => {
  async function fileFor(devices, timeout = '5s') {
    const line = new SimulatedLine(
      { 80: new StrunaSimulator({ 3: probe(3000, { thermometers: [100] }) }), 1: radar(100) },
      { framing: 'modbus-tcp' },
    );
    return configFile({ buses: [{ id: 'north', ...(await busOn(line, 'modbus-tcp')), timeout, devices }] });
  }

  test('prints JSON Lines, discovering channels, and stores nothing', async () => {
    const file = await fileFor([strunaConfig()]);
    const { status, stdout } = await tankwatch('read', '--config', file, '--json');
    expect(stdout.split('\n')[0]).toMatch(
      /^\{"time":"\d{4}-\d\d-\d\dT[\d:.]{12}Z","bus":"north","device":"s1","channel":3,"quantity":"level","value":3000,"unit":"mm","quality":"good"\}$/,
    );
    expect(jsonLines(stdout).at(-2)).toMatchObject({ quantity: 'temperature_1', unit: '°C' });
    expect([status, existsSync(join(file, '../data'))]).toEqual([0, false]);
  });

  test('prints a table, and fails for a silent device after printing the others', async () => {
    const { status, stdout, stderr } = await tankwatch(
      'read',
      '--config',
      await fileFor([radarConfig(9), radarConfig(1)], '2s'),
      '--trace',
      'north',
    );
    expect(stdout).toMatch(/^north +u9 +1 +level +- +mm +bad: no reply within 2000 ms$/m);
    expect(stdout).toMatch(/^north +u1 +1 +level +100 +mm +good$/m);
    expect(stderr).toMatch(/trace [\d.]+ > 00 01 00 00 00 06 09 04/);
    expect([status, stderr]).toEqual([1, expect.stringContaining('could not read u9')]);
  });
});

test('export selects by time, during and after a run, and keeps text as text in CSV', async () => {
  const line = new SimulatedLine({ 16: new ShchSimulator(() => -1.5, '=A1,"') });
  const buses = [
    { id: '@bus', ...(await busOn(line)), devices: [{ id: 'm1', driver: 'shch', address: 16, every: '100ms' }] },
  ];
  const file = configFile({
    site: { timezone: 'Europe/Moscow' },
    http: { listen: '127.0.0.1:0' },
    health: { every: '200ms' },
    buses,
  });
  expect(await tankwatch('export', '--config', file)).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('no history'),
  });
  const collector = start(['run', '--config', file]);
  await until(async () => (await exported(file)).length >= 30);
  await collector.signal('SIGTERM');

  const all = await exported(file, '--from', '2020-01-01T00:00:00Z', '--format', 'jsonl');
  expect(await exported(file, '--from', all[3].time, '--to', all[9].time)).toEqual(all.slice(3, 9));
  const inMoscow = ({ time }) => new Date(Date.parse(time) + 3 * 3_600_000).toISOString().slice(0, -1);
  expect(await exported(file, '--from', inMoscow(all[3]))).toEqual(all.slice(3));
  expect((await tankwatch('export', '--config', file, '--format', 'csv')).stdout.split('\n').slice(0, 2)).toEqual([
    '\uFEFFtime,bus,device,channel,quantity,value,unit,quality,reason,source,local_time',
    `${inMoscow(all[0])}+03:00,'@bus,m1,1,value,-1.5,"'=A1,""",good,,,${inMoscow(all[0]).slice(0, 19).replace('T', ' ')}`,
  ]);
  expect(await tankwatch('export', '--config', file, '--from', '01/02/2026')).toMatchObject({ status: 2 });
  const metrics = new Set((await exported(file, '--what', 'health')).map(({ quantity }) => quantity));
  expect([...metrics]).toEqual(
    expect.arrayContaining(['load', 'backlog', 'reply_ms', 'timeouts', 'crc_errors', 'skipped_turns']),
  );
});

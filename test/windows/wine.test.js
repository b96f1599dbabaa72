/** The packed product under Wine. `npm test -- --windows` runs this, and nothing else does. */
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { KontaktUvpSimulator } from '../../simulator/instruments/uvp-02-kontakt.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { serveOnPty } from '../../simulator/ports.ts';
import { temporaryFolder } from '../support/files.js';
import { until } from '../support/processes.js';
import { radar, radarConfig, tank } from '../support/tanks.js';
import { WindowsPc } from './wine.js';

vi.setConfig({ testTimeout: 900_000, hookTimeout: 900_000 });

const pc = new WindowsPc();
beforeAll(() => pc.setUp());
afterAll(() => pc.remove());

async function plugIn(port, line) {
  const terminal = await serveOnPty(line, join(temporaryFolder(), 'tty'));
  onTestFinished(terminal.close);
  pc.plugIn(port, terminal.path);
}

function siteIn(folder, config) {
  mkdirSync(pc.path(folder), { recursive: true });
  writeFileSync(join(pc.path(folder), 'site.yaml'), JSON.stringify({ http: { listen: '127.0.0.1:0' }, ...config }));
  return `${folder}\\site.yaml`;
}

test('the demo serves its console, is reloaded, backed up and exported, and stops at Ctrl-C', async () => {
  const demo = pc.start('demo', '--no-history', '--with', siteIn(String.raw`C:\demo`, {}));
  await demo.polled(2);
  const [, file] = /its configuration is (.*)/.exec(demo.stdout);
  // Wine is so slow to start a thread that the first question may find the disk not answering.
  for (const path of ['/', '/app.js', '/api/reports/stock']) await until(async () => (await demo.get(path)).ok);

  writeFileSync(pc.path(file), readFileSync(pc.path(file), 'utf8').replace(/name: .*/, 'name: Нефтебаза'));
  // Windows ignores case.
  expect(await pc.run('reload', '--config', file.toUpperCase())).toContain('is reloaded');
  expect(await (await demo.get('/api/site')).text()).toContain('Нефтебаза');

  await pc.run('backup', String.raw`D:\Копии\первая`, '--config', file);
  const restored = siteIn(String.raw`D:\Копии`, { ...parse(readFileSync(pc.path(file), 'utf8')), dataDir: 'первая' });
  const levels = await pc.exported(restored, '--tank', 'T12', '--quantity', 'level');
  expect(Math.round(levels.at(-1).value)).toBe(4500);
  await pc.run('export', '--config', file, '--tank', 'T12', '--output', String.raw`D:\уровни.csv`);
  expect(readFileSync(pc.path(String.raw`D:\уровни.csv`), 'utf8')).toMatch(/,T12,fire water,level,(4499|4500)/);

  expect(await demo.pressCtrlC()).toBe(0);
  expect(demo.stderr).toMatch(/stopping on SIGINT[\s\S]*hub: stopped\n/);
  // Ctrl-C reaches the workers too, which must not pass for a crash.
  expect(demo.stderr).not.toContain('exited');
  expect(existsSync(pc.path(file))).toBe(false);
});

test('a site on COM ports loses no reading to Ctrl-C, to a damaged history or to the stop command', async () => {
  await plugIn('COM12', new SimulatedLine({ 1: radar(5000) }));
  await plugIn('COM4', new SimulatedLine({ 2: new KontaktUvpSimulator(tank(7000)) }, { framing: 'kontakt-1' }));
  const file = siteIn(String.raw`C:\Нефтебаза №1`, {
    buses: [
      {
        id: 'COM1',
        serial: { path: String.raw`\\.\COM12` },
        timeout: '5s',
        devices: [radarConfig(1, { every: '200ms' })],
      },
      {
        id: 'aux',
        serial: { path: 'com4' },
        timeout: '5s',
        devices: [{ id: 'u2', driver: 'uvp-02', protocol: 'kontakt-1', address: 2, every: '1s' }],
      },
    ],
  });
  const data = pc.path(String.raw`C:\Нефтебаза №1\data`);

  const first = pc.start('run', '--config', file);
  await first.polled(3);
  await expect(pc.run('run', '--config', file)).rejects.toThrow('is in use by another Tankwatch');
  const before = await first.polled(3);
  expect(await first.pressCtrlC()).toBe(0);

  const second = pc.start('run', '--config', file);
  await second.polled(3);
  const history = openSync(join(data, 'history.db'), 'r+');
  writeSync(history, Buffer.alloc(100));
  closeSync(history);
  await until(() => readdirSync(data).includes('history.db.damaged-1'), 300_000);
  const after = await second.polled(3);
  await pc.run('stop', '--config', file);
  expect(await second.ended).toBe(0);

  const stored = await pc.exported(file, '--what', 'readings', '--quantity', 'level');
  for (const [device, level] of Object.entries({ u1: 5000, u2: 7000 })) {
    const good = stored.filter((reading) => reading.device === device && reading.value === level);
    expect(good.length, device).toBeGreaterThanOrEqual(before[device] + after[device]);
  }
});

test('ids that differ only in case are refused, and a port that is not there is named', async () => {
  const bus = (id, address) => ({ id, serial: { path: `COM${30 + address}` }, devices: [radarConfig(address)] });
  const twins = siteIn(String.raw`C:\twins`, { buses: [bus('North', 1), bus('north', 2)] });
  await expect(pc.run('check', '--config', twins)).rejects.toThrow('duplicate: north');
  const read = pc.start('read', '--config', siteIn(String.raw`C:\absent`, { buses: [bus('north', 1)] }));
  expect(await read.ended).toBe(1);
  expect(read.stdout + read.stderr).toContain('cannot open COM31: it does not exist');
});

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { DEBIAN_PYTHON } from '../../scripts/debian-tools.js';
import { configFile, temporaryFolder } from '../support/files.js';
import { GAMMA, SHCH, STRUNA } from '../support/manual-frames.js';
import { lacks, Program, until } from '../support/processes.js';
import { influxServer, receiver, redisServer, start } from '../support/site.js';
import { bytes } from '../support/tanks.js';
import { exported, ROOT, tankwatch } from '../support/tankwatch.js';

const words = (first, data) =>
  Object.fromEntries(
    Array.from({ length: data.length / 2 }, (_, index) => [first + index, data.readUInt16BE(2 * index)]),
  );
const printed = (first, [, reply]) => words(first, bytes(reply).subarray(3, -2));
const typed = (first, text) => words(first, bytes(text));
const filled = (first, count, word = '0000') => typed(first, word.repeat(count));

/** Anything left out is unmapped, so a read that strays gets an exception. */
const CHANNEL_4 = 1024 + 3 * 512;
const DEVICES = {
  80: {
    hr: { 0: 0 },
    ir: {
      ...printed(CHANNEL_4, STRUNA.example3),
      ...printed(CHANNEL_4 + 3, STRUNA.example9),
      ...typed(CHANNEL_4 + 45, '0000 0000 00C0 0000 0000 00C0'),
    },
  },
  17: {
    co: { 0: 0, 1: 1, 2: 0, 3: 0, 4: 0, 5: 0, 6: 0, 7: 0 },
    hr: { 2: 0 },
    ir: {
      ...filled(0, 16),
      ...filled(0x100, 127),
      ...filled(0x158, 33, '0004'),
      0x100: 0x10,
      ...printed(0x113, GAMMA.level),
      ...filled(0x500, 30),
      ...typed(0x500, '312E 3030'),
      ...filled(0x600, 30),
      0x604: 0xfe,
    },
  },
  1: { ir: typed(0, '0000 447A0000 00000000 459C4000 437A0000 0000 0001 0000 0000') },
  2: { hr: { ...filled(0, 36), ...typed(22, '00004120'), ...typed(32, '0000C020 0000C020') } },
  16: { hr: { ...filled(0, 16), ...printed(0, SHCH.float), ...typed(0xa0e, '0056 0000 0000 0000') } },
};

function background(command, args) {
  const program = new Program(command, args);
  onTestFinished(() => program.killGroup());
}

test.skipIf(lacks('redis', 'influx', 'socat', 'pymodbus'))(
  'collects from pymodbus on a serial pair into InfluxDB, and calls the webhook',
  async () => {
    const folder = temporaryFolder();
    const [ours, theirs] = [join(folder, 'ours'), join(folder, 'theirs')];
    background('socat', [`pty,raw,echo=0,link=${ours}`, `pty,raw,echo=0,link=${theirs}`]);
    await until(() => existsSync(ours) && existsSync(theirs));
    background(DEBIAN_PYTHON, [`${ROOT}test/support/pymodbus-server.py`, theirs, JSON.stringify(DEVICES)]);
    const [redis, influx, hook] = await Promise.all([redisServer(), influxServer(), receiver()]);
    const file = configFile(
      `
http: { listen: "127.0.0.1:0" }
redis: { url: "${redis.url}" }
influx: { url: "${influx.url}", database: tankwatch }
buses:
  - id: north
    serial: { path: ./ours, baud: 19200, parity: odd, stopBits: 1 }
    timeout: 2s
    devices:
      - { id: s1, driver: struna-plus, address: 80, every: 1s, channels: [4] }
      - { id: g1, driver: gamma-8ma, address: 17, every: 1s, channels: [1] }
      - { id: u1, driver: uvp-02, address: 1, every: 1s, firmware: bars-341, volumeUnit: m3 }
      - { id: p1, driver: piu, address: 2, every: 1s }
      - { id: m1, driver: shch, address: 16, every: 1s }
tanks:
  - { id: T1, source: s1/4 }
alarms:
  - { id: t1-high, tank: T1, quantity: level, above: 600, deadband: 50, delay: 0s, priority: high }
recipients:
  - { id: ops, webhook: { url: "${hook.url}" } }
`,
      folder,
    );
    await until(async () => (await tankwatch('read', '--config', file)).status === 0);
    const collector = start(['run', '--config', file]);

    await until(async () => (await collector.health()).stores.redis.state === 'sound' && hook.events.length > 0);
    await collector.polls(2);
    const client = new Redis(redis.url);
    expect(await client.zrange('bull:tankwatch-north:repeat', 0, -1)).toEqual(
      expect.arrayContaining(['s1', 'g1', 'u1', 'p1', 'm1']),
    );
    client.disconnect();
    expect(await collector.signal('SIGTERM')).toBe(0);

    const points = await influx.query('SELECT * FROM reading');
    const stored = (device, quantity) =>
      points.findLast((point) => point.device === device && point.quantity === quantity);
    expect(stored('s1', 'level')).toMatchObject({ bus: 'north', channel: '4', value: 633.5421, quality: 'good' });
    expect(stored('s1', 'volume').value).toBeCloseTo(114.423, 2);
    expect(stored('s1', 'density').value).toBeCloseTo(754, 1);
    expect(stored('s1', 'pressure')).toBeUndefined();
    expect([stored('g1', 'level').value, stored('g1', 'relay_2').value]).toEqual([3000, 1]);
    expect([stored('u1', 'level').value, stored('u1', 'volume').value]).toEqual([5000, 250]);
    expect(stored('p1', 'level')).toMatchObject({ value: null, quality: 'bad' });
    expect(stored('m1', 'value').value).toBe(141);
    expect(await exported(file)).toHaveLength(points.length);

    const [event] = hook.events;
    expect(event).toMatchObject({
      alarm: 't1-high',
      state: 'active',
      priority: 'high',
      value: 633.5421,
      text: expect.stringContaining('T1'),
    });
    expect(await influx.query("SELECT * FROM alarm WHERE alarm = 't1-high'")).toMatchObject([
      { id: event.id, time: Date.parse(event.time), tank: 'T1' },
    ]);
  },
);

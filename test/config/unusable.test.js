import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { alarmIds } from '../../collector/alarms/watch-list.ts';
import { readSiteText } from '../../collector/config/load.ts';
import { readSiteInputs, refuseLacks, setupFrom } from '../../collector/config/site-setup.ts';
import { inEnglish, worded } from '../../collector/words/phrase.ts';
import { configFile } from '../support/files.js';
import { radarConfig, strunaConfig } from '../support/tanks.js';

const variable = (name = 'GONE') => `\${${name}}`;

const SITE = {
  site: { name: 'North', language: 'ru', timezone: 'UTC', shifts: ['08:00'] },
  dataDir: 'data',
  http: { listen: '127.0.0.1:0' },
  redis: { url: 'redis://127.0.0.1:1', prefix: 'north' },
  influx: { url: 'http://127.0.0.1:1', database: 'd', username: 'u', password: 'p', retention: { raw: '2h' } },
  journal: { maxSize: '1MB' },
  history: { raw: '1h', minute: '1h', hour: '1h', maxSize: '1MB' },
  health: { every: '1s', minFreeDisk: '1MB' },
  buses: [
    {
      id: 'north',
      tcp: { host: '127.0.0.1', port: 1, framing: 'rtu' },
      timeout: '1s',
      trace: false,
      devices: [radarConfig(1, { every: '1s' }), strunaConfig({ channels: [1, 2] })],
    },
    { id: 'south', serial: { path: 'tty', baud: 9600, parity: 'odd' }, devices: [radarConfig(2)] },
  ],
  tanks: [
    { id: 'T1', source: 'u1/1', table: 't1.csv', limits: { HH: 9500, L: 500, timeToHH: '10m', deadband: 5 } },
    {
      id: 'T2',
      number: 1,
      source: 's1/1',
      product: 'diesel',
      inputs: { water: 's1/2' },
      geometry: { shape: 'vertical', diameter: 5000, height: 9000 },
      limits: { H: 8000, water: 100, priorities: { H: 'low' } },
    },
  ],
  groups: [{ id: 'all', tanks: ['T1', 'T2'], limits: { H: 9000, delay: '1s' } }],
  alarms: [
    { id: 'soon', tank: 'T1', quantity: 'time_to_hh', below: 30, priority: 'high', suppressedBy: ['limit/T1/HH'] },
    {
      id: 'stuck',
      device: 'u2',
      quantity: 'level',
      stuckFor: '1h',
      while: { device: 'u1', quantity: 'level', above: 5 },
    },
  ],
  recipients: [
    { id: 'hook', webhook: { url: 'http://127.0.0.1:1', secret: 'sixteen characters', headers: { key: 'k' } } },
    {
      id: 'mail',
      email: { host: 'h', port: 25, username: 'u', password: 'p', from: 'a@b', to: ['c@d', 'e@f', 'g@h'] },
      tanks: ['T1'],
      hours: '08:00-20:00',
      minPriority: 'high',
    },
    { id: 'chat', telegram: { token: '1:a', chat: '5' }, escalateAfter: '1m', actions: true },
  ],
  reports: [{ id: 'daily', every: 'day', via: 'mail', to: 'i@j', tanks: ['all'], after: '1m' }],
  heartbeat: { url: 'http://127.0.0.1:1', every: '1m' },
  publish: {
    modbus: { listen: '0.0.0.0:1502', clients: ['10.0.0.5', '10.0.1.0/24'], maxConnections: 4 },
    mqtt: { url: 'mqtt://127.0.0.1:1', prefix: 'p', username: 'u', password: 'p' },
  },
};

/** The site, with other values at some dotted keys. */
function setupWith(changes = {}) {
  const site = structuredClone(SITE);
  for (const [key, value] of Object.entries(changes)) {
    const path = key.split('.');
    path.slice(0, -1).reduce((parent, step) => parent[step], site)[path.at(-1)] = value;
  }
  const file = configFile(site);
  writeFileSync(join(dirname(file), 't1.csv'), 'level mm,volume m3\n0,0\n5000,500\n10000,1000\n');
  writeFileSync(join(dirname(file), 'bad.csv'), 'level mm,volume m3\n0,0\n5000,500\n10000,100\n');
  return setupFrom(readSiteInputs(readSiteText(file), {}));
}

const without = (...keys) => setupWith(Object.fromEntries(keys.map((key) => [key, variable()])));

function marked({ config, tanks }) {
  const { http, redis, influx, heartbeat, publish, buses, alarms, recipients, reports } = config;
  return [
    ...Object.entries({ http, redis, influx, heartbeat, ...publish }).flatMap(([name, part]) =>
      part.unusable ? name : [],
    ),
    ...[...buses, ...tanks, ...alarms, ...recipients, ...reports].flatMap(({ id, unusable }) => (unusable ? id : [])),
    ...tanks.flatMap(({ id, tableFault }) => (tableFault ? `table of ${id}` : [])),
  ];
}

const keysIn = (data, path = []) =>
  typeof data === 'object'
    ? Object.entries(data).flatMap(([key, value]) => keysIn(value, [...path, key]))
    : [path.join('.')];

const UNPLACED = /\.(id|driver)$|^dataDir|^site\.(timezone|shifts)|^groups\.0\.tanks/;
const HARMLESS = /^(site|journal|history|health)\.|retention|trace/;

test('a variable at any key marks something, keeps every alarm, and is refused by a strict start', () => {
  const ids = ({ config }) => [...alarmIds(config)].filter((id) => !/^(input|figure)\//.test(id));
  const whole = ids(setupWith());
  for (const key of keysIn(SITE).filter((one) => !UNPLACED.test(one))) {
    const setup = without(key);
    expect([key, marked(setup).length > 0, ids(setup)]).toEqual([key, !HARMLESS.test(key), whole]);
    expect(() => refuseLacks(setup)).toThrow('the environment variable GONE is not set');
  }
});

test('all of them may be missing at once', () => {
  expect(marked(without(...keysIn(SITE).filter((key) => !UNPLACED.test(key))))).toHaveLength(23);
});

test.each(keysIn(SITE).filter((key) => UNPLACED.test(key)))('a variable at %s makes the file invalid', (key) => {
  expect(() => without(key)).toThrow('the environment variable GONE is not set');
});

test.each([
  ['recipients.1.email.password', ['mail']],
  ['influx.password', ['influx']],
  ['publish.mqtt.password', ['mqtt']],
  ['publish.modbus.clients.1', ['modbus']],
  ['buses.0.devices.0.address', ['north']],
  ['tanks.1.geometry.height', ['T2']],
  ['tanks.0.table', ['table of T1']],
  ['alarms.0.below', ['soon']],
  ['tanks.0.limits.L', ['limit/T1/L']],
  ['tanks.0.limits.HH', ['soon', 'limit/T1/HH', 'limit/T1/timeToHH']],
  ['tanks.0.limits.deadband', ['limit/T1/HH', 'limit/T1/H', 'limit/T1/L']],
  ['tanks.1.limits.priorities.H', ['limit/T2/H']],
  // T2 has an H of its own.
  ['groups.0.limits.H', ['limit/T1/H']],
])('a variable at %s marks only %j', (key, parts) => {
  expect(marked(without(key))).toEqual(parts);
});

test('a stand-in is no threshold, deletes no data, and keeps no notice from its queue', () => {
  const { config, tanks } = without(
    ...['tanks.0.limits.HH', 'alarms.0.below', 'recipients.1.tanks.0', 'recipients.1.minPriority'],
    ...['history.raw', 'history.maxSize', 'journal.maxSize', 'influx.retention.raw'],
  );
  const [soon, high] = ['soon', 'limit/T1/HH'].map((id) => config.alarms.find((alarm) => alarm.id === id));
  const { tanks: filter, minPriority } = config.recipients[1];
  expect([tanks[0].limits.HH, high.above, soon.below, filter, minPriority]).toEqual(Array(5).fill(undefined));
  for (const kept of [config.history.raw, config.history.maxSize, config.journal.maxSize, config.influx.retention.raw])
    expect(kept).toBeGreaterThan(1e15);
  expect(worded(high.unusable, 'ru')).toBe('не задана переменная окружения GONE');
});

test('a variable does not hide a mistake elsewhere', () => {
  expect(() => setupWith({ 'influx.password': variable(), 'tanks.0.source': 'u9/1' })).toThrow('no device "u9"');
  expect(() => setupWith({ 'tanks.0.limits.L': variable(), 'tanks.0.limits.HH': 100 })).toThrow('must lie above');
});

test.each([
  ['gone.csv', /^cannot read \S+gone\.csv: no such file$/],
  ['bad.csv', /bad\.csv/],
  ['.', /it is not a file/],
])('tanks that share the table %s share its fault', (table, cause) => {
  const { tanks } = setupWith({ 'tanks.0.table': table, 'tanks.1.table': table, 'tanks.1.geometry': undefined });
  expect([inEnglish(tanks[0].tableFault), tanks[0].curve]).toEqual([expect.stringMatching(cause), undefined]);
  expect(tanks[1].tableFault).toEqual(tanks[0].tableFault);
});

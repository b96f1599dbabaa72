import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describePublishing } from '../../cli/published.ts';
import { loadConfig } from '../../collector/config/load.ts';
import { FIGURE_OFFSETS, TANK_WORDS } from '../../collector/publish/modbus/register-map.ts';
import { configFile } from '../support/files.js';
import { radarConfig } from '../support/tanks.js';
import { ROOT } from '../support/tankwatch.js';

function loaded(publish, numbers = [3]) {
  const buses = [{ id: 'b', tcp: { host: '127.0.0.1', port: 1 }, devices: [radarConfig(1)] }];
  const tanks = numbers.map((number, index) => ({ id: `T${index}`, source: 'entered', number }));
  return loadConfig(configFile({ site: { id: 'north' }, buses, tanks, publish }));
}

const url = 'mqtt://broker.example';

test('the Modbus server listens on loopback unless it has a list of clients', () => {
  const listenOf = (modbus) => loaded({ modbus }).config.publish.modbus.listen;
  expect(listenOf({})).toEqual({ host: '127.0.0.1', port: 1502 });
  expect(listenOf({ clients: '10.0.0.5' })).toEqual({ host: '0.0.0.0', port: 1502 });
  expect(() => listenOf({ listen: '0.0.0.0:502' })).toThrow(/publish.modbus.listen.*list who may read in clients/);
});

test.each([
  [{ modbus: { clients: ['plc.local'] } }, 'expected an IP address'],
  [{ modbus: { clients: ['10.0.0.0/33'] } }, 'expected an IP address'],
  [{ modbus: { clients: [] } }, 'at least one'],
  [{ mqtt: { url: 'http://broker.example' } }, 'starts with mqtt://'],
  [{ mqtt: { url: `${url}/tanks` } }, 'topics start with prefix'],
  [{ mqtt: { url, tls: { ca: 'ca.pem' } } }, 'needs an address with mqtts://'],
  [{ mqtt: { url, password: 'p' } }, 'needs a username'],
  ...['a/#', 'a/+/b', '/a', 'a/', '$SYS'].map((prefix) => [{ mqtt: { url, prefix } }, 'the start of a topic']),
])('%j is refused', (publish, cause) => {
  expect(() => loaded(publish)).toThrow(cause);
});

test("a tank's number is its own, and its registers must exist", () => {
  expect(() => loaded(undefined, [3, '03'])).toThrow(/tanks\[1\].number: duplicate: 3/);
  for (const number of [0, 655]) expect(() => loaded(undefined, [number])).toThrow('from 1 to 654');
});

test.each([
  [{ modbus: {} }, [], 'no tank has a number'],
  [{ modbus: { listen: '127.0.0.1:1502', clients: '10.0.0.5' } }, [1], 'cannot reach a loopback address'],
  [{ mqtt: { url, username: 'u', password: 'p' } }, [], 'in clear'],
])('%j is doubtful', (publish, numbers, warning) => {
  expect(loaded(publish, numbers).warnings).toEqual([expect.stringContaining(warning)]);
});

test('check prints the map and the topics, and no password', () => {
  const text = describePublishing(loaded({ modbus: {}, mqtt: { url: 'mqtts://u:secret@broker.example' } }).config);
  for (const line of [
    /^T0 +300 +399$/m,
    /^ +\+0 +level +mm +\+60$/m,
    /^ +\+90 +heartbeat/m,
    /under tankwatch\/north\//,
  ])
    expect(text).toMatch(line);
  expect(text).not.toContain('secret');
});

test('the manual has every register where the server has it', () => {
  const manual = readFileSync(`${ROOT}docs/publishing.md`, 'utf8');
  const places = [...Object.entries(FIGURE_OFFSETS), ...TANK_WORDS.map(({ name, offset }) => [name, offset])];
  for (const [name, offset] of places) expect(manual).toContain(`| ${offset} | \`${name}\``);
});

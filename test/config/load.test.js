import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../collector/config/load.ts';
import { configFile } from '../support/files.js';

const SITE = `site: { name: Северная база, timezone: Europe/Moscow, language: en }
dataDir: ./data
http: { listen: "127.0.0.1:8080" }
redis: { url: "redis://127.0.0.1:6379" }
influx: { url: "http://127.0.0.1:8086", database: tankwatch }
buses:
  - id: north
    serial: { path: /dev/ttyS0, baud: 19200, parity: odd, stopBits: 1 }
    timeout: 500ms
    devices:
      - { id: s1, driver: struna-plus, address: 80, every: 2s, channels: [1, 2] }
  - id: south
    tcp: { host: 127.0.0.1, port: 502, framing: modbus-tcp }
    devices:
      - { id: g1, driver: gamma-8ma, address: 17 }
      - { id: u1, driver: uvp-02, address: 1, firmware: bars-341, volumeUnit: m3 }
      - { id: p1, driver: piu, address: 2 }
      - { id: m1, driver: shch, address: 16 }
tanks:
  - { id: T1, source: s1/1 }
alarms:
  - { id: t1-high, tank: T1, quantity: level, above: 9000, deadband: 50, delay: 0s, priority: high }
recipients:
  - { id: ops, webhook: { url: "http://127.0.0.1:9000/hook" } }
`;

const load = (contents, environment = {}) => loadConfig(configFile(contents), environment);
const withoutFolder = ({ config }) => ({ ...config, dataDir: undefined });

function problemsIn(contents, environment) {
  try {
    load(contents, environment);
  } catch (error) {
    return error.message.replace(/^.*site\.yaml/gm, '').split('\n');
  }
  return [];
}

test('reads a site, with times in milliseconds and paths from the file', () => {
  const file = configFile(SITE);
  const { config, warnings } = loadConfig(file);
  expect(warnings).toEqual([]);
  expect(config.dataDir).toBe(join(dirname(file), 'data'));
  expect(config.buses[0]).toMatchObject({
    timeout: 500,
    serial: { baud: 19_200 },
    devices: [{ every: 2000, settings: { channels: [1, 2] } }],
  });
  expect(config.tanks[0].source).toEqual({ device: 's1', channel: 1 });
});

describe('however it was saved', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const windows1251 = (text) =>
    Buffer.from([...text].map((letter) => (letter >= 'А' ? letter.charCodeAt(0) - 0x350 : letter.charCodeAt(0))));

  test.each([
    ['CRLF and a byte-order mark', `\uFEFF${SITE.replaceAll('\n', '\r\n')}`],
    ['in the fence of a page', `\`\`\`yaml\n${SITE}\n\`\`\`\n`],
    ['with a flag in capitals', SITE.replace('timeout: 500ms', 'timeout: 500ms\n    trace: False')],
    ['CR alone', SITE.replaceAll('\n', '\r')],
    ['UTF-16 LE', utf16(`\uFEFF${SITE}`)],
    ['UTF-16 BE', utf16(`\uFEFF${SITE}`).swap16()],
    ['UTF-16 without a mark', utf16(SITE)],
    ['Windows-1251', windows1251(SITE)],
  ])('%s reads the same', (_, contents) => {
    expect(withoutFolder(load(contents))).toEqual(withoutFolder(load(SITE)));
  });

  test('a guessed encoding is said', () => {
    expect(load(windows1251(SITE)).warnings).toEqual([expect.stringContaining('read as Windows-1251')]);
  });

  test('empty sections, anchors and JSON indented with tabs are fine', () => {
    const bus = 'buses:\n- id: a\n  serial: {path: p}\n  devices:\n  - &piu {id: p1, driver: piu, address: 1}\n';
    expect(
      load(`${bus}  - {<<: *piu, id: p2, address: 0x10}\ntanks:\nredis: ~\n`).config.buses[0].devices[1],
    ).toMatchObject({ driver: 'piu', address: 16 });
    const json = {
      buses: [{ id: 1, serial: { path: 'p' }, devices: [{ id: 'p1', driver: 'piu', address: 1 }] }],
      influx: null,
    };
    expect(load(JSON.stringify(json, null, '\t')).config.buses[0].id).toBe('1');
  });
});

test.each([
  ['timeout: 500ms', 'timout: 500ms', ':9: buses[0].timout: unknown key; did you mean "timeout"?'],
  ['timeout: 500ms', 'timeout: 500', ':9: buses[0].timeout: expected a time with its unit'],
  ['driver: piu', 'driver: PIU', ':17: buses[1].devices[2].driver: "PIU" is not allowed here; did you mean "piu"?'],
  ['volumeUnit: m3', 'volumeunit: m3', ':16: buses[1].devices[1].volumeunit: unknown key; did you mean "volumeUnit"?'],
  ['firmware: bars-341, ', '', ':16: buses[1].devices[1].firmware: is missing'],
  ['address: 2 ', 'address: 017 ', ':17: buses[1].devices[2].address: duplicate: 17 is already used on line 15'],
  ['address: 17', 'address: 238', ':15: buses[1].devices[0].address: expected a whole number from 1 to 237'],
  ['address: 2 ', 'address: 248 ', ':17: buses[1].devices[2].address: expected a whole number from 1 to 247'],
  ['id: m1', 'id: s1', ':18: buses[1].devices[3].id: duplicate: s1 is already used on line 11'],
  ['id: m1', 'id: m/1', ':18: buses[1].devices[3].id: expected a name'],
  ['[1, 2]', '[1, 1]', ':11: buses[0].devices[0].channels: an entry is listed twice'],
  ['source: s1/1', 'source: s2/1', ':20: tanks[0].source: there is no device "s2"; did you mean "s1"?'],
  ['source: s1/1', 'source: s1/3', ':20: tanks[0].source: channel 3 of s1 is not polled; its channels are 1, 2'],
  ['tank: T1', 'tank: Т1', ':22: alarms[0].tank: there is no tank "Т1"; did you mean "T1"?'],
  [
    'quantity: level',
    'quantity: levle',
    ':22: alarms[0].quantity: tank T1, as configured, has no "levle"; did you mean "level"?',
  ],
  ['tank: T1', 'device: m1', ':22: alarms[0].quantity: m1, as configured, gives no "level"'],
  ['above: 9000, ', '', ':22: alarms[0]: needs a limit'],
  ['above: 9000', 'above: 9 000', ':22: alarms[0].above: expected a number'],
  ['above: 9000', 'above: 9000,5', ':22: alarms[0].above: found "9000,5"; write numbers without a comma'],
  ['above: 9000', 'above: 9000, below: 8950', ':22: alarms[0].below: leaves no normal range'],
  [
    'tcp: { host: 127.0.0.1, port: 502, framing: modbus-tcp }',
    'serial: { path: /dev/ttyS0 }',
    ':13: buses[1].serial: duplicate: /dev/ttyS0',
  ],
  ['    tcp: { host: 127.0.0.1, port: 502, framing: modbus-tcp }\n', '', ':12: buses[1]: needs either serial or tcp'],
  ['Europe/Moscow', 'Europe/Moskva', ':1: site.timezone: expected a time zone'],
  ['127.0.0.1:8080', '0.0.0.0:8080', ':3: http.listen: expected a loopback address'],
  [', database: tankwatch', '', ':5: influx: give either database'],
  [
    'dataDir: ./data',
    'dataDir: "C:\\data"',
    ":2: a backslash inside double quotes; put a Windows path in 'single quotes'",
  ],
  ['dataDir: ./data', 'dataDir: a\ndataDir: b', ':3: this key is given twice'],
])('%s as %s is refused with its line and key', (original, replacement, problem) => {
  expect(problemsIn(SITE.replace(original, replacement))).toEqual([expect.stringContaining(problem)]);
});

test('lists every problem at once, in the order of the file', () => {
  const broken = SITE.replace('baud:', 'boud:')
    .replace('address: 2 ', 'address: 1 ')
    .replace('s1/1', 'zz/1')
    .replace('priority: high', 'priority: hihg');
  expect(problemsIn(broken).map((problem) => problem.split(':')[1])).toEqual(['8', '17', '20', '22']);
});

test.each([
  ['', ':1: buses: is missing'],
  ['just words', ':1: expected keys and values'],
  ['buses:\n\t- id: a', ':2: YAML is indented with spaces, not tabs'],
  ['a: &a [*a]', ':1:'],
  [`#${'x'.repeat(2 ** 21)}`, 'larger than the limit of 2 MB'],
])('refuses something that is no configuration (%#)', (contents, problem) => {
  expect(problemsIn(contents)[0]).toContain(problem);
});

describe('secrets', () => {
  const variable = (name) => `\${${name}}`;
  const withSecrets = SITE.replace('database: tankwatch', `bucket: b, token: ${variable('TOKEN')}`).replace(
    'port: 502',
    `port: ${variable('PORT')}`,
  );

  test('come from the environment as text, even unquoted inside braces', () => {
    const { config } = load(`${withSecrets}# ${variable('UNUSED')}\n`, { TOKEN: '0123, b: "$&" #', PORT: '5020' });
    expect([config.influx.token, config.buses[1].tcp.port]).toEqual(['0123, b: "$&" #', 5020]);
  });

  test('that are not set are named', () => {
    expect(problemsIn(withSecrets, { PORT: '1' })).toEqual([
      ':5: influx.token: the environment variable TOKEN is not set',
    ]);
  });

  test('stay out of messages', () => {
    expect(problemsIn(SITE.replace('redis://127', 'redsi://:hunter2@127')).join()).toMatch(
      /^(?!.*hunter2).*redis\.url/,
    );
  });
});

test('warns that site.id does not keep the remote buses of two sites apart in one Redis', () => {
  const warningsWith = (redis) =>
    load({
      site: { id: 'north' },
      redis: { url: 'redis://127.0.0.1', ...redis },
      buses: [
        { id: 'b', remote: true, tcp: { host: '127.0.0.1' }, devices: [{ id: 'm', driver: 'shch', address: 1 }] },
      ],
    }).warnings;
  expect([warningsWith({}), warningsWith({ prefix: 'north' })]).toEqual([
    [expect.stringContaining('redis.prefix')],
    [],
  ]);
});

test("warns where the line goes against an instrument's manual", () => {
  const { warnings } = load(
    SITE.replace('timeout: 500ms', 'timeout: 200ms').replace(/tcp: .*/, 'serial: { path: /dev/ttyS1 }'),
  );
  expect(warnings).toEqual([
    expect.stringMatching(/:9: .*STRUNA\+ asks for at least 500ms/),
    expect.stringMatching(/:13: .*GAMMA-8MA asks for 2 stop bits/),
  ]);
});

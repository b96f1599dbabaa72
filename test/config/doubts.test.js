import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { unguardedTanks } from '../../collector/config/doubts/doubts.ts';
import { curveWarnings } from '../../collector/config/doubts/table-curves.ts';
import { loadConfig, loadConfigForTanks, loadDataDir, parseConfig, readSiteText } from '../../collector/config/load.ts';
import { readSiteInputs } from '../../collector/config/site-setup.ts';
import { loadTanks } from '../../collector/config/tank-tables.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { HistoryStore } from '../../collector/storage/history/store.ts';
import { worded } from '../../collector/words/phrase.ts';
import { startDemoFarm } from '../../simulator/demo/farm.ts';
import { BOX, Depot } from '../support/depot.js';
import { EXAMPLES } from '../support/examples.js';
import { configFile, temporaryFolder } from '../support/files.js';
import { range, strunaConfig } from '../support/tanks.js';
import { ROOT, tankwatch } from '../support/tankwatch.js';

const SITES = join(ROOT, 'test/config/sites');
const brief = (lines) => lines.map((line) => line.replace(/^.*?\.yaml/, ''));

/** What `check` warns of. */
function warningsOf(site, environment = {}) {
  const { config, warnings, doubtsAbout } = parseConfig(site, environment);
  return brief([...warnings, ...doubtsAbout(loadTanks(config))]);
}

const buses = [
  { id: 'b', tcp: { host: 'gateway' }, devices: [strunaConfig(), { id: 'g1', driver: 'gamma-8ma', address: 1 }] },
];
const hook = (id, more) => ({ id, webhook: { url: 'http://127.0.0.1/' }, ...more });
/** It holds 1000 m³ at 10,000 mm. */
const tank = (number, more) => ({
  id: `T${number}`,
  source: `s1/${number}`,
  geometry: BOX,
  limits: { HH: 9500 },
  ...more,
});
const siteOf = (more) => ({
  file: 'site.yaml',
  text: JSON.stringify({ buses, tanks: [tank(1)], recipients: [hook('ops')], ...more }, null, 1),
});
const withTank = (more) => ({ tanks: [tank(1, more)] });
const withLimits = (limits) => withTank({ limits: { HH: 9500, ...limits } });
const withAlarm = (quantity, more) => ({ alarms: [{ id: 'a', tank: 'T1', quantity, ...more }] });
const onGauge = (quantity, more) => withAlarm(quantity, { tank: undefined, device: 's1', ...more });

describe('the sample sites', () => {
  const NO_HIGH_LIMIT = /no high limit/;
  test.each([
    ['hh-above-top', [/^:7: tanks\[0\]\.limits\.HH: for tank T1, HH 95000, H 90000 can never .* above 12000 mm/]],
    ['high-limits-in-metres', [/^:7: .*HH 9\.5, H 9 would seem to be in metres/]],
    ['capacity-in-litres', [/^:7: tanks\[0\]\.capacity: .*1000 times .* 1025\.275 m3.* litres/, NO_HIGH_LIMIT]],
    [
      'lookalike-ids-same-source',
      [NO_HIGH_LIMIT, /^:5: .*T1, Т1, .* s1\/1.*line 9/, /^:8: .*"Т1" \(Cyrillic Т\) look alike/],
    ],
  ])('%s is valid, with a warning', (name, expected) => {
    const warnings = warningsOf(readSiteText(join(SITES, `site-${name}.yaml`)));
    expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });

  const commas = readFileSync(join(SITES, 'site-comma-in-braces.yaml'), 'utf8');
  test.each([
    ['{ HH: 9,500 }', ['9,500']],
    ['{ HH: 10,000, H: 9,000, L: 800 }', ['10,000', '9,000']],
    ['{ H: 9000, water: 50,5 }', ['50,5']],
    ['\n      HH: 9,500', ['9,500']],
  ])('limits written as %j are refused for their commas alone', (limits, numbers) => {
    const lines = numbers.map(
      (number) => `site.yaml:[78]: tanks.0..limits.\\w+: found "${number}"; write numbers without a comma.*`,
    );
    const text = commas.replace('{ HH: 9,500 }', limits);
    expect(() => warningsOf({ file: 'site.yaml', text })).toThrow(new RegExp(`^${lines.join('\n')}$`));
  });

  test('a Windows path in double quotes is told for what it is, with its line', () => {
    const { config, warnings } = loadConfig(join(SITES, 'site-windows-path.yaml'));
    const cause = 'a backslash in double quotes is an escape; put a Windows path in single quotes';
    expect(brief(warnings)).toEqual([`:6: tanks[0].table: ${cause}`]);
    expect(() => loadTanks(config)).toThrow(cause);
  });

  test('check prints the warnings, and still succeeds', async () => {
    expect(await tankwatch('check', '--config', join(SITES, 'site-hh-above-top.yaml'))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('is valid'),
      stderr: expect.stringMatching(/^warning: .*can never be reached.*\n$/),
    });
  });
});

test.each([
  [withLimits({ HH: 10_000 }), 'HH 10000 can never be reached', 'limits'],
  [withTank({ geometry: undefined, limits: { HH: 95_000 } }), 'HH 95000 can never be reached', 'limits'],
  [withLimits({ HH: 950, H: 900 }), 'HH 950, H 900 would seem to be in centimetres', 'limits'],
  [withLimits({ L: 1, LL: 0.4 }), 'L 1, LL 0.4 would seem to be in metres', 'limits'],
  [withLimits({ water: 0.05 }), 'water 0.05 would seem to be in metres', 'limits'],
  [withLimits({ water: 20_000 }), 'water 20000 can never be reached', 'limits'],
  [withLimits({ rise: 18_000 }), 'rise 18000 can never be reached', 'limits'],
  [withLimits({ deadband: 9600 }), 'limits.deadband: for tank T1, HH 9500 ± 9600 can never clear'],
  [withLimits({ delay: '5m' }), 'limits.delay: for tank T1, delay 5m holds back'],
  [withAlarm('level', { below: 12_000 }), 'alarms[0].below: for tank T1, a.below 12000 will always be passed'],
  [withAlarm('level', { above: 9 }), 'a.above 9 would seem to be in metres', 'limits'],
  [onGauge('level', { above: 12_000 }), 'for tank T1, a.above 12000 can never be reached', 'limits'],
  [withAlarm('volume', { above: 950_000 }), 'in litres, where m3', 'limits'],
  [withAlarm('volume', { above: 1200 }), 'cannot be above 1000 m3', 'limits'],
  [withAlarm('mass', { below: 50 }), 'in tonnes, where kg', 'limits'],
  [withAlarm('percent_full', { above: 0.95 }), 'a fraction', 'limits'],
  [withAlarm('percent_full', { above: 100 }), 'cannot be above 100 %', 'limits'],
  [withAlarm('room', { below: 0 }), 'cannot be below 0 m3', 'limits'],
  [withAlarm('density', { above: 0.86 }), 'in g/cm3', 'limits'],
  [withAlarm('temperature', { above: 313 }), 'a.above 313 can never be reached', 'limits'],
  [onGauge('gas', { channel: 2, above: 2000 }), 'alarms[0].above: a.above 2000 can never be reached'],
  [onGauge('relay_1', { device: 'g1', is: 2 }), 'a.is 2 can never be reached'],
  [
    withAlarm('level', { stuckFor: '5m', while: { device: 'g1', quantity: 'relay_1', above: 1 } }),
    'a.while.above 1 can never',
  ],
  [withTank({ idleWhile: { device: 'g1', quantity: 'relay_1', isNot: 2 } }), 'idleWhile.isNot 2 will always'],
  [withTank({ capacity: 100 }), 'capacity 100 is far from'],
  [{ ...withTank({ capacity: 1e6 }), ...withAlarm('percent_full', { above: 95 }) }, 'about 1000 times', 'limits'],
  [withTank({ geometry: undefined, capacity: 1e6 }), 'capacity 1000000 would seem to be in litres'],
  [withTank({ highLevel: 85_000 }), 'highLevel 85000 can never be reached'],
  [withTank({ thermometers: [0.5, 4, 8] }), 'thermometers 8 would seem to be in metres'],
  [withTank({ maxFlow: 400_000 }), 'maxFlow 400000 is not likely'],
  [withTank({ shell: { tableTemperature: 20, expansion: 1.12 } }), 'shell.expansion 1.12 is not likely'],
  [withTank({ limits: { L: 800 } }), 'no high limit', 'overfill'],
  [{ tanks: [tank(1), tank(2, { source: 's1/1/level' })] }, 'for tanks T1, T2, the source is the same', 'source'],
  [{ tanks: [tank(1, { product: 'АИ-92' }), tank(2, { product: 'AИ-92' })] }, 'added up as different products'],
  [{ groups: [{ id: 't 1', tanks: ['T1'] }] }, '"T1" and "t 1" look alike'],
  [
    { recipients: [hook('day', { hours: '08:00-20:00' })] },
    'limit/T1/HH reaches nobody at 00:00-08:00 and 20:00-24:00 every day',
  ],
  [
    {
      recipients: [
        hook('day', { hours: '08:00-20:00' }),
        hook('night', { hours: '20:00-08:00', days: ['mon', 'tue', 'wed', 'thu', 'fri', 'sat'] }),
      ],
    },
    'nobody at 00:00-08:00 on mon; at 20:00-24:00 on sun',
  ],
  [
    { tanks: [tank(1), tank(2)], recipients: [hook('one', { tanks: 'T1' })] },
    'alarm limit/T2/HH reaches nobody at any hour',
  ],
])('%# is one warning: %j, %s', (site, warning, gap) => {
  expect(warningsOf(siteOf(site))).toEqual([expect.stringContaining(warning)]);
  const { config } = parseConfig(siteOf(site), {});
  const unguarded = unguardedTanks(config, loadTanks(config));
  expect(unguarded.map((one) => one.gap)).toEqual(gap ? [gap] : []);
  for (const { cause } of unguarded)
    expect(worded(cause, 'ru').replace(/a\.\w+|HH|LL|water|rise|capacity|\/level/g, '')).not.toMatch(/[a-z]{2}/i);
});

test.each([
  withLimits({ H: 9000, L: 800, LL: 30, water: 5, rise: 50, timeToHH: '15m', delay: '30s' }),
  withTank({
    capacity: 900,
    highLevel: 10_000,
    thermometers: [0, 5000],
    maxFlow: 400,
    shell: { tableTemperature: 20 },
  }),
  withTank({ geometry: { shape: 'vertical', diameter: 400, height: 640 }, limits: { HH: 600, LL: 20 } }),
  withTank({ source: 'entered', limits: undefined }),
  withTank({ state: 'repair', limits: undefined }),
  { ...withTank({ limits: undefined }), ...withAlarm('percent_full', { above: 95 }) },
  { ...withTank({ limits: undefined }), ...onGauge('level', { above: 9000 }) },
  { ...withTank({ source: 'g1/1', limits: undefined }), ...onGauge('relay_1', { device: 'g1', is: 1 }) },
  withAlarm('level', { below: 1 }),
  withAlarm('water_level', { above: 0 }),
  { tanks: [1, 2].map((number) => tank(number, { inputs: { temperature: 'g1/1', density: 'g1/1' } })) },
  { recipients: [hook('day', { hours: '08:00-20:00' }), hook('night', { hours: '20:00-08:00', escalateAfter: '5m' })] },
])('an honest site has no warning: %j', (site) => {
  expect(warningsOf(siteOf(site))).toEqual([]);
});

test.each([...EXAMPLES.filter(({ isSite }) => isSite)])('$name leaves nothing in doubt', ({ text }) => {
  const secrets = new Proxy({}, { get: () => '123456:a-secret-that-is-long' });
  const { config, doubtsAbout } = parseConfig({ file: 'site.yaml', text }, secrets, { isLenient: true });
  expect(
    doubtsAbout(loadTanks({ ...config, tanks: config.tanks.map((one) => ({ ...one, table: undefined })) })),
  ).toEqual([]);
});

test('the demo farm leaves nothing in doubt', async () => {
  const farm = await startDemoFarm(() => 0);
  onTestFinished(farm.close);
  const { config, doubtsAbout } = loadConfig(configFile(farm.config));
  expect(doubtsAbout(loadTanks(config))).toEqual([]);
});

test('one cause is one line, at the place where it is written', () => {
  const tanks = range(30).map((number) => tank(number, { limits: undefined }));
  const groups = [{ id: 'all', tanks: tanks.map(({ id }) => id), limits: { HH: 95_000 } }];
  expect(warningsOf(siteOf({ tanks, groups }))).toEqual([
    expect.stringMatching(/^:\d+: groups\[0\]\.limits\.HH: for tanks T1, .* and 10 more, HH 95000 can never [^(]*$/),
  ]);
  const own = range(30).map((number) => tank(number, { limits: { HH: 8 + number / 20 } }));
  expect(warningsOf(siteOf({ tanks: own }))).toEqual([
    expect.stringMatching(/in metres.*also on lines .* and 19 more/),
  ]);
});

test("a doubt about a table's curve names its row, once for the tanks that share it", () => {
  const table = join(temporaryFolder(), 't.csv');
  const rows = range(20).map((row) => `${100 * row},${row === 10 ? 108 : 10 * row}`);
  writeFileSync(table, ['level mm,volume m3', ...rows].join('\n'));
  const { config } = parseConfig(
    siteOf({ tanks: [1, 2].map((number) => tank(number, { geometry: undefined, table })) }),
    {},
  );
  expect(curveWarnings(config.tanks)).toEqual([expect.stringMatching(/t\.csv:11: .*\(for tanks T1, T2\)$/)]);
});

test('a start and a reload give the warnings too, but none of what stands in for a variable', () => {
  const site = siteOf({ tanks: [tank(1, { limits: { HH: `\${HH}` } }), tank(2, { limits: { HH: 9 } })] });
  expect(readSiteInputs(site, {}).warnings).toEqual([expect.stringContaining('for tank T2, HH 9 would')]);
});

test('an alarm names the unguarded tanks through restarts, until each is mended', () => {
  const depot = new Depot({ site: { timezone: 'UTC', language: 'ru' } });
  const runWith = (...highs) => {
    const { config } = parseConfig(
      siteOf({ tanks: highs.map((HH, index) => tank(index + 1, { limits: { HH } })) }),
      {},
    );
    depot.start((settings) => ({ ...settings, unguarded: unguardedTanks(config, loadTanks(config)) }));
    return depot.wait(500).wait(500).events.splice(0);
  };
  const told = (events) => events.map(({ alarm, state, tank, tanks }) => [alarm, state, tank, tanks.join()]);
  expect(runWith(95_000, 9500)).toMatchObject([
    { priority: 'high', tank: 'T1', text: expect.stringMatching(/^Резервуар T1 не защищён.*HH 95000.*10000 мм/) },
  ]);
  expect(runWith(95_000, 9500)).toEqual([]);
  expect(told(runWith(95_000, 9.5))).toEqual([['unguarded/limits', 'active', 'T1', 'T1,T2']]);
  expect(told(runWith(9500, 9.5))).toEqual([
    ['unguarded/limits', 'cleared', 'T1', 'T1,T2'],
    ['unguarded/limits', 'active', 'T2', 'T2'],
  ]);
  expect(told(runWith(9500, 9500))).toEqual([['unguarded/limits', 'cleared', 'T2', 'T2']]);
});

describe('a file of tanks alone', () => {
  const tanks = [{ id: 'T1', geometry: BOX }, tank(2, { limits: { HH: 9500, water: 100 } })];

  test('serves calc and report', async () => {
    const file = configFile({ tanks });
    const history = new HistoryStore(dataFolder.history(loadDataDir(file)));
    history.store();
    history.close();
    const [calc, report] = await Promise.all([
      tankwatch('calc', 'T1', '--level', '2500', '--config', file),
      tankwatch('report', '--config', file),
    ]);
    expect(calc).toMatchObject({ status: 0, stdout: expect.stringMatching(/^volume +250 /m) });
    expect(report).toMatchObject({ status: 0, stdout: expect.stringMatching(/^T2 /m) });
  });

  test('is still checked, and is no site to run', () => {
    expect(loadConfigForTanks(configFile({ buses: [], tanks })).config.tanks).toHaveLength(2);
    expect(() => loadConfigForTanks(configFile({ tanks: [...tanks, tanks[0]] }))).toThrow('duplicate');
    expect(() => loadConfigForTanks(configFile({ buses, tanks }))).toThrow('source: is missing');
    expect(() => loadConfig(configFile({ tanks }))).toThrow('buses: is missing');
  });
});

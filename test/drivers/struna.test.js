import { expect, test } from 'vitest';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { tap } from '../support/instruments.js';
import { levels, Rig } from '../support/rig.js';
import { probe, readingOf, strunaConfig, valuesOf } from '../support/tanks.js';

function rigFor(channels, { specification, config, site } = {}) {
  const struna = new StrunaSimulator(channels, specification);
  return { struna, rig: new Rig({ instruments: { 80: struna }, devices: [strunaConfig(config)], site }) };
}

test.each(['1.0', '1.1'])('discovers channels of every type under specification %s', async (specification) => {
  const { rig } = rigFor(
    {
      2: probe(2000, { gas: 3 }),
      3: { type: 'exception', code: 0x92 },
      7: { type: 'pressure', values: () => [310, 96] },
      64: { type: 'gas', values: () => [1.5] },
    },
    { specification },
  );
  const readings = await rig.survey();
  expect(new Set(readings.map(({ channel }) => channel))).toEqual(new Set([2, 7, 64]));
  expect(valuesOf(readings, 2)).toMatchObject({
    level: 2000,
    water_level: 20,
    volume: 200,
    density: 720,
    mass: 144_000,
    gas: 3,
  });
  expect(valuesOf(readings, 7)).toEqual({ pressure_1: 310, pressure_2: 96 });
  expect(valuesOf(readings, 64)).toEqual({ gas_1: 1.5 });
});

test('never writes to a device that has specification 1.1', async () => {
  const { rig } = rigFor({ 1: probe(1000), 2: probe(2000) });
  const functions = new Set();
  rig.line.mishap = (request) => void functions.add(request[1]);
  await rig.survey();
  expect(functions).toEqual(new Set([3, 4]));
});

test('finds a channel that is switched on in service', async () => {
  const { rig, struna } = rigFor({ 1: probe(1000) }, { config: { discoverEvery: '1m' } });
  await rig.run(30_000);
  struna.channels[9] = probe(9000);
  expect(valuesOf(await rig.run(60_000), 9).level).toBe(9000);
});

test.each([
  [0x00, { value: 1000, quality: 'good' }],
  [0xc2, undefined],
  [0x82, { value: null, quality: 'bad', reason: 'no link with the sensor' }],
  [0x80, { value: null, quality: 'bad', reason: 'not ready' }],
  [0x10, { value: 1000, quality: 'uncertain', reason: 'status 10h' }],
])('status byte %i follows the precedence after table 8.1', async (status, expected) => {
  const readings = await rigFor(
    { 1: probe(1000, { statuses: { level: status } }) },
    { config: { channels: [1] } },
  ).rig.poll();
  expect(readingOf(readings, 'level')).toEqual(expected && expect.objectContaining(expected));
  expect(readingOf(readings, 'temperature').quality).toBe('good');
});

test('a channel that changes its type is never read by the old one', async () => {
  const { rig, struna } = rigFor({ 1: { type: 'pressure', values: () => [310] } }, { config: { channels: [1] } });
  await rig.poll();
  struna.channels[1] = probe(1000);
  expect(valuesOf(await rig.poll())).not.toHaveProperty('pressure_1');
  struna.channels[1] = { type: 'pressure', values: () => [310] };
  expect(readingOf(await rig.poll(), 'level').quality).toBe('bad');
  expect(valuesOf(await rig.poll())).toEqual({ pressure_1: 310 });
});

test('a selection that did not hold gives no value', async () => {
  const { rig, struna } = rigFor(
    { 1: probe(1000), 2: probe(2000) },
    { specification: '1.0', config: { channels: [2] } },
  );
  struna.writeRegister = () => {};
  expect(await rig.poll()).toMatchObject([
    { channel: 2, quality: 'bad', reason: 'channel 2 was selected, but channel 1 answered' },
  ]);
});

test('reads profiles on their own period, unless an alarm depends on them', async () => {
  const channels = { 1: probe(1000, { thermometers: [100, 900] }), 2: probe(2000, { thermometers: [100] }) };
  const site = { alarms: [{ id: 'hot', device: 's1', channel: 2, quantity: 'temperature_1', above: 40 }] };
  const readings = await rigFor(channels, { config: { channels: [1, 2], every: '2s' }, site }).rig.run(119_000);
  const count = (channel) =>
    readings.filter((reading) => reading.channel === channel && reading.quantity === 'temperature_1').length;
  expect([count(1), count(2), levels(readings).length]).toEqual([2, 60, 120]);
});

test('a failed channel marks all that it gave, and spares its neighbours', async () => {
  const { rig, struna } = rigFor({ 1: probe(1000), 2: probe(2000) }, { config: { channels: [1, 2] } });
  const before = valuesOf(await rig.poll());
  struna.channels[1] = { type: 'exception', code: 0x93 };
  const after = await rig.poll();
  expect(valuesOf(after)).toEqual(Object.fromEntries(Object.keys(before).map((quantity) => [quantity, null])));
  expect(valuesOf(after, 2).level).toBe(2000);
});

test.each(['1.0', '1.1'])(
  'exception 92h turns every value of the channel bad at once, under %s',
  async (specification) => {
    const fitted = { gas: 3, limitSwitch: { level: 9000, passed: 1 }, thermometers: [100], densitometers: [200] };
    const { rig, struna } = rigFor({ 1: probe(1000, fitted) }, { specification, config: { channels: [1] } });
    const before = valuesOf(await rig.survey());
    expect(before).toMatchObject({ gas: 3, limit_state: 1, temperature_height_1: 100, density_1: 710 });
    struna.channels[1] = { type: 'exception', code: 0x92 };
    const refused = await rig.poll();
    expect(Object.keys(valuesOf(refused)).sort()).toEqual(Object.keys(before).sort());
    expect(new Set(refused.map(({ reason }) => reason))).toEqual(new Set(['no link with the sensor (exception 92h)']));
    expect(valuesOf(await rig.poll())).toMatchObject({ level: null, gas: null, limit_state: null });
    struna.channels[1] = probe(1000, fitted);
    expect(valuesOf(await rig.run(70_000))).toEqual(before);
  },
);

test.each(['1.0', '1.1'])('discovery goes on while the only known channel refuses, under %s', async (specification) => {
  const channels = { 1: { type: 'exception', code: 0x92 }, 40: probe(4000), 64: probe(6400) };
  const { rig } = rigFor(channels, { specification, site: { tanks: [{ id: 'T1', source: 's1/1' }] } });
  const readings = await rig.run(40_000);
  expect([1, 40, 64].map((channel) => valuesOf(readings, channel).level)).toEqual([null, 4000, 6400]);
});

test('a unit whose every channel refuses stays a failed device, and is searched once a period', async () => {
  const { rig } = rigFor({ 1: { type: 'exception', code: 0x84 } }, { site: { tanks: [{ id: 'T1', source: 's1/1' }] } });
  const minutes = new Set();
  // Section 9.2 puts channel 64 at 8200h.
  rig.line.mishap = (request) =>
    void (request.readUInt16BE(2) === 0x8200 && minutes.add(Math.floor(rig.clock.now() / 60_000)));
  await rig.run(11 * 60_000);
  expect([rig.bus.pollers[0].failure.fault.exception, [...minutes]]).toEqual([0x84, [0, 10]]);
});

test.each(['1.0', '1.1'])('discovery logs no fault, and finds specification %s only once', async (specification) => {
  const { rig } = rigFor({ 1: probe(1000), 3: { type: 'exception', code: 0x92 } }, { specification });
  const warnings = [];
  const requests = tap(rig);
  rig.bus.faults.failed = (...fault) => warnings.push(fault);
  await rig.run(30_000);
  expect(warnings).toEqual([]);
  // Section 9.2: each channel has 200h addresses, from 400h.
  const addresses = requests.map((request) => Number.parseInt(request.slice(4, 8), 16));
  const channelsAddressed = new Set(addresses.filter((address) => address >= 0x400).map((address) => address >> 9));
  expect(channelsAddressed.size).toBe(specification === '1.0' ? 1 : 64);
});

test('a live poll under specification 1.1 is one exchange a channel', async () => {
  const { rig } = rigFor({ 1: probe(1000), 2: probe(2000) }, { config: { channels: [1, 2] } });
  await rig.poll();
  const requests = tap(rig);
  await rig.poll();
  expect(requests).toEqual(['50040403002a', '50040603002a']);
});

test('table 7.6.1 gives the range of each gas sensor, and over 100 % the value is uncertain', async () => {
  const channels = { 1: { type: 'gas', values: () => [5, 25, 60, 110] }, 2: probe(1000, { gas: 45 }) };
  const readings = await rigFor(channels, { config: { channels: [1, 2], gasRanges: true } }).rig.poll();
  expect(valuesOf(readings)).toMatchObject({ gas_range_1: 0, gas_range_2: 1, gas_range_3: 2, gas_range_4: 3 });
  expect(valuesOf(readings, 2)).toMatchObject({ gas: 45, gas_range: 2 });
  expect([readingOf(readings, 'gas_3'), readingOf(readings, 'gas_4')]).toMatchObject([
    { value: 60, quality: 'good' },
    { value: 110, quality: 'uncertain' },
  ]);
});

test('a probe is described in the log once, and again when it is replaced', async () => {
  const channels = { 1: probe(2000, { serialNumber: 'A0001' }) };
  const { rig } = rigFor(channels, { config: { channels: [1] } });
  for (const serialNumber of ['A0001', 'A0001', 'A0002', 'A0002']) {
    channels[1].serialNumber = serialNumber;
    await rig.survey();
  }
  expect(JSON.stringify(rig.log).match(/level probe \w+/g)).toEqual(['level probe A0001', 'level probe A0002']);
});

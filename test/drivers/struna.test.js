import { expect, test } from 'vitest';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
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

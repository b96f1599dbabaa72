import { expect, test } from 'vitest';
import { ShchSimulator } from '../../simulator/instruments/shch.ts';
import { ManualDevice } from '../support/manual-device.js';
import { SHCH } from '../support/manual-frames.js';
import { Rig } from '../support/rig.js';
import { valuesOf } from '../support/tanks.js';

const read = (options) => new Rig({ ...options, devices: [{ id: 'm1', driver: 'shch', address: 16 }] }).poll();
const simulated = (settings) =>
  read({ instruments: { 16: Object.assign(new ShchSimulator(() => 12.5, 'kV'), settings) } });

test("the manual's frame gives 141, in a unit whose bytes are swapped", async () => {
  const [value] = await read({ wire: new ManualDevice([SHCH.float], { 3: { 0xa0e: 'CFEA 00E0' } }) });
  expect(value).toMatchObject({ quantity: 'value', value: 141, unit: 'кПа', quality: 'good' });
});

test.each([
  [0, { unit: 'kV', quality: 'good' }],
  [1, { unit: '', quality: 'uncertain' }],
  [2, { unit: '%', quality: 'good' }],
])('scale type %i decides the unit', async (scaleType, expected) => {
  expect((await simulated({ scaleType }))[0]).toMatchObject({ value: 12.5, ...expected });
});

test('status bits 6 and 7 are the relays, and no fault', async () => {
  const readings = await simulated({ status: 0x80 });
  expect(valuesOf(readings)).toEqual({ value: 12.5, relay_1: 0, relay_2: 1 });
  expect(readings[0].quality).toBe('good');
});

test('the hardware bits put the value in doubt', async () => {
  expect((await simulated({ status: 0b100101 }))[0]).toMatchObject({
    quality: 'uncertain',
    reason: 'ROM fault, EEPROM fault, display fault',
  });
});

test.each([
  [0, 'kV'],
  [1, ''],
  [2, '%'],
])('a broken loop is bad on scale type %i', async (scaleType, unit) => {
  const [value] = await simulated({ range: [-100, 199], isLoopBroken: true, scaleType });
  expect(value).toMatchObject({ value: null, unit, reason: 'broken loop: the loop current is 0.0 mA' });
});

test.each([
  [-174.75, [-100, 199], [4, 20], 'bad'],
  [-105, [-100, 199], [4, 20], 'uncertain'],
  [-102, [-100, 199], [4, 20], 'good'],
  [205, [-100, 199], [4, 20], 'good'],
  [230, [-100, 199], [4, 20], 'uncertain'],
  [125, [100, 0], [4, 20], 'bad'],
  [-25, [0, 100], [2, 10], 'bad'],
  [0, [0, 100], [0, 5], 'good'],
  [-25, [0, 100], [0, 75], 'uncertain'],
  [-25, [-100, 100], [-75, 75], 'good'],
])('%f on a range of %j, from a signal of %j, is %s', async (value, range, signal, quality) => {
  const meter = Object.assign(new ShchSimulator(() => value, 'kV'), { range, signal });
  expect((await read({ instruments: { 16: meter } }))[0].quality).toBe(quality);
});

test('errors in the EEPROM put the value in doubt', async () => {
  expect((await simulated({ eepromErrors: 1 }))[0]).toMatchObject({ quality: 'uncertain', reason: 'EEPROM fault' });
});

test("a scale that is changed in the middle of a poll does not lend its unit to the other's value", async () => {
  const meter = new ShchSimulator(() => (isPercent ? 40 : 80), 'kV');
  let isPercent = false;
  const rig = new Rig({ instruments: { 16: meter }, devices: [{ id: 'm1', driver: 'shch', address: 16 }] });
  await rig.poll();
  rig.line.mishap = (request) => {
    if (request.readUInt16BE(2) < 0xa00) return;
    isPercent = true;
    meter.scaleType = 2;
  };
  expect((await rig.poll())[0]).toMatchObject({ value: 40, unit: '%', quality: 'good' });
});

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

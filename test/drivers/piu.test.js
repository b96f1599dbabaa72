import { expect, test } from 'vitest';
import { PiuSimulator } from '../../simulator/instruments/piu.ts';
import { ManualDevice } from '../support/manual-device.js';
import { Rig } from '../support/rig.js';
import { valuesOf } from '../support/tanks.js';

const read = (options, config) =>
  new Rig({ ...options, devices: [{ id: 'p1', driver: 'piu', address: 1, ...config }] }).poll();
const simulated = (level, settings) => ({ instruments: { 1: Object.assign(new PiuSimulator(() => level), settings) } });

test('reads the C structure of section Б.4, low word first', async () => {
  const wire = new ManualDevice([], { 3: { 22: '00004120', 32: '00004020 00004010' } });
  expect(valuesOf(await read({ wire }))).toEqual({ level: 2500, mean_level: 2250 });
});

test.each([
  ['-1.5 m on a range of 6 m', '000040C0', '0000BFC0'],
  ['-2.5 m on a range of 10 m', '00004120', '0000C020'],
  ['-15 m on a range of 60 m', '00004270', '0000C170'],
])('section 2.3.2: %s is a broken loop, and spoils the mean too', async (_, range, level) => {
  const readings = await read({ wire: new ManualDevice([], { 3: { 22: range, 32: level, 34: '00003F80' } }) });
  const broken = { value: null, quality: 'bad', reason: 'broken loop: the loop current is 0.0 mA' };
  expect(readings).toMatchObject([broken, broken]);
});

test.each([0, 1, 2, 3])('takes its unit from display setting %i', async (display) => {
  expect(valuesOf(await read(simulated(4500, { display }))).level).toBe(4500);
});

test('gives no level when the display setting names no unit, until the configuration does', async () => {
  expect((await read(simulated(4500, { display: 4 })))[0]).toMatchObject({
    quality: 'bad',
    reason: expect.stringContaining('set levelUnit'),
  });
  expect(valuesOf(await read(simulated(4500, { display: 4 }), { levelUnit: 'm' })).level).toBe(4500);
});

test.each([
  [-50, 'good'],
  [-200, 'uncertain'],
  [-300, 'bad'],
  [10_300, 'good'],
  [11_000, 'uncertain'],
])('%i mm on a range of 10 m is %s', async (level, quality) => {
  expect((await read(simulated(level)))[0].quality).toBe(quality);
});

import { expect, test } from 'vitest';
import { readWithin, wordsIn } from '../../simulator/instruments/instrument.ts';
import { tap } from '../support/instruments.js';
import { once, Rig } from '../support/rig.js';
import { bytes, valuesOf } from '../support/tanks.js';

function rigFor(groups, registers) {
  const words = Object.fromEntries(Object.entries(registers).map(([start, data]) => [start, wordsIn(bytes(data))]));
  const bits = (start, count) => Array.from({ length: count }, (_, index) => (start + index) % 3 === 0);
  const device = {
    readHolding: (start, count) => readWithin(words, start, count),
    readCoils: bits,
    readDiscrete: (start, count) => bits(start + 1, count),
  };
  return new Rig({
    instruments: { 5: device },
    devices: [{ id: 'd', driver: 'modbus', address: 5, every: '1s', groups }],
  });
}

test.each([
  [{ type: 'uint16' }, 'FFFE', 65_534],
  [{ type: 'int16', scale: 0.1 }, 'FFFD', -0.3],
  [{ type: 'uint32', wordOrder: 'high-first' }, '8001 0002', 0x8001_0002],
  [{ type: 'int32', wordOrder: 'low-first' }, 'FFFE FFFF', -2],
  [{ type: 'float32', wordOrder: 'high-first', scale: 1000, offset: 5 }, '4040 0000', 3005],
  [{ type: 'float32', wordOrder: 'low-first' }, '0000 430D', 141],
  [{ type: 'bit', bit: 9 }, '0200', 1],
  [{ type: 'float32', wordOrder: 'high-first' }, '7FC0 0000', null],
  [{ type: 'int16', noValue: '0x8000' }, '8000', null],
  [{ type: 'int16', noValue: -32_768, scale: 0.1 }, '8000', null],
  [{ type: 'float32', wordOrder: 'high-first', noValue: -999.9 }, 'C479 F99A', null],
])('%j reads %s as %s', async (declared, data, value) => {
  const rig = rigFor([{ function: 3, values: [{ address: 7, quantity: 'level', ...declared }] }], { 7: data });
  expect(await rig.poll()).toMatchObject([{ value, unit: 'mm', quality: value === null ? 'bad' : 'good' }]);
});

test('merges reads within a group, up to its limit, and never across the hole between two', async () => {
  const value = (address, point) => ({ address, quantity: `temperature_${point}` });
  const groups = [
    { function: 3, maxCount: 4, values: [value(3, 2), value(0, 1), value(5, 3)] },
    { function: 3, values: [value(8, 4)] },
    {
      function: 1,
      values: [
        { address: 3, quantity: 'relay_1' },
        { address: 13, quantity: 'relay_2' },
      ],
    },
    { function: 2, values: [{ address: 2, quantity: 'value', unit: 'on', channel: 2 }] },
  ];
  const rig = rigFor(groups, { 0: '0001 0000 0000 0002 0000 0003', 8: '0004' });
  await rig.poll();
  const requests = tap(rig);
  const readings = await rig.poll();
  expect(requests).toEqual(['050300000004', '050300050001', '050300080001', '05010003000b', '050200020001']);
  expect(valuesOf(readings)).toEqual({
    temperature_1: 1,
    temperature_2: 2,
    temperature_3: 3,
    temperature_4: 4,
    relay_1: 1,
    relay_2: 0,
  });
  expect(readings.at(-1)).toMatchObject({ channel: 2, value: 1, unit: 'on' });
});

test('recovers from late replies on a device with nothing but two lone registers', async () => {
  const groups = [0, 9].map((address) => ({
    function: 3,
    values: [{ address, quantity: 'level', channel: address + 1 }],
  }));
  const rig = rigFor(groups, { 0: '0001', 9: '000A' });
  for (const mishap of [{ lateBy: 700 }, { lost: true }, { lost: true }, { lateBy: 1800 }]) {
    rig.line.mishap = once(mishap);
    await rig.run(3000);
  }
  expect(rig.readings.filter(({ channel, value }) => value !== null && value !== channel)).toEqual([]);
  expect((await rig.run(3000)).map(({ quality }) => quality)).toEqual(Array(6).fill('good'));
});

test.each([
  [{ type: 'float32' }, 'wordOrder: is needed for a 32-bit type'],
  [{ quantity: 'levl' }, 'did you mean "level"?'],
  [{ unit: 'cm' }, 'unit: is fixed for this quantity'],
  [{ address: 1, quantity: 'value' }, 'declared twice'],
])('refuses %j', (wrong, message) => {
  const values = [
    { address: 0, quantity: 'level', ...wrong },
    { address: 5, quantity: 'value' },
  ];
  expect(() => rigFor([{ function: 3, values }], {})).toThrow(message);
});

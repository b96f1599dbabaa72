import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../collector/config/load.ts';
import { GenericSimulator } from '../../simulator/instruments/generic.ts';
import { readWithin, wordsIn } from '../../simulator/instruments/instrument.ts';
import { configFile } from '../support/files.js';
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
  [{ bit: 3 }, '0104', 0],
  [{ bit: 3 }, '010C', 1],
  [{ type: 'uint32', wordOrder: 'low-first', bit: 1 }, '0002 0000', 1],
  [{ type: 'float64', wordOrder: 'high-first' }, '4009 21FB 5444 2D18', Math.PI],
  [{ type: 'float64', wordOrder: 'low-first' }, '2D18 5444 21FB 4009', Math.PI],
  [{ type: 'float64', wordOrder: 'low-first', byteOrder: 'low-first' }, '182D 4454 FB21 0940', Math.PI],
  [{ type: 'float64', wordOrder: 'high-first' }, '7FF0 0000 0000 0000', null],
  [{ type: 'uint64', wordOrder: 'high-first' }, '001F FFFF FFFF FFFF', 2 ** 53 - 1],
  [{ type: 'uint64', wordOrder: 'high-first', noValue: '0xFFFFFFFFFFFFFFFF' }, 'FFFF FFFF FFFF FFFF', null],
  [{ type: 'int64', wordOrder: 'low-first', scale: 0.5 }, 'FFFD FFFF FFFF FFFF', -1.5],
  [{ type: 'int16', byteOrder: 'low-first' }, 'FEFF', -2],
  [{ type: 'float32', wordOrder: 'high-first', byteOrder: 'low-first' }, '0D43 0000', 141],
  [{ type: 'bcd', scale: 0.1 }, '1234', 123.4],
  [{ type: 'bcd', registers: 2, wordOrder: 'low-first' }, '5678 1234', 12_345_678],
  [{ type: 'bcd' }, '12A4', null],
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
  [{ type: 'bcd', registers: 2 }, 'wordOrder: is needed'],
  [{ registers: 2 }, 'registers: goes with "type: bcd"'],
  [{ type: 'float64', wordOrder: 'high-first', address: 65_533 }, 'address: leaves no room'],
  [{ status: { address: 1 } }, 'good'],
  [{ status: { address: 1, bit: 2, good: 4 } }, 'must be 0 or 1 for a bit'],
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

test('a bit named on a coil is the coil', async () => {
  const rig = rigFor([{ function: 1, values: [{ address: 3, type: 'bit', bit: 3, quantity: 'relay_1' }] }], {});
  expect(await rig.poll()).toMatchObject([{ value: 1, quality: 'good' }]);
});

/** `wordAt` also gets the number of the request that it is answering. */
function rigAround(wordAt, groups, switches) {
  const read = (address) => wordAt(address, rig.line.stats.requests);
  const device = Object.assign(new GenericSimulator({ 2: read, 3: read }), switches);
  const rig = new Rig({
    instruments: { 5: device },
    devices: [{ id: 'd', driver: 'modbus', address: 5, every: '1s', groups }],
  });
  return rig;
}

describe('a status', () => {
  test.each([
    [{ good: 0 }, 0, 'good'],
    [{ good: 0 }, 7, 'bad'],
    [{ good: [0, 1], uncertain: 7 }, 7, 'uncertain'],
    [{ bit: 2, good: 0 }, 0b1011, 'good'],
    [{ bit: 2, good: 1 }, 0b1011, 'bad'],
    [{ mask: 0xf0, good: 0x80 }, 0x183, 'good'],
    [{ mask: 0xf0, good: 0x80 }, 0x193, 'bad'],
    [{ function: 2, good: 0 }, 1, 'bad'],
    [{ function: 3, good: 0 }, 0, 'good'],
    [{ function: 4, good: 0 }, 0, 'bad'],
  ])('%j that reads %i makes its value %s, and no other', async (status, word, quality) => {
    const values = [
      { address: 0, quantity: 'level', status: { address: 3, ...status } },
      { address: 1, quantity: 'water_level' },
    ];
    const [level, water] = await rigAround((address) => (address === 3 ? word : 50), [{ function: 3, values }]).poll();
    expect(level).toMatchObject({ quality, value: quality === 'bad' ? null : 50 });
    expect(water.quality).toBe(status.function === 4 ? 'bad' : 'good');
  });

  test('of the same group comes in the same reply, and is named in the reason', async () => {
    const rig = rigAround(
      () => 9,
      [{ function: 3, values: [{ address: 4, quantity: 'level', status: { address: 2, good: 0 } }] }],
    );
    await rig.poll();
    const requests = tap(rig);
    expect([await rig.poll(), requests]).toMatchObject([
      [{ reason: 'the status at address 2 is 9' }],
      ['050300020003'],
    ]);
  });

  test('that is read apart covers a fault that begins or ends at any moment', async () => {
    const values = [{ address: 0, quantity: 'level', status: { function: 3, address: 90, good: 0 } }];
    const isFaulty = (request) => request % 19 < 8;
    const rig = rigAround(
      (address, request) => (isFaulty(request) ? 1 : address === 90 ? 0 : 700),
      [{ function: 3, values }],
    );
    expect(new Set((await rig.run(40_000)).map(({ value }) => value))).toEqual(new Set([700, null]));
  });
});

describe('maxCount: 1', () => {
  test('reads each register alone', async () => {
    const values = [0, 1].map((address) => ({ address, quantity: `temperature_${address + 1}` }));
    const rig = rigAround((address) => 20 + address, [{ function: 3, maxCount: 1, values }], { mostRegisters: 1 });
    expect(valuesOf(await rig.poll())).toEqual({ temperature_1: 20, temperature_2: 21 });
  });

  test.each(['high-first', 'low-first'])('never joins the halves of two different %s numbers', async (wordOrder) => {
    const counter = (request) => 4099 * request;
    const isHigh = (address) => (address === 0) === (wordOrder === 'high-first');
    const wordAt = (address, request) => (isHigh(address) ? counter(request) >> 16 : counter(request) & 0xffff);
    const values = [{ address: 0, type: 'uint32', wordOrder, quantity: 'value' }];
    const readings = await rigAround(wordAt, [{ function: 3, maxCount: 1, values }], { mostRegisters: 1 }).run(59_500);
    expect(readings.map(({ value }) => value && value % 4099)).toEqual(Array(60).fill(0));
  });
});

test.each([
  [3, { bit: 3 }, {}, /values\[0\]\.bit: only bit 3 is read/],
  [1, { type: 'bit', bit: 3 }, {}, /bit: is ignored: functions 1 and 2/],
  [3, { type: 'float32', wordOrder: 'high-first', bit: 3 }, {}, /bit: is ignored for the type float32/],
  [3, { address: 40_001 }, {}, /address: .*write 0, with function 3/],
  [3, { address: 30_011 }, {}, /address: .*write 10, with function 4/],
  [2, { address: 10_001 }, {}, /address: .*write 0, with function 2/],
  [3, { status: { address: 40_002, function: 3, good: 0 } }, {}, /status\.address: .*write 1/],
  [3, {}, { fences: [] }, /fences: without a fence a late reply is only waited out/],
  [3, {}, { fences: [{ function: 3, address: 9 }] }, /fences\[0\]: its reply is as long as a poll's/],
  [3, { address: 10_001, type: 'bit', bit: 3 }, {}, undefined],
])('function %i with %j and %j is valid, with the warning %s', (code, value, keys, warning) => {
  const groups = [{ function: code, values: [{ address: 0, quantity: 'level', ...value }] }];
  const devices = [{ id: 'd', driver: 'modbus', address: 5, groups, ...keys }];
  const { warnings } = loadConfig(configFile({ buses: [{ id: 'b', serial: { path: 'p' }, devices }] }));
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
});

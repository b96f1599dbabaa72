import { describe, expect, test } from 'vitest';
import { ManualDevice } from '../support/manual-device.js';
import { STRUNA } from '../support/manual-frames.js';
import { Rig } from '../support/rig.js';
import { range, readingOf, strunaConfig, valuesOf } from '../support/tanks.js';

/** The header of a level channel, for the examples that print none. */
const levelHeader = (channel) => `000${channel - 1} 0BFB 0F00`;

async function read(channel, exchanges, inputs, specification = '1.0') {
  const wire = new ManualDevice(exchanges, { 4: { 0x80: `000${channel - 1}`, 0x100: `000${channel - 1}`, ...inputs } });
  const rig = new Rig({ wire, devices: [strunaConfig({ channels: [channel], specification })] });
  const readings = await rig.survey();
  return { readings, values: valuesOf(readings, channel), unasked: wire.unasked, log: rig.log.lines };
}

/** The manual prints its figures rounded. */
const about = (value, digits) =>
  expect.toSatisfy((actual) => Math.abs(actual - value) <= 0.51 * 10 ** -digits, `about ${value}`);
const series = (values, base, count) => range(count).map((point) => values[`${base}_${point}`]);

describe('level channels', () => {
  test('examples 1, 3 and 9 give table 8.1', async () => {
    const { readings, values, unasked, log } = await read(4, [STRUNA.example1, STRUNA.example3, STRUNA.example9], {
      0x30: '0000 0000 00C0',
    });
    expect(unasked).toEqual([]);
    expect(values).toEqual({
      level: about(633.54, 2),
      mass: expect.toSatisfy((mass) => Math.floor(mass) === 86_275),
      volume: expect.toSatisfy((volume) => Math.floor(volume * 1000) === 114_423),
      density: about(754.0, 1),
      temperature: about(20.7, 1),
      water_level: 0,
      surface_density: about(754.01, 2),
      surface_temperature: about(20.8, 1),
      vapour_temperature: about(20.7, 1),
      capacity: about(2150.3008, 4),
    });
    expect(readings.every(({ quality }) => quality === 'good')).toBe(true);
    expect(readingOf(readings, 'volume', 4).unit).toBe('m3');
    expect(log.join()).toContain('level probe в0002, firmware 97, AI-80');
  });

  test('section 9.3.1 selects channel 2 and reads its level', async () => {
    const { values, unasked } = await read(2, [STRUNA.section931select, STRUNA.section931read], { 0: levelHeader(2) });
    expect(unasked).not.toContain(STRUNA.section931select[0]);
    expect(values.level).toBeCloseTo(634.545, 3);
  });

  test('section 9.3.2 finds the level of channel 2 at 0603h', async () => {
    const { values } = await read(2, [STRUNA.section932], { 0x600: levelHeader(2) }, '1.1');
    expect(values.level).toBeCloseTo(634.545, 3);
  });

  test.each([
    [5, STRUNA.example2, 'no link with the distribution unit while finding the channel type (exception 96h)'],
    [4, STRUNA.example6, 'no link with the sensor (exception 92h)'],
    [4, STRUNA.example7, 'no link with the distribution unit (exception 84h)'],
  ])('examples 2, 6 and 7 leave channel %i bad, by the name of the exception', async (channel, exchange, reason) => {
    const { readings, unasked } = await read(channel, [exchange]);
    expect(unasked).toEqual([]);
    expect(readings).toMatchObject([{ channel, quantity: 'level', value: null, quality: 'bad', reason }]);
  });

  test('example 8, a channel that is switched off, gives no reading', async () => {
    expect(await read(4, [STRUNA.example8])).toMatchObject({ readings: [], unasked: [] });
  });
});

describe('point sensors', () => {
  test('examples 12 to 14 give three thermometers', async () => {
    const { values, unasked } = await read(2, [STRUNA.example12, STRUNA.example13, STRUNA.example14], {
      0: levelHeader(2),
    });
    expect(unasked).toEqual([]);
    // Table 8.2 misprints these; the figures are those of its bytes.
    expect(series(values, 'temperature', 4)).toEqual([21.41, 21.66, 21.83, undefined]);
    expect(series(values, 'temperature_height', 3)).toEqual([94, 296, 499]);
  });

  test('examples 15 to 17 give tables 8.3 to 8.5', async () => {
    const inputs = { 0: levelHeader(1), 0x80: '0000 FFFF 151F' };
    const { values, unasked } = await read(1, [STRUNA.example15, STRUNA.example16, STRUNA.example17], inputs);
    expect(unasked).toEqual([]);
    const printed =
      '22.5 22.6 22.9 22.5 22.8 22.5 22.9 22.5 22.7 22.5 22.8 22.1 22.7 22.4 22.7 22.4 22.7 22.4 22.8 22.2 22.1';
    expect(series(values, 'temperature', 21)).toEqual(printed.split(' ').map((figure) => about(Number(figure), 1)));
    const heights =
      '113 1952 2373 3791 4212 4616 6051 6455 6894 8294 8733 9136 10572 10975 11415 12814 13254 13658 15093 15497 17336';
    expect(series(values, 'temperature_height', 21).join(' ')).toBe(heights);
  });

  test('examples 19 to 21 give tables 8.6 and 8.7', async () => {
    const { readings, values, unasked } = await read(1, [STRUNA.example19, STRUNA.example20, STRUNA.example21], {
      0: levelHeader(1),
    });
    expect(unasked).toEqual([]);
    expect(series(values, 'density', 5)).toEqual(
      [771.05, 748.81, 782.33, 759.69, 759.61].map((figure) => about(figure, 2)),
    );
    expect(series(values, 'density_temperature', 5)).toEqual(
      [22.5, 22.9, 22.5, 22.0, 22.4].map((figure) => about(figure, 1)),
    );
    // Table 8.7 has the whole millimetres; the tenths are in the density cells.
    expect(series(values, 'density_height', 5)).toEqual([870.7, 2668.5, 5724, 10_170, 14_695.9]);
    expect([1, 2, 3].map((point) => readingOf(readings, `density_${point}`))).toMatchObject([
      { quality: 'good' },
      { quality: 'uncertain', reason: 'out of range' },
      { quality: 'uncertain', reason: 'the level is below the densitometer' },
    ]);
  });

  test('examples 22 to 24 give one surface densitometer from a count of 0', async () => {
    const { values, unasked } = await read(1, [STRUNA.example22, STRUNA.example23, STRUNA.example24], {
      0: levelHeader(1),
    });
    expect(unasked).toEqual([]);
    expect(values).toMatchObject({
      density_1: about(696.26, 2),
      density_depth_1: 238,
      density_temperature_1: about(21.8, 1),
    });
  });
});

describe('groups', () => {
  test('example 25 gives table 8.8, in kPa', async () => {
    const { readings, unasked } = await read(4, [STRUNA.example25], { 0: '0103 FE0F 0900' });
    expect(unasked).toEqual([]);
    expect(readings).toMatchObject([
      { quantity: 'pressure_1', value: 0, quality: 'good' },
      { quantity: 'pressure_2', value: null, quality: 'bad', reason: 'no link with the sensor' },
      { quantity: 'pressure_3', value: 0.2, unit: 'kPa', quality: 'good' },
    ]);
  });

  test('example 4 has three pressure sensors, whatever the junk in its mask', async () => {
    const { values } = await read(4, [STRUNA.example4]);
    expect(Object.keys(values)).toEqual(['pressure_1', 'pressure_2', 'pressure_3']);
  });

  test('example 5 has three gas sensors, whose unit follows table 7.6.1', async () => {
    const { readings } = await read(5, [STRUNA.example5], { 3: '000041C8 1100 00003FC0 0200 00000000 0084' });
    expect(readings).toMatchObject([
      { quantity: 'gas_1', value: 25, unit: '%LEL' },
      { quantity: 'methane_2', value: 1.5, unit: '%' },
      { quantity: 'gas_3', quality: 'bad', reason: 'not ready: measuring module not ready' },
    ]);
  });

  test('register 30046 is a coolant sensor or a limit switch', async () => {
    const header = '0000 1000 0F00';
    expect((await read(1, [], { 0: header, 0x2d: '0190 FF85 0000' })).values).toEqual({
      coolant_level: 400,
      coolant_temperature: -12.3,
    });
    expect((await read(1, [], { 0: header, 0x2d: '2328 0013 0100' })).values).toEqual({
      limit_level: 9000,
      limit_state: 2,
    });
  });
});

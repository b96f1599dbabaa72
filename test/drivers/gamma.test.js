import { expect, test } from 'vitest';
import { sensorName } from '../../collector/drivers/gamma-8ma/sensor-types.ts';
import { GammaSimulator } from '../../simulator/instruments/gamma-8ma.ts';
import { ManualDevice } from '../support/manual-device.js';
import { GAMMA } from '../support/manual-frames.js';
import { Rig } from '../support/rig.js';
import { readingOf, tank, valuesOf } from '../support/tanks.js';

const devices = [{ id: 'g1', driver: 'gamma-8ma', address: 17 }];

function rigFor(sensors) {
  const gamma = new GammaSimulator(sensors);
  return { gamma, rig: new Rig({ instruments: { 17: gamma }, devices }) };
}

test("the manual's frames give a level of 3 m, and the second relay on", async () => {
  const wire = new ManualDevice([GAMMA.level, GAMMA.relays], { 4: { 0x100: '0010', 0x604: '00FE' } });
  const values = valuesOf(await new Rig({ wire, devices }).poll());
  expect(values).toMatchObject({ level: 3000, relay_1: 0, relay_2: 1, relay_3: 0, relay_4: 0 });
  expect(values).not.toHaveProperty('relay_5');
  expect(wire.unasked).not.toContain(GAMMA.relays[0]);
});

test('reads each sensor in common units, and only the channels that it has', async () => {
  const readings = await rigFor({ 2: { contents: tank(2000) }, 4: { contents: tank(4000) } }).rig.poll();
  expect(valuesOf(readings, 2)).toEqual({
    level: 2000,
    level_2: 20,
    water_level: 20,
    temperature: 2,
    temperature_1: 2,
    volume: 200,
    density: 720,
    mass: 144_000,
  });
  expect(valuesOf(readings, 3)).toEqual({});
  expect(valuesOf(readings, 4).level).toBe(4000);
});

// Table 18, typed here by address: the value's register, its diagnosis register, and what 2.0 there means.
test.each([
  ['level_3', 0x17, 0x59, 2000],
  ['level_4', 0x19, 0x5a, 2000],
  ['pressure', 0x1b, 0x5b, 2],
  ['temperature_16', 0x3b, 0x6b, 2],
  ['volume_2', 0x3f, 0x6d, 2],
  ['volume_4', 0x43, 0x6f, 2],
  ['standard_volume', 0x45, 0x70, 2],
  ['standard_density', 0x49, 0x72, 2],
  ['net_mass', 0x4d, 0x74, 2000],
  ['float_depth', 0x4f, 0x75, 2000],
  ['value', 0x55, 0x78, 2],
  ['temperature', 0x7d, 0x76, 2],
])('%s goes by its own diagnosis register', async (quantity, register, diagnosis, value) => {
  const readWith = async (code) => {
    const overrides = { [register]: 0x4000, [register + 1]: 0, [diagnosis]: code };
    const readings = await rigFor({
      1: { type: quantity === 'pressure' ? 0x17 : 0x51, contents: tank(1000), overrides },
    }).rig.poll();
    expect(readingOf(readings, 'level').quality).toBe('good');
    return readingOf(readings, quantity);
  };
  expect(await readWith(0)).toMatchObject({ value, quality: 'good' });
  expect(await readWith(0x0a)).toMatchObject({ value: null, quality: 'bad', reason: 'measuring channel failure' });
  expect(await readWith(4)).toBeUndefined();
});

test('DUU6 has a hydrostatic pressure and a gas pressure', async () => {
  const overrides = { 0x1b: 0x4000, 0x5b: 0, 0x53: 0x4040, 0x77: 0 };
  const readings = await rigFor({ 1: { type: 0x50, contents: tank(1000), overrides } }).rig.poll();
  expect(valuesOf(readings)).toMatchObject({ hydrostatic_pressure: 2, pressure: 3 });
});

test("the sensor's own diagnosis makes all of its values bad", async () => {
  const readings = await rigFor({ 2: { contents: tank(2000), overrides: { 2: 7 } } }).rig.poll();
  const reasons = readings.filter(({ channel }) => channel === 2).map(({ reason }) => reason);
  expect(new Set(reasons)).toEqual(new Set(['the sensor does not answer the controller']));
});

test('leaves out the relays that a module does not have', async () => {
  const { rig, gamma } = rigFor({});
  Object.assign(gamma, { modules: [1, 0], relays: 0b1000_1110 });
  const relays = Object.entries(valuesOf(await rig.poll())).filter(([quantity]) => /^relay_\d/.test(quantity));
  expect(Object.fromEntries(relays)).toEqual({
    relay_1: 0,
    relay_2: 1,
    relay_5: 0,
    relay_6: 0,
    relay_7: 0,
    relay_8: 1,
  });
});

test('publishes nothing from an archive page, at whichever request it is selected', async () => {
  for (let switchAt = 1; switchAt <= 14; switchAt++) {
    const { rig, gamma } = rigFor({ 1: { contents: tank(1000) }, 2: { contents: tank(2000) } });
    // Read as live registers, this is a known sensor at a level of 3 m.
    gamma.ring.bytes.fill(Buffer.from([0, 0x11, 0x40, 0x40]));
    await rig.poll();
    let requests = 0;
    rig.line.mishap = () => {
      if (++requests === switchAt) gamma.page = 3;
    };
    await rig.poll();
    const whileSelected = await rig.poll();
    gamma.page = 0;
    expect(readingOf(whileSelected, 'level').reason).toMatch(/archive page 3 is selected/);
    expect(readingOf(await rig.poll(), 'level').value).toBe(1000);
    const published = rig.readings.filter(({ quantity, value }) => quantity === 'level' && value !== null);
    expect(published.filter(({ channel, value }) => value !== 1000 * channel)).toEqual([]);
  }
});

test.each([
  [0x10, 0, 'DUU2M-01-0'],
  [0x1f, 0, 'DUU2M-08-1'],
  [0x4a, 0, 'DUU2M-15-1'],
  [0x85, 0, 'DTM1-8'],
  [0x9f, 0x94, 'DTM2-1-5'],
  [0x9f, 0xbf, 'DTM2-0-16'],
  [0x51, 0, 'DUU6-1'],
])('names sensor type %i as tables 19 and 20 do', (type, variant, name) => {
  expect(sensorName(type, variant)).toBe(name);
});

import { describe, expect, test } from 'vitest';
import { floatAt, gammaWith, put, TYPE } from '../support/gamma.js';
import { settingsOf, tap } from '../support/instruments.js';
import { readingOf, tank } from '../support/tanks.js';

const RELAY = 'module_1.relay_1';
const [THRESHOLD, SOURCE] = [0x812, 0x1c];

/** A 12 m tank of 1200 m³ on a DUU2M, a DUU6, a DTM1, and an empty channel. `index` is the relay's source (table 29). */
function site(index = 1) {
  const contents = tank(4000);
  const duu6 = { type: TYPE.duu6, contents, overrides: { 0x5b: 0, 0x77: 0 } };
  const { rig, device } = gammaWith({
    1: { type: TYPE.twoFloatsAndThermometer, contents },
    2: duu6,
    3: { type: TYPE.dtm1, contents },
  });
  put(device, 0x400, 4, 12);
  put(device, 0x2000, 0, 0, 1200);
  put(device, 0x3800, 0, 0, 1200);
  device.settings[0x800].splice(SOURCE, 2, 0, index);
  const requests = tap(rig);
  const set = (name, text, write = true) => rig.command('set', { device: 'g1', name, text, write });
  return { rig, device, set, writes: () => requests.filter((request) => request.startsWith('1110')) };
}

describe("a relay's threshold", () => {
  test.each([
    [1, '8500mm', 8.5, 'm'],
    [1, '850 cm', 8.5, 'm'],
    [1, '8.5', 8.5, 'm'],
    [23, '500000l', 500, 'm3'],
    [28, '750000kg', 750, 't'],
    [27, '0.75g/cm3', 750, 'kg/m3'],
    [6, '-5C', -5, '°C'],
  ])('bound to parameter %i, takes %s as %d %s', async (index, text, value, unit) => {
    const { device, set } = site(index);
    const { change, details } = await set(`${RELAY}.threshold_1`, text);
    expect([change, floatAt(device, THRESHOLD)]).toEqual([`${RELAY}.threshold_1 from 0 to ${value} ${unit}`, value]);
    expect(details).toEqual([expect.stringContaining('may switch at once')]);
  });

  test.each([
    [1, 'threshold_1', '8500', /8500 m is out of reach .* 0 to 12 m .*; 8500 mm would be 8.5/],
    [1, 'threshold_2', '12.1', 'mounting_base is 12 m'],
    [1, 'threshold_1', '-1', 'out of reach'],
    [1, 'hysteresis_1', '50', 'out of reach'],
    [1, 'threshold_1', '8.5t', 'expected a number in mm, cm, dm, m'],
    [23, 'threshold_1', '500000', 'ends at 1200 m3'],
    [28, 'threshold_1', '750000', 'out of reach'],
    [27, 'threshold_1', '0.75', 'out of reach'],
    [0, 'threshold_1', '8500mm', 'no unit until a source is bound'],
  ])('bound to parameter %i, %s = %s is refused', async (index, part, text, message) => {
    const { set, writes } = site(index);
    await expect(set(`${RELAY}.${part}`, text)).rejects.toThrow(message);
    expect(writes()).toEqual([]);
  });

  test('that was typed before the source is checked when the source is bound', async () => {
    const { set } = site(0);
    await set(`${RELAY}.threshold_1`, '8500');
    await expect(set(`${RELAY}.source`, '1/level')).rejects.toThrow('threshold_1 of 8500 m is out of reach');
    await set(`${RELAY}.threshold_1`, '8.5');
    const { details } = await set(`${RELAY}.source`, '1/volume', false);
    expect(details).toContain('relay_1.threshold_1 keeps its number, which will mean 8.5 m3');
  });

  test('and its siblings are shown in the unit of their own sources', async () => {
    const { rig, device } = site();
    device.settings[0x800].splice(7, 2, 0, 28);
    device.settings[0x800].splice(0x6e, 2, 0, 6);
    const units = Object.fromEntries(
      (await rig.command('settings', { device: 'g1' })).map((one) => [one.name, one.unit]),
    );
    expect(units).toMatchObject({
      'module_1.relay_1.hysteresis_2': 'm',
      'module_1.relay_2.threshold_1': undefined,
      'module_1.output_1.at_100_percent': 't',
      'module_1.regulator_1.setpoint': '°C',
    });
  });
});

test.each([
  [`${RELAY}.source`, '1/level_3', 'sensor 1 (DUU2M-04-0) has no level_3'],
  [`${RELAY}.source`, '1/temperature_2', 'has no temperature_2'],
  [`${RELAY}.source`, '4/level', 'sensor 4, which is absent'],
  [`${RELAY}.source`, '2/pressure', 'only 2/hydrostatic_pressure can'],
  [`${RELAY}.source`, '1/hydrostatic_pressure', 'has no hydrostatic_pressure'],
  ['module_1.output_1.source', '3/level', 'has no level'],
  ['module_2.regulator_1.source', '4/level', 'which is absent'],
  ['archive.parameter_1', '4/level', 'which is absent'],
  ['sensor_1.temperature_source', '2/temperature_1', 'must belong to a DTM1 or DTM2, not to a DUU6'],
  ['sensor_1.density_source', '1/density', 'must belong to a DUU6, DUU6-1 or DP1'],
  ['sensor_2.temperature_source', '3/temperature_1', 'a DUU6 takes no source'],
])('%s = %s is refused with nothing written (sections 6.5.2.3 and 6.5.2.5)', async (name, text, message) => {
  const { device, set, writes } = site();
  device.settings[0][0x0a] = 1;
  await expect(set(name, text)).rejects.toThrow(message);
  expect(writes()).toEqual([]);
});

test.each(['3/temperature_1', '1/regulator_7'])('%s is refused while its module is absent', async (source) => {
  const { device, set } = site();
  device.modules = [0, undefined];
  await expect(set(`${RELAY}.source`, source)).rejects.toThrow('module 2, which is absent');
});

// The requests are worked out from tables 26, 28 and 29.
test.each([
  [`${RELAY}.source`, '2/hydrostatic_pressure', '1110081c00020400000105'],
  ['sensor_1.temperature_source', '3/temperature_1', '1110042f00020400010006'],
  ['sensor_1.density_source', '2/density', '111004310002040000011b'],
])('%s = %s is written, and shown so', async (name, text, request) => {
  const { rig, set, writes } = site();
  await set(name, text);
  expect([writes(), (await settingsOf(rig, 'g1'))[name]]).toEqual([[request], text]);
});

test('a thermometer that a person binds counts from the next poll', async () => {
  const { rig, device, set } = site();
  device.sensors[1].ignoresOwnThermometer = true;
  expect(readingOf(await rig.poll(), 'temperature')).toMatchObject({ value: 25, quality: 'uncertain' });
  await set('sensor_1.temperature_source', '3/temperature_1');
  expect(readingOf(await rig.poll(), 'temperature')).toMatchObject({ value: 4, quality: 'good' });
});

test.each([
  [`${RELAY}.mode`, 'manual', 'stops following 1/level'],
  [`${RELAY}.source`, 'none', 'no measurement moves it'],
  [`${RELAY}.source`, '3/temperature_1', 'comes from the other module'],
  [`${RELAY}.at_100_percent`, '8500', 'out of reach'],
  ['sensor_1.temperature_source', 'none', 'product_temperature of 25 °C is used'],
  ['sensor_1.mounting_base', '11', 'relays and alarms'],
])('the preview of %s = %s says what follows', async (name, text, words) => {
  expect((await site().set(name, text, false)).details).toContainEqual(expect.stringContaining(words));
});

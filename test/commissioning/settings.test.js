import { describe, expect, test } from 'vitest';
import { amended } from '../../collector/drivers/settings.ts';
import { PiuSimulator } from '../../simulator/instruments/piu.ts';
import { ShchSimulator } from '../../simulator/instruments/shch.ts';
import { UvpSimulator } from '../../simulator/instruments/uvp-02.ts';
import { temporaryFolder } from '../support/files.js';
import { gammaRig, HOUR, kontaktRig, settingsOf, strunaRig, tap } from '../support/instruments.js';
import { ManualDevice } from '../support/manual-device.js';
import { GAMMA, PIU, STRUNA } from '../support/manual-frames.js';
import { once, Rig } from '../support/rig.js';
import { radar, radarConfig, tank, valuesOf } from '../support/tanks.js';

const piuRig = (more) => ({
  rig: new Rig({
    instruments: { 1: new PiuSimulator(() => 4500), ...more },
    devices: [{ id: 'p1', driver: 'piu', address: 1 }],
  }),
});
const shchRig = () => ({
  rig: new Rig({
    instruments: { 16: new ShchSimulator(() => 1, 'A') },
    devices: [{ id: 'm1', driver: 'shch', address: 16 }],
  }),
});
const RIGS = { g1: gammaRig, u1: kontaktRig, s1: strunaRig, p1: piuRig, m1: shchRig };

const set = (rig, device, name, text, write = true) => rig.command('set', { device, name, text, write });
const isWrite = (request) => ['05', '06', '0f', '10', '25', 'a4'].includes(request.slice(2, 4));

describe("the manuals' frames", () => {
  test('STRUNA+ sections 10.6 and 11.6 give the outputs and inputs', async () => {
    const wire = new ManualDevice([STRUNA.outputs1, STRUNA.outputs2, STRUNA.inputs1, STRUNA.inputs2]);
    const values = valuesOf(await strunaRig({ wire, config: { outputs: [1, 2], inputs: [1, 2] } }).rig.poll());
    expect(Object.keys(values).filter((quantity) => values[quantity] === 1)).toEqual([
      'relay_1',
      'relay_8',
      'relay_9',
      'input_1',
      'input_8',
      'input_9',
    ]);
    expect([Object.keys(values).length, wire.unasked]).toEqual([32, []]);
  });

  test('STRUNA+ section 12, and examples 29 to 31', async () => {
    const frames = [
      STRUNA.levelLimits,
      STRUNA.waterLimits,
      STRUNA.productName,
      STRUNA.example29,
      STRUNA.example30,
      STRUNA.example31,
    ];
    const wire = new ManualDevice(frames, { 4: { 0x400: '0000 EBFB 0F00', 0x424: '30E230300032 0161FFFF0000' } });
    const { rig } = strunaRig({ wire });
    const expected = {
      level_min: 150,
      level_max: 5000,
      water_level_min: 0,
      water_level_max: 300,
      product_name: 'ТП112',
    };
    const identity = { serial_number: 'в0002', product: 'AI-80', firmware: 97, offset: -1 };
    const onChannel = Object.fromEntries(
      Object.entries({ ...expected, ...identity }).map(([name, value]) => [`channel_1.${name}`, value]),
    );
    expect(await settingsOf(rig, 's1')).toMatchObject({ ...onChannel, link_test: 'passed' });
    await set(rig, 's1', 'keyboard', 'locked');
    await set(rig, 's1', 'keyboard', 'unlocked');
    expect(wire.unasked).toEqual([]);
  });

  test('GAMMA-8MA 6.3.2, 6.3.4, 6.3.5 and 6.3.8', async () => {
    const atAddress18 = new ManualDevice([GAMMA.setting, GAMMA.writeSetting], { 4: { 0x100: '0010' } });
    const { rig } = gammaRig({ wire: atAddress18, config: { address: 18 } });
    // The printed device goes on showing 4 m, so the write is sent as printed, and then found not to have held.
    await expect(set(rig, 'g1', 'sensor_1.mounting_base', '6')).rejects.toThrow('the device is as it was');
    // The printed read is part of a longer one.
    expect([rig.kept[0].text, atAddress18.unasked]).toEqual([
      'asked to change sensor_1.mounting_base from 4 to 6 m',
      [GAMMA.setting[0]],
    ]);

    const atAddress17 = new ManualDevice([GAMMA.status, GAMMA.writeRelay, GAMMA.relays]);
    const other = gammaRig({ wire: atAddress17 }).rig;
    expect(await settingsOf(other, 'g1')).toMatchObject({ self_test: '1Fh', 'module_1.relays': '0100' });
    await set(other, 'g1', 'module_1.relay_2.state', 'on');
    expect(atAddress17.unasked).toEqual([]);
  });

  test('PIU, after table 12', async () => {
    const rig = new Rig({ wire: new ManualDevice([PIU.readBack]), devices: [{ id: 'p1', driver: 'piu', address: 1 }] });
    expect(await settingsOf(rig, 'p1')).toMatchObject({ address: 1, display_period: 0x19, averaged_points: 4 });
  });
});

test.each([
  [
    'g1',
    {
      firmware: '01.02',
      firmware_date: '2011-10-20',
      gravity: 9.81,
      'archive.period': 3600,
      'sensor_1.type': 'DUU6-1',
      'sensor_2.type': 'none',
    },
  ],
  [
    'u1',
    {
      type: 10,
      serial_number: 1234,
      'gauge.serial_number': 4321,
      'gauge.hmax': 12_000,
      tank_number: 7,
      clock: '2026-12-20 11:00:00',
      'output_2.range': '4-20mA',
    },
  ],
  ['s1', { 'channel_1.serial_number': 'A0001', 'channel_1.density_correction_1': -0.25 }],
  ['p1', { hmax: 10, display: 'm', 'calibration_2.current': 20_000 }],
  ['m1', { name: 'Shch72P', firmware: '1.07', 'port_1.baud': '9600', unit: 'A', range_high: 200, return_zone: 0.5 }],
])('%s shows its settings by name, each once, and by reads alone', async (device, expected) => {
  const { rig } = RIGS[device]();
  const requests = tap(rig);
  const settings = await rig.command('settings', { device });
  expect(Object.fromEntries(settings.map(({ name, value }) => [name, value]))).toMatchObject(expected);
  expect([new Set(settings.map(({ name }) => name)).size, requests.filter(isWrite)]).toEqual([settings.length, []]);
});

test('UVP-02 over Modbus shows what its map has, and points to Kontakt-1 for the rest', async () => {
  const instruments = { 1: new UvpSimulator('bars-351m-temp', tank(1000)), 2: radar(1) };
  const rig = new Rig({ instruments, devices: [radarConfig(1, { firmware: 'bars-351m-temp' }), radarConfig(2)] });
  expect(await settingsOf(rig, 'u1')).toMatchObject({ thermometer_spacing: 500, thermometers: 3 });
  await expect(settingsOf(rig, 'u2')).rejects.toThrow('protocol: kontakt-1');
});

// The requests are worked out from the manuals' tables, not from the drivers.
test.each([
  ['g1', 'sensor_1.standard_density', '750', '1110042b000204443b8000'],
  ['g1', 'module_2.relay_3.threshold_1', '2', '1110093a00020440000000'],
  ['g1', 'module_1.regulator_6.setpoint', '-2', '111008d0000204c0000000'],
  ['g1', 'module_2.output_1.source', '1/regulator_8', '1110090700020400010048'],
  ['u1', 'tank_number', '999', '01a405000303e7'],
  ['u1', 'display.level_unit', '%', '01a40500040001'],
  ['u1', 'output_2.range', '0-20mA', '01a404020800'],
  ['u1', 'relay_3.off', '2', '01a40c0309000000004000000000'],
  ['u1', 'archive.period', '240', '01a405000b00f0'],
  ['p1', 'display_period', '25', '010600000119'],
  ['p1', 'high_setpoint', '2.5', '0110001a00020400004020'],
  ['m1', 'relay_2.mode', 'hysteresis', '101010150001020003'],
  ['m1', 'unit', 'кПа', '10100a0e000306cfea00e00000'],
])('%s: %s = %s writes only that, and only when told to', async (device, name, text, request) => {
  const { rig } = RIGS[device]();
  const before = await settingsOf(rig, device);
  const requests = tap(rig);
  expect(await set(rig, device, name, text, false)).toMatchObject({
    written: false,
    change: expect.stringMatching(`from ${before[name]}( \\S+)? to ${text}`),
  });
  expect([requests.filter(isWrite), rig.kept]).toEqual([[], []]);
  await set(rig, device, name, text);
  expect(requests.filter(isWrite)).toEqual([request]);
  const after = await settingsOf(rig, device);
  expect({ ...after, clock: before.clock }).toEqual({ ...before, [name]: expect.toBeOneOf([text, Number(text)]) });
  expect(rig.kept).toMatchObject([
    { kind: 'write', who: 'tester', device },
    { who: 'tester', text: expect.stringMatching(`^changed ${name} from`) },
  ]);
});

test.each([
  ['u1', 'tank_number', '1000', 'tank_number: expected a whole number from 0 to 999'],
  ['u1', 'tank_numbr', '1', 'did you mean "tank_number"?'],
  ['u1', 'serial_number', '1', 'can only be read'],
  ['u1', 'address', '255', 'from 0 to 254'],
  ['u1', 'clock', '2026-02-30 08:00:00', 'expected "now" or a time'],
  ['g1', 'sensor_1.water_content', '101', 'from 0 to 100'],
  ['g1', 'sensor_1.product', 'gasolin', 'did you mean "gasoline"?'],
  ['g1', 'page', '1', 'only page 0'],
  ['g1', 'module_1.relay_1.state', 'on', 'automatic mode'],
  ['g1', 'module_1.relays', '0010', 'relay 3 is in automatic mode'],
  ['p1', 'address', '0', 'from 1 to 247'],
  ['p1', 'calibration_1.code', '1', 'can only be read'],
  ['p1', 'hmax', '1,5', 'expected a number'],
  ['m1', 'unit', 'too long', 'at most 6'],
])('%s: %s = %s is refused with nothing written', async (device, name, text, message) => {
  const { rig } = RIGS[device]();
  const requests = tap(rig);
  await expect(set(rig, device, name, text)).rejects.toThrow(message);
  expect(requests.filter(isWrite)).toEqual([]);
});

test.each(['g1', 'u1'])("%s: the clock is set to now, in the site's zone", async (id) => {
  const { rig, device } = RIGS[id]();
  device.clock.ahead = -77 * HOUR;
  await set(rig, id, 'clock', 'now');
  expect(Math.abs(device.clock.ahead - 3 * HOUR)).toBeLessThan(2000);
});

test.each(['g1', 'u1'])('%s: the clock is set to a given time', async (id) => {
  const { rig, device } = RIGS[id]();
  await set(rig, id, 'clock', '2027-01-02 03:04:05');
  expect(Math.abs(device.clock.shows - Date.UTC(2027, 0, 2, 3, 4, 5))).toBeLessThan(5000);
});

test('two writes at once to one device take turns', async () => {
  const { rig } = gammaRig();
  const ask = (text) => rig.commissioner.set({ device: 'g1', name: 'gravity', text, write: true }, { progress() {} });
  expect((await rig.clock.finish(Promise.all([ask('9.8'), ask('9.82')]))).map(({ change }) => change)).toEqual([
    'gravity from 9.81 to 9.8 m/s2',
    'gravity from 9.8 to 9.82 m/s2',
  ]);
});

test('GAMMA-8MA relays in manual mode are switched alone or together', async () => {
  const { rig, device } = gammaRig();
  device.relays = 0b0000_0001;
  for (const relay of [1, 3]) await set(rig, 'g1', `module_2.relay_${relay}.mode`, 'manual');
  await set(rig, 'g1', 'module_2.relay_1.state', 'on');
  expect(device.relays).toBe(0b0001_0001);
  await set(rig, 'g1', 'module_2.relays', '0010');
  expect(device.relays).toBe(0b0100_0001);
});

test('UVP-02 is restarted', async () => {
  const { rig, device } = kontaktRig();
  await set(rig, 'u1', 'restart', 'now');
  expect(device.restarts).toBe(1);
});

describe('a new address', () => {
  test.each([
    ['u1', 'address', [9]],
    ['p1', 'address', [9]],
    ['m1', 'port_1.address', [16]],
    ['m1', 'port_2.address', [16]],
  ])('%s: %s is read back where the device then is', async (device, name, addresses) => {
    const { rig } = RIGS[device]();
    expect((await set(rig, device, name, '9')).written).toBe(true);
    expect(Object.keys(rig.line.devices).map(Number)).toEqual(addresses);
  });

  test('that waits for a power cycle is read back at the old one, and still refused if it is taken', async () => {
    const { rig } = shchRig();
    const meter = rig.line.devices[16];
    Object.defineProperty(meter, 'movedTo', { get: () => undefined, set() {} });
    const group = rig.bus.devices[0].instrument.settings[3];
    const { read } = group;
    group.read = async () => (await read()).map((one) => amended(one, () => ({ movesAfterPowerCycle: true })));
    rig.line.devices[5] = radar(1);
    await expect(set(rig, 'm1', 'port_1.address', '5')).rejects.toThrow('already answers at address 5');
    const requests = tap(rig);
    expect((await set(rig, 'm1', 'port_1.address', '9')).details).toContainEqual(expect.stringContaining('off and on'));
    expect(requests.slice(requests.findIndex(isWrite)).filter((request) => !request.startsWith('10'))).toEqual([]);
    expect((await set(rig, 'm1', 'port_1.address', '16')).written).toBe(true);
  });

  test('is refused if anything answers there', async () => {
    await expect(set(piuRig({ 9: radar(1) }).rig, 'p1', 'address', '9')).rejects.toThrow(
      'already answers at address 9',
    );
  });
});

describe('a write that goes wrong', () => {
  const writes = (request) => isWrite(request.toString('hex'));

  test('refused by the device, leaves it as it was, and is recorded', async () => {
    const { rig } = piuRig();
    rig.line.mishap = once({ exception: 4 }, writes);
    await expect(set(rig, 'p1', 'hmax', '6')).rejects.toThrow(
      'device failure (exception 04h); the device is as it was',
    );
    expect(rig.kept.at(-1).text).toMatch(/^did not change hmax from 10 to 6/);
  });

  test('with its reply lost, is judged by reading back', async () => {
    const { rig } = piuRig();
    rig.line.mishap = once({ lost: true }, writes);
    expect((await set(rig, 'p1', 'hmax', '6')).written).toBe(true);
  });

  test('kept as another value, is undone', async () => {
    const { rig } = piuRig();
    const piu = rig.line.devices[1];
    const write = piu.writeRegister.bind(piu);
    piu.writeRegister = (register, value) => write(register, Math.min(value, 100));
    await expect(set(rig, 'p1', 'identifier', '500')).rejects.toThrow('the device is as it was');
    expect(piu.settings[4]).toBe(0);
  });

  test('shown at first and then dropped, is not called a change', async () => {
    const { rig, device } = gammaRig();
    const old = device.settings[0].slice(0, 2);
    rig.line.mishap = (request) => {
      if (writes(request)) rig.clock.after(1900, () => device.settings[0].splice(0, 2, ...old));
    };
    await rig.run(1000);
    await expect(set(rig, 'g1', 'gravity', '9.8')).rejects.toThrow('the device is as it was');
  });

  test('to a clock that is nearly right, with no reply, is called neither done nor undone', async () => {
    const { rig } = kontaktRig();
    rig.line.mishap = once({ lost: true }, writes);
    await expect(set(rig, 'u1', 'clock', 'now')).rejects.toThrow(
      /not confirmed: .*; the device now holds 2026-12-20 11:00/,
    );
    expect(rig.kept.at(-1).text).toMatch(/^tried to change clock/);
  });

  test.each([
    ['set', { name: 'gravity', text: '9.8' }],
    [
      'setTable',
      {
        channel: 1,
        table: {
          columns: ['level_mm', 'volume_m3'],
          rows: [
            [1, 1],
            [2, 2],
          ],
        },
      },
    ],
  ])('by %s, to a GAMMA-8MA that is frozen by a USB drive, is not called undone', async (command, request) => {
    const { rig, device } = gammaRig();
    device.isUsingUsb = true;
    await expect(rig.command(command, { device: 'g1', write: true, ...request })).rejects.toThrow('may yet carry out');
  });

  test('followed by silence, says that the device must be checked', async () => {
    const { rig } = piuRig();
    rig.line.mishap = (request) => void (writes(request) && rig.line.silent.add(1));
    await expect(set(rig, 'p1', 'hmax', '6')).rejects.toThrow('cannot be read back, so check it');
  });
});

test('a setting or serial number that changes in service is recorded once, even across a restart', async () => {
  const options = { folder: temporaryFolder(), coverage: [], config: { settingsEvery: '1m' } };
  const runFor = async (rig) => {
    await rig.bus.opened;
    for (let minute = 0; minute < 3; minute++) {
      await rig.run(60_000);
      await rig.bus.devices[0].savedState.set('flushed', minute);
    }
    return rig.kept.map(({ kind, text }) => `${kind}: ${text}`);
  };
  const { rig, device } = strunaRig(options);
  expect(await runFor(rig)).toEqual([]);
  const probe = device.channels[1];
  device.channels[1] = { type: 'exception', code: 0x92 };
  expect(await runFor(rig)).toEqual([]);
  device.channels[1] = { ...probe, serialNumber: 'B7777' };
  expect(await runFor(strunaRig({ ...options, instrument: device }).rig)).toEqual([
    'changed: channel_1.serial_number changed from A0001 to B7777',
  ]);
});

test("a person's own write is not recorded again as a change in service", async () => {
  const { rig, device } = kontaktRig({ coverage: [], config: { settingsEvery: '1m' } });
  await rig.run(30_000);
  await set(rig, 'u1', 'tank_number', '8');
  device.items[11] = [0, 5];
  await rig.run(120_000);
  expect(rig.kept.filter(({ kind }) => kind === 'changed').map(({ text }) => text)).toEqual([
    'archive.period changed from 60 to 5',
  ]);
});

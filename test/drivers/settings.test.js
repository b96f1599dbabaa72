/** What `device show` and `device set` say about the settings of STRUNA+, UVP-02, PIU and the Shch meters. */
import { describe, expect, test } from 'vitest';
import { PiuSimulator } from '../../simulator/instruments/piu.ts';
import { ShchSimulator } from '../../simulator/instruments/shch.ts';
import { kontaktRig, settingsOf, strunaRig, tap } from '../support/instruments.js';
import { once, Rig } from '../support/rig.js';
import { valuesOf } from '../support/tanks.js';

function rigAround(device, config) {
  return { device, rig: new Rig({ instruments: { [config.address]: device }, devices: [config] }) };
}

const RIGS = {
  s1: strunaRig,
  u1: kontaktRig,
  p1: (more) => rigAround(new PiuSimulator(() => 5000), { id: 'p1', driver: 'piu', address: 1, ...more }),
  m1: () => rigAround(new ShchSimulator(() => 141, 'A'), { id: 'm1', driver: 'shch', address: 16 }),
};

const set = (rig, device, name, text) => rig.command('set', { device, name, text, write: true });

async function preview(rig, device, name, text) {
  const { change, details } = await rig.command('set', { device, name, text, write: false });
  return [change, ...details].join('\n');
}

describe('a part that the device will not give', () => {
  const starts = (hex) => (request) => request.toString('hex', 1).startsWith(hex);
  const PARTS = [
    ['u1', 'a504000b', 'archive.period', ['archive.period']],
    ['u1', 'a5040003', 'tank_number', ['tank_number']],
    ['u1', 'a5040004', 'display', ['display.data', 'display.level_unit']],
    ['p1', '030016', 'range', ['hmax', 'low_setpoint', 'high_setpoint']],
    ['m1', '030b00', 'name', ['name']],
    [
      's1',
      '040424',
      'channel_1.probe',
      ['serial_number', 'product', 'firmware', 'offset'].map((name) => `channel_1.${name}`),
    ],
  ];
  const MISHAPS = [
    [{ exception: 4 }, /device failure/],
    [{ lost: true }, /no reply/],
  ];

  test.each(PARTS.flatMap((part) => MISHAPS.map((mishap) => [...part, ...mishap])))(
    '%s: %s leaves out only %s, which has %j, on %j',
    async (id, request, part, lost, mishap, reason) => {
      const { rig } = RIGS[id]();
      const all = Object.keys(await settingsOf(rig, id));
      rig.line.mishap = (asked) => (starts(request)(asked) ? mishap : undefined);
      const { [`unread.${part}`]: why, ...shown } = await settingsOf(rig, id);
      expect(why).toMatch(reason);
      expect(Object.keys(shown)).toEqual(all.filter((name) => !lost.includes(name)));
    },
  );

  test('is asked for twice, so that one lost frame hides nothing', async () => {
    const { rig } = kontaktRig();
    rig.line.mishap = once({ lost: true }, starts('a504000b'));
    expect((await settingsOf(rig, 'u1'))['archive.period']).toBe(60);
  });

  test.each(Object.keys(RIGS))('%s: a dead device is still an error', async (id) => {
    const { rig } = RIGS[id]();
    rig.line.mishap = () => ({ lost: true });
    await expect(settingsOf(rig, id)).rejects.toThrow('no reply');
  });
});

test('UVP-02 is asked for its archive period as section 2.18 prints it', async () => {
  const { rig } = kontaktRig();
  const requests = tap(rig);
  expect((await settingsOf(rig, 'u1'))['archive.period']).toBe(60);
  expect(requests).toContain(Buffer.from([1, 165, 4, 0, 11, 1]).toString('hex'));
});

test.each([
  [8, { 'gauge.hmax': 12_000, 'gauge.hmin': 300 }],
  [11, { 'gauge.hmax': 12_000, 'gauge.max_level': 11_500 }],
])('UVP-02 names the heights of gauge type %i as the note under table Е.4 does', async (gaugeType, expected) => {
  const { rig, device } = kontaktRig();
  device.gaugeType = gaugeType;
  const heights = Object.entries(await settingsOf(rig, 'u1')).filter(([name]) => /^gauge\.(hm|max)/.test(name));
  expect(Object.fromEntries(heights)).toEqual(expected);
});

test.each([
  ['s1', 'keyboard', 'locked', /stops refreshing its own display/],
  ['u1', 'display.level_unit', '%', /setpoints of all four relays.*\n.*calibration table/],
  ['u1', 'display.data', 'averaged', /lag/],
  ['u1', 'relay_1.on', '8500', /to 8500 mm\n.*may switch at once$/],
  ['u1', 'relay_2.off', '100', /off \(100\) will be above on \(0\)/],
  ['u1', 'relay_4.on', '40', /TEMP-01/],
  ['u1', 'relay_1.logic', 'inverse', /changes over at once/],
  ['u1', 'output_1.range', '0-20mA', /must be set to 0-20mA too/],
  ['u1', 'archive.period', '1', /to 1 min\n.*reach back 24 h/],
  ['u1', 'clock', '2026-01-01 08:00:00', /archive keep their old times/],
  ['u1', 'restart', 'now', /starts switched off/],
  [
    'p1',
    'display',
    'cm',
    /100 times too low.*\nhmax must follow, from 10 to 1000\n.*\nhigh_setpoint must follow, from 10 to 1000/,
  ],
  ['p1', 'display', 'current', /bad until levelUnit/],
  ['p1', 'hmax', '6', /to 6 m\n.*multiplied by 0.6.*\nhigh_setpoint must follow/],
  ['p1', 'high_setpoint', '9', /to 9 m$/],
  ['m1', 'range_high', '100', /to 100 A\n.*from 0 to 100\n.*both relays/],
  ['m1', 'signal_low', '0', /calibrated again\n.*broken loop/],
  ['m1', 'unit', 'kA', /nothing is converted/],
  ['m1', 'scale', 'percent', /per cent.*\ntanks and alarms/],
  ['m1', 'input_dead_zone', '0.3', /to 0.3 %\n.*read as range_low/],
  ['m1', 'prefix_lamp', 'on', /only the front panel/],
  ['m1', 'relay_1.level', '150', /to 150 A\n.*may switch/],
  ['m1', 'relay_2.mode', 'on', /stay on, whatever/],
  ['m1', 'port_2.period', '1000', /switched off and on/],
  ['m1', 'port_1.address', '9', /switched off and on.*the address in the configuration/s],
])('%s: the preview of %s = %s shows its unit and consequences', async (id, name, text, expected) => {
  expect(await preview(RIGS[id]().rig, id, name, text)).toMatch(expected);
});

test.each([
  ['u1', 'archive.period', '241', 'from 1 to 240'],
  ['u1', 'relay_1.on', '85000', 'never reaches 85000 mm: it ends at 12000 mm'],
  ['p1', 'high_setpoint', '8500', 'from 0 to hmax, which is 10'],
  ['p1', 'low_setpoint', '-1', 'never reaches -1'],
  ['m1', 'relay_1.level', '201', 'its range is from 0 to 200 A'],
  ['m1', 'range_high', '2000', 'at most 1999.9'],
  ['m1', 'decimals', '3', 'needs a range_high below 100'],
  ['m1', 'range_low', '200', 'must differ'],
  ['m1', 'signal_low', '20', 'must be below signal_high'],
  ['m1', 'input_dead_zone', '0.25', 'a multiple of 0.1'],
  ['m1', 'display_dead_zone', '0.255', 'a multiple of 0.01'],
])('%s: %s = %s is refused', async (id, name, text, why) => {
  await expect(set(RIGS[id]().rig, id, name, text)).rejects.toThrow(why);
});

test("UVP-02's setpoints follow its level unit, and say so where it has none", async () => {
  const { rig, device } = kontaktRig();
  await set(rig, 'u1', 'display.level_unit', '%');
  expect(await preview(rig, 'u1', 'relay_1.on', '85')).toMatch(/to 85 %/);
  await expect(set(rig, 'u1', 'relay_1.on', '8500')).rejects.toThrow('it ends at 100 %');
  device.refusedItems = [4];
  expect(await preview(rig, 'u1', 'relay_1.on', '8500')).toMatch(/to 8500\n.*\n.*does not say whether/);
});

test("following the preview of PIU's display puts the level right again", async () => {
  const { rig } = RIGS.p1();
  const [, hmax] = /hmax must follow, from 10 to (\d+)/.exec(await preview(rig, 'p1', 'display', 'cm'));
  await set(rig, 'p1', 'display', 'cm');
  expect(valuesOf(await rig.poll()).level).toBe(50);
  await set(rig, 'p1', 'hmax', hmax);
  expect(valuesOf(await rig.poll()).level).toBe(5000);
});

test('a PIU whose unit is in the configuration is told to change that too', async () => {
  const { rig } = RIGS.p1({ levelUnit: 'm' });
  expect(await preview(rig, 'p1', 'display', 'cm')).toMatch(
    /100 times too high until levelUnit in the configuration is cm/,
  );
});

test('a value that the device already holds is never refused', async () => {
  const { rig } = RIGS.p1();
  await set(rig, 'p1', 'hmax', '6');
  expect(await preview(rig, 'p1', 'high_setpoint', '10')).toBe(
    'high_setpoint from 10 to 10 m\nthe device has this value already',
  );
});

test('a Shch meter takes its new address only after a power cycle', async () => {
  const { rig, device } = RIGS.m1();
  const groups = rig.bus.devices[0].instrument.settings;
  const readAddress = async () => {
    const all = [];
    for (const group of groups) all.push(...(await rig.clock.finish(group.read())));
    return all.find(({ name }) => name === 'port_1.address');
  };
  const change = (await readAddress()).change('9');
  expect(change).toMatchObject({ movesTo: 9, movesAfterPowerCycle: true });
  await rig.clock.finish(change.apply());
  expect([(await readAddress()).value, Object.keys(rig.line.devices)]).toEqual([9, ['16']]);
  device.powerCycle(rig.line.devices);
  expect(Object.keys(rig.line.devices)).toEqual(['9']);
});

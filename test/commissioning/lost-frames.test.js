import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PiuSimulator } from '../../simulator/instruments/piu.ts';
import { ShchSimulator } from '../../simulator/instruments/shch.ts';
import { floatAt, put } from '../support/gamma.js';
import { gammaRig, HOUR, kontaktRig, strunaRig } from '../support/instruments.js';
import { spoilFrames } from '../support/lossy-line.js';
import { Rig } from '../support/rig.js';
import { radar, range } from '../support/tanks.js';

function meterRig(driver, address, device, others) {
  return {
    device,
    rig: new Rig({ instruments: { [address]: device, ...others }, devices: [{ id: 'd1', driver, address }] }),
  };
}
const piu = (others) => meterRig('piu', 1, new PiuSimulator(() => 4500), others);
const shch = () => meterRig('shch', 16, new ShchSimulator(() => 1, 'A'));

/** As slow as its manual allows, with a relay in manual mode and a table that no rows can express. */
function gamma() {
  const site = gammaRig({ config: { channels: [1] } });
  Object.assign(site.device, { writeTakes: 2000, switchTakes: 2000 });
  site.device.settings[0x800][0xda] = 0;
  put(site.device, 0x2000, 0, 0, 0, 100, 200, 300);
  put(site.device, 0x3800, 0, 0, 1, 2, 3, 4);
  return site;
}

const having = (makeSite, prepare) => () => {
  const site = makeSite();
  prepare(site.device);
  return site;
};
const slowBy = (seconds) => (device) => {
  device.clock.ahead -= 1000 * seconds;
};
/** It is written in whole seconds, and may land two later. */
const clockOf = ({ device }) => (Math.abs(device.clock.ahead - 3 * HOUR) <= 4000 ? 'right' : device.clock.ahead);
const addressesOf = ({ rig }) => Object.keys(rig.line.devices).join();
const table = (columns, count) => ({
  channel: 1,
  table: { columns, rows: range(count).map((row) => [10 * row, row]) },
});
const cellsOf = (device, base, count) => range(count).map((row) => floatAt(device, base + 2 * (row - 1)));
const floatsIn = (bytes) => range(bytes.length / 4).map((row) => Buffer.from(bytes).readFloatBE(4 * (row - 1)));

/** The site; the setting and its text, or a table; what the simulator holds; and what it should hold afterwards. */
const WRITES = {
  'GAMMA-8MA setting': [gamma, ['gravity', '9.75'], ({ device }) => floatAt(device, 0), 9.75],
  'GAMMA-8MA pointer': [
    gamma,
    ['module_1.relay_2.source', '1/level'],
    ({ device }) => device.readHolding(0x830, 2),
    [0, 1],
  ],
  'GAMMA-8MA clock': [having(gamma, slowBy(12)), ['clock', 'now'], clockOf, 'right'],
  'GAMMA-8MA page': [
    having(gamma, (device) => Object.assign(device, { page: 3 })),
    ['page', '0'],
    ({ device }) => device.page,
    0,
  ],
  'GAMMA-8MA relay': [gamma, ['module_1.relay_1.state', 'on'], ({ device }) => device.relays, 1],
  'GAMMA-8MA relays': [gamma, ['module_1.relays', '1000'], ({ device }) => device.relays, 1],
  'GAMMA-8MA table': [
    gamma,
    table(['level_mm', 'volume_m3'], 4),
    ({ device }) => [0x2000, 0x3800].map((base) => cellsOf(device, base, 6)),
    Array(2).fill([1, 2, 3, 4, 4, 0]),
  ],
  'UVP-02 setting': [kontaktRig, ['tank_number', '9'], ({ device }) => device.items[3], [0, 9]],
  'UVP-02 relay': [kontaktRig, ['relay_1.on', '2'], ({ device }) => device.items[9].slice(0, 4), [0x40, 0, 0, 0]],
  'UVP-02 clock': [having(kontaktRig, slowBy(12)), ['clock', 'now'], clockOf, 'right'],
  'UVP-02 address': [kontaktRig, ['address', '9'], addressesOf, '9'],
  'UVP-02 restart': [kontaktRig, ['restart', 'now'], ({ device }) => device.restarts, 1],
  'UVP-02 table': [
    kontaktRig,
    table(['level', 'volume'], 3),
    ({ device }) => [1, 2].map((column) => floatsIn(device.columns[column])),
    [
      [10, 20, 30],
      [1, 2, 3],
    ],
  ],
  'STRUNA+ keyboard': [strunaRig, ['keyboard', 'locked'], ({ device }) => device.keyboardLocked, true],
  'PIU register': [piu, ['identifier', '7'], ({ device }) => device.settings[4], 7],
  'PIU float': [piu, ['high_setpoint', '2'], ({ device }) => device.settings.slice(26), [0, 0x4000]],
  'PIU address': [piu, ['address', '9'], addressesOf, '9'],
  'Shch setting': [shch, ['display_period', '300'], ({ device }) => device.settings[0x1008], [300]],
  'Shch address': [shch, ['port_1.address', '9'], ({ device }) => device.settings[0x800][0], 9],
};

/** Makes the write with these frames spoilt, and checks what is said against what the device holds, then and later. */
async function attempt([makeSite, request, stateOf, wanted], faults) {
  const site = makeSite();
  const { rig } = site;
  const look = () => structuredClone(stateOf(site));
  const before = look();
  const line = spoilFrames(rig, faults);
  const [command, asked] = Array.isArray(request)
    ? ['set', { name: request[0], text: request[1] }]
    : ['setTable', request];
  const said = await rig.command(command, { device: rig.bus.devices[0].config.id, ...asked, write: true }).then(
    () => 'changed',
    (error) => error.message,
  );
  const atOnce = look();
  await rig.clock.advance(10_000);
  const recorded = rig.kept.at(-1)?.text ?? 'nothing';
  const context = `${JSON.stringify(faults)}: ${said}`;
  if (said === 'changed') {
    expect([atOnce, look(), recorded], context).toEqual([wanted, wanted, expect.stringMatching(/^changed/)]);
  } else if (recorded === 'nothing' || recorded.startsWith('did not change') || said.includes('as it was')) {
    expect([atOnce, look()], context).toEqual([before, before]);
  } else if (said.includes('neither')) {
    expect([before, wanted], context).not.toContainEqual(look());
  } else {
    expect(said, context).toContain('check');
  }
  return { said, steps: line.requests, isOpen: said.includes('check') || said.includes('neither') };
}

const SEED = Number(process.env.SEED ?? 12);
const isWrite = (request) => [5, 6, 15, 16, 37, 164].includes(request[1]);
const FAULTS = ['request lost', 'request damaged', 'request late', 'reply lost', 'reply damaged'];

test.each(Object.entries(WRITES))('%s: the message is true, whichever frame is spoilt', async (name, write) => {
  const clean = await attempt(write, {});
  expect(clean.said).toBe('changed');
  const firstWrite = clean.steps.findIndex(isWrite);
  for (const [step, request] of clean.steps.entries()) {
    // While a write is landing, one read is made many times over.
    if (step > 1 && clean.steps.slice(step - 2, step).every((earlier) => earlier.equals(request))) continue;
    // The checks and the reading back are many steps, and take the faults in turn unless the search is widened.
    const isNearWrite = step >= firstWrite && clean.steps.slice(step - 1, step + 1).some(isWrite);
    for (const fault of isNearWrite || process.env.RUNS ? FAULTS : [FAULTS[(step + SEED) % FAULTS.length]]) {
      const { said, isOpen } = await attempt(write, { [step]: fault });
      // One frame leaves a doubt only where there is nothing to read back.
      if (!/restart|keyboard/.test(name)) expect(isOpen, `${fault} at ${step}: ${said}`).toBe(false);
    }
  }
});

test('and whichever several are, up to a line that dies', async () => {
  const burst = fc.tuple(fc.nat(12), fc.constantFrom(1, 1, 2, 3, 8, 60), fc.constantFrom(...FAULTS));
  const bursts = fc.array(burst, { minLength: 1, maxLength: 4 });
  const firstWrites = new Map();
  const property = fc.asyncProperty(fc.constantFrom(...Object.keys(WRITES)), bursts, async (name, script) => {
    if (!firstWrites.has(name)) {
      const { steps } = await attempt(WRITES[name], {});
      firstWrites.set(name, steps.findIndex(isWrite));
    }
    let step = firstWrites.get(name);
    const faults = script.flatMap(([gap, length, fault]) => {
      step += gap % 4 === 0 ? 0 : gap;
      return range(length).map(() => [step++, fault]);
    });
    await attempt(WRITES[name], Object.fromEntries(faults));
  });
  await fc.assert(property, {
    seed: SEED,
    numRuns: Number(process.env.RUNS ?? 80),
    endOnFailure: true,
  });
});

test('an address that is taken is refused, whichever frame is lost', async () => {
  for (const step of range(6)) {
    const { rig } = piu({ 9: radar(1) });
    spoilFrames(rig, { [step - 1]: 'request lost' });
    await expect(rig.command('set', { device: 'd1', name: 'address', text: '9', write: true })).rejects.toThrow();
    expect([Object.keys(rig.line.devices), rig.kept]).toEqual([['1', '9'], []]);
  }
});

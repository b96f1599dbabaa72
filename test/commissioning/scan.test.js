import { expect, test } from 'vitest';
import { GammaSimulator } from '../../simulator/instruments/gamma-8ma.ts';
import { zeros } from '../../simulator/instruments/instrument.ts';
import { PiuSimulator } from '../../simulator/instruments/piu.ts';
import { ShchSimulator } from '../../simulator/instruments/shch.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { UvpSimulator } from '../../simulator/instruments/uvp-02.ts';
import { kontaktRig, tap } from '../support/instruments.js';
import { Rig } from '../support/rig.js';
import { probe, radar, radarConfig, range, tank } from '../support/tanks.js';

test('finds and names the five instruments by reads alone, and says unknown for anything else', async () => {
  const answering = (word) => (_start, count) => zeros(count).fill(word);
  const instruments = {
    1: radar(5000),
    2: new UvpSimulator('bars-351m-temp', tank(5000)),
    3: new PiuSimulator(() => 100, 3),
    4: new ShchSimulator(() => 141, 'A', 4),
    5: new GammaSimulator({}),
    6: new StrunaSimulator({ 1: probe(1000) }),
    7: new StrunaSimulator({}, '1.0'),
    10: { readHolding: answering(0), readInput: answering(0) },
    11: { readHolding: answering(1), readInput: answering(5) },
    12: { readInput: answering(0x459c) },
    13: {},
  };
  const rig = new Rig({ instruments, devices: [radarConfig(1)] });
  const requests = tap(rig);
  expect(await rig.command('scan', { addresses: range(15) })).toEqual([
    { address: 1, driver: 'uvp-02', keys: { firmware: 'unknown' } },
    { address: 2, driver: 'uvp-02', keys: { firmware: 'bars-351m-temp' } },
    { address: 3, driver: 'piu', keys: {} },
    { address: 4, driver: 'shch', keys: {} },
    { address: 5, driver: 'gamma-8ma', keys: {} },
    { address: 6, driver: 'struna-plus', keys: {} },
    { address: 7, driver: 'struna-plus', keys: {} },
    ...[10, 11, 12, 13].map((address) => ({ address })),
  ]);
  expect(new Set(requests.map((request) => request.slice(2, 4)))).toEqual(new Set(['03', '04']));
  expect(requests.filter((request) => request.startsWith('08'))).toHaveLength(1);
});

test('finds a UVP-02 under Kontakt-1', async () => {
  expect(await kontaktRig().rig.command('scan', { addresses: [0, 1, 2] })).toEqual([
    { address: 1, driver: 'uvp-02', keys: { protocol: 'kontakt-1' } },
  ]);
});

test('a port that cannot be opened is an error, not an empty line', async () => {
  const rig = Object.assign(new Rig({ devices: [radarConfig(1)] }), { unplugged: true });
  await expect(rig.command('scan', { addresses: [1] })).rejects.toThrow('does not exist');
});

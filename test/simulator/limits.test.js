import { expect, test } from 'vitest';
import { hex, withCrc } from '../../collector/line/frame.ts';
import { GammaSimulator } from '../../simulator/instruments/gamma-8ma.ts';
import { PiuSimulator } from '../../simulator/instruments/piu.ts';
import { ShchSimulator } from '../../simulator/instruments/shch.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { GAMMA, SHCH, STRUNA } from '../support/manual-frames.js';
import { Rig } from '../support/rig.js';
import { bytes, probe, radar, radarConfig, range, strunaConfig, tank } from '../support/tanks.js';
import { VirtualClock } from '../support/virtual-clock.js';

async function ask(instrument, request) {
  const clock = new VirtualClock();
  const line = new SimulatedLine({ [request[0]]: instrument }, { baud: 19_200, turnaround: 5, clock });
  const reply = await clock.finish(new Promise((resolve) => line.attach(resolve)(request)));
  return { reply: hex(reply), elapsed: clock.now() };
}

const struna = (channel) => new StrunaSimulator({ 1: channel });
const meter = () => Object.assign(new ShchSimulator(() => 141, 'A'), { status: 0xc0 });
const refusal = (request, code) =>
  [request, `${request.slice(0, 2)} 8${request[4]} ${code}`].map((frame) => hex(withCrc(bytes(frame))));

test.each([
  ['STRUNA+ example 8', struna(undefined), STRUNA.example8],
  ['STRUNA+ example 10', struna(probe(1000)), STRUNA.example10],
  ['STRUNA+ example 11', struna(probe(1000)), STRUNA.example11],
  ['STRUNA+ example 18', struna(probe(1000)), STRUNA.example18],
  ['STRUNA+ example 26', struna({ type: 'pressure', values: () => [1] }), STRUNA.example26],
  ['STRUNA+ example 28', struna({ type: 'gas', values: () => [1] }), STRUNA.example28],
  ['STRUNA+ cells in threes', struna(probe(1000)), refusal('50 04 0003 0002', '03')],
  ['GAMMA-8MA 6.3.3', new GammaSimulator({ 1: { contents: tank(3000) } }), GAMMA.level],
  ['GAMMA-8MA 6.4', new GammaSimulator({}), GAMMA.overrun],
  ['GAMMA-8MA whole sensor block', new GammaSimulator({}), refusal('11 04 0100 007F', '03')],
  ['GAMMA-8MA fewer than eight relays', new GammaSimulator({}), refusal('11 01 0000 0004', '03')],
  ['UVP-02 holding registers', radar(1), refusal('01 03 0000 0001', '01')],
  ['UVP-02 past register 999', radar(1), refusal('01 04 03E7 0002', '02')],
  ['PIU input registers', new PiuSimulator(() => 1), refusal('01 04 0000 0001', '01')],
  ['Shch float', meter(), SHCH.float],
  ['Shch relays', meter(), SHCH.bothRelays],
  ['Shch hole at 0804h', meter(), refusal('10 03 0800 0006', '02')],
])('answers as the manual says: %s', async (_, instrument, [request, reply]) => {
  expect((await ask(instrument, bytes(request))).reply).toBe(reply);
});

test('takes the time of the wire: both frames, a silence and the turnaround', async () => {
  const { elapsed } = await ask(struna(probe(1000)), bytes(STRUNA.example9[0]));
  expect(elapsed).toBeCloseTo(((8 + 3.5 + 89) * 11) / 19.2 + 5);
});

test('counts a silence that is cut short', async () => {
  const clock = new VirtualClock();
  const line = new SimulatedLine({ 16: meter() }, { baud: 9600, clock });
  const send = line.attach(() => line.stats.requests < 2 && send(bytes(SHCH.float[0])));
  send(bytes(SHCH.float[0]));
  await clock.advance(100);
  expect(line.stats).toMatchObject({ requests: 2, shortSilences: 1 });
});

test('no driver reads across a hole or past a limit', async () => {
  const instruments = {
    80: struna(probe(1000, { thermometers: range(21), densitometers: range(5), gas: 1 })),
    17: new GammaSimulator({ 1: { contents: tank(1000) } }),
    1: radar(1000),
    2: new PiuSimulator(() => 1000),
    16: meter(),
  };
  const devices = [
    strunaConfig({ channels: [1] }),
    { id: 'g1', driver: 'gamma-8ma', address: 17 },
    radarConfig(1),
    { id: 'p1', driver: 'piu', address: 2 },
    { id: 'm1', driver: 'shch', address: 16 },
  ];
  const rig = new Rig({ instruments, devices });
  expect(new Set((await rig.survey()).map(({ device }) => device)).size).toBe(5);
  expect(devices.map(({ address }) => rig.bus.line.counts(address).exceptions)).toEqual([0, 0, 0, 0, 0]);
});

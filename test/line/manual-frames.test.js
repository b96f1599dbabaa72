/** The printed exchanges that no live poll makes in just that form, sent through the client that the drivers use. */
import { expect, test } from 'vitest';
import { hex } from '../../collector/line/frame.ts';
import { ModbusDevice } from '../../collector/line/modbus-device.ts';
import { TcpFraming } from '../../collector/line/tcp-framing.ts';
import { ManualDevice } from '../support/manual-device.js';
import { GAMMA, PIU, SHCH, STRUNA } from '../support/manual-frames.js';
import { Rig } from '../support/rig.js';
import { bytes, radarConfig, range } from '../support/tanks.js';

const fences = [
  { table: 'input', start: 900, count: 7 },
  { table: 'input', start: 900, count: 8 },
];
const holding = (start, count, decode) => async (device) => decode(await device.readHolding(start, count));
const input = (start, count, decode) => async (device) => decode(await device.readInput(start, count));

test.each([
  ['STRUNA+ 10.6', STRUNA.outputs1Repeated, input(0x190, 8, (data) => data.word(7)), 0x81],
  ['STRUNA+ 11.6', STRUNA.inputs1Repeated, input(0x198, 8, (data) => data.word(7)), 0x81],
  ['STRUNA+ А.4.2', STRUNA.fileRecord, async (device) => [...(await device.readFileRecord(1, 5, 16))], range(32)],
  ['GAMMA-8MA 6.3.6', GAMMA.loopBack, (device) => device.loopBack(0xfac4), undefined],
  ['GAMMA-8MA 6.3.7', GAMMA.writeRelays, (device) => device.writeCoils(0, 8, 0x91), undefined],
  ['PIU tables 9 and 10', PIU.tables9and10, (device) => device.writeRegister(0, 0x0100), undefined],
  ['PIU tables 11 and 12', PIU.tables11and12, (device) => device.writeRegisters(0, bytes('0119 0405 0204')), undefined],
  ['STRUNA+ 9.3.1', STRUNA.section931read, input(3, 3, (data) => data.float(0, 'low-first').toFixed(2)), '634.55'],
  ['STRUNA+ 9.3.2', STRUNA.section932, input(0x603, 3, (data) => data.float(0, 'low-first').toFixed(2)), '634.55'],
  ['GAMMA-8MA 6.3.2', GAMMA.setting, holding(0x404, 2, (data) => data.float(0, 'high-first')), 4],
  ['GAMMA-8MA 6.3.3', GAMMA.level, input(0x113, 2, (data) => data.float(0, 'high-first')), 3],
  [
    'GAMMA-8MA 6.4',
    GAMMA.overrun,
    (device) => device.readInput(0x0f, 4).catch((error) => error.message),
    'illegal data value (exception 03h)',
  ],
  ['PIU tables 7 and 8', PIU.tables7and8, holding(11, 2, (data) => [data.word(0), data.word(1)]), [0, 0xd20f]],
  [
    'PIU after table 12',
    PIU.readBack,
    holding(0, 3, (data) => [0, 1, 2].map((at) => data.word(at))),
    [0x119, 0x405, 0x204],
  ],
  ['Shch float', SHCH.float, holding(0, 2, (data) => data.float(0, 'low-first')), 141],
  ['Shch text', SHCH.text, holding(7, 4, (data) => data.text(0, 4, 'swapped')), '2.135'],
  ['Shch integer', SHCH.integer, holding(4, 1, (data) => data.signed(0)), 2135],
  ['Shch divisor', SHCH.divisor, holding(11, 1, (data) => data.word(0)), 1000],
  ['Shch second relay', SHCH.secondRelay, (device) => device.readCoils(1, 1), [true]],
  ['Shch both relays', SHCH.bothRelays, (device) => device.readCoils(0, 2), [true, true]],
])('%s', async (_, exchange, ask, expected) => {
  const wire = new ManualDevice([exchange]);
  const rig = new Rig({ wire, devices: [radarConfig(1)] });
  expect(await rig.clock.finish(ask(new ModbusDevice(rig.bus.line, bytes(exchange[0])[0], { fences })))).toEqual(
    expected,
  );
  expect(wire.unasked).toEqual([]);
});

test('GAMMA-8MA 6.3.1 over Modbus TCP', () => {
  const framing = new TcpFraming();
  const [request, reply] = GAMMA.relays.map(bytes);
  for (let transaction = 1; transaction < 0x8d; transaction++) framing.wrap(request);
  expect(hex(framing.wrap(request))).toBe(GAMMA.relaysOverTcp[0]);
  expect(framing.feed(bytes(GAMMA.relaysOverTcp[1]))).toEqual([{ kind: 'reply', frame: reply }]);
});

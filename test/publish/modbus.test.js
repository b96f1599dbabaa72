import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Registers } from '../../collector/publish/modbus/registers.ts';
import { replyTo } from '../../collector/publish/modbus/requests.ts';
import { Snapshot } from '../../collector/publish/snapshot.ts';
import { DEBIAN_PYTHON } from '../../scripts/debian-tools.js';
import { freePort, lacks, until } from '../support/processes.js';
import { mbpoll, PublishedDepot, run, TANKS } from '../support/publishing.js';
import { bytes } from '../support/tanks.js';

const [CALM, ALARM, UNWATCHED] = [1, 2, 3];
const [HH, H, NOT_WATCHED] = [1, 2, 0x8000];
const hex = (number) => number.toString(16).padStart(4, '0');
const readOf = (first, count, id = 1) => bytes(`${hex(id)} 0000 0006 01 04 ${hex(first)} ${hex(count)}`);

/** A plain client, written from the Modbus specification. */
async function client(port, localAddress) {
  const socket = connect({ host: '127.0.0.1', port, localAddress, noDelay: true }).on('error', () => {});
  onTestFinished(() => socket.destroy());
  const closed = new Promise((resolve) => socket.on('close', () => resolve(true)));
  let received = Buffer.alloc(0);
  socket.on('data', (more) => {
    received = Buffer.concat([received, more]);
  });
  await once(socket, 'connect');
  async function reply() {
    while (received.length < 6 || received.length < 6 + received.readUInt16BE(4)) await once(socket, 'data');
    const frame = received.subarray(0, 6 + received.readUInt16BE(4));
    received = received.subarray(frame.length);
    return frame;
  }
  const ask = (frame) => {
    socket.write(frame);
    return reply();
  };
  async function block(number) {
    const data = (await ask(readOf(100 * number, 100))).subarray(9);
    const [float, word] = [(at) => data.readFloatBE(2 * at), (at) => data.readUInt16BE(2 * at)];
    const [heartbeat, condition, state, active, unacknowledged, clear] = [90, 91, 92, 93, 94, 95].map(word);
    return {
      float,
      word,
      level: float(0),
      quality: word(60),
      heartbeat,
      condition,
      state,
      active,
      unacknowledged,
      clear,
    };
  }
  return { socket, closed, reply, ask, block, unread: () => received.length };
}

async function served(more, site) {
  const port = await freePort();
  const modbus = { listen: `127.0.0.1:${port}`, ...more };
  const depot = new PublishedDepot({ modbus }, site);
  await depot.isSound('modbus');
  return { depot, port, modbus, plc: await client(port) };
}

const FULL = { level: 5000.5, water_level: 0, temperature: -12.25, density: 840 };

test.skipIf(lacks('mbpoll'))(
  'mbpoll reads the figures as floats, high word first, and the words beside them',
  async () => {
    const { depot, port } = await served();
    depot.poll('s1', FULL);
    expect(await mbpoll(port, '3:float', 100, 5)).toEqual(['5000.5', '0', '-12.25', '840', '500.05']);
    expect(await mbpoll(port, '3:hex', 100, 2)).toEqual(['0x459C', '0x4400']);
    expect(await mbpoll(port, '3:float', 200)).toEqual(['nan']);
    expect(await mbpoll(port, '3', 191)).toEqual(['1']);
    await expect(mbpoll(port, '3', 300)).rejects.toThrow('Illegal data address');
  },
);

test.skipIf(lacks('pymodbus'))('pymodbus reads a tank under any unit, and has every write refused', async () => {
  const { depot, port } = await served();
  depot.poll('s1', FULL);
  const script = `
import json, struct
from pymodbus.client import ModbusTcpClient
plc = ModbusTcpClient('127.0.0.1', port=${port}, timeout=30)
writes = [plc.write_coil(100, True), plc.write_coils(100, [True]), plc.write_register(100, 1),
  plc.write_registers(100, [1, 2]), plc.mask_write_register(address=100, and_mask=0, or_mask=0),
  plc.readwrite_registers(read_address=100, read_count=1, write_address=100, write_registers=[1])]
level = lambda unit: struct.unpack('>f', struct.pack('>HH', *plc.read_input_registers(100, 2, slave=unit).registers))[0]
print(json.dumps([[reply.exception_code for reply in writes], [level(unit) for unit in (0, 1, 255)]]))`;
  const { stdout } = await run(DEBIAN_PYTHON, ['-c', script]);
  expect(JSON.parse(stdout)).toEqual([Array(6).fill(1), Array(3).fill(5000.5)]);
});

test('a tank is calm only while it is watched, and a bad or stale figure is NaN', async () => {
  const { depot, plc } = await served();
  const blind = { level: Number.NaN, condition: UNWATCHED, clear: 0 };
  expect(await plc.block(1)).toMatchObject({ ...blind, quality: 0, active: NOT_WATCHED });
  depot.poll('s1', FULL);
  expect(await plc.block(1)).toMatchObject({ level: 5000.5, quality: 1, condition: CALM, active: 0, clear: HH | H });
  depot.wait(5000).poll('s1', { ...FULL, level: null });
  expect(await plc.block(1)).toMatchObject({ ...blind, quality: 3, active: NOT_WATCHED });
  depot.wait(5000).poll('s1', { ...FULL, temperature: { value: 20, quality: 'uncertain', reason: 'drift' } });
  const doubted = await plc.block(1);
  expect([doubted.float(4), doubted.word(62), doubted.condition]).toEqual([20, 2, CALM]);
  depot.wait(16_000);
  const stale = await plc.block(1);
  expect(stale).toMatchObject({ ...blind, quality: 4 });
  expect([stale.float(8), stale.float(58), stale.word(99)]).toEqual([Number.NaN, Number.NaN, 16]);
});

test('alarm bits follow the condition, whatever an operator does, and the site has a block of its own', async () => {
  const alarms = [{ id: 'cold', tank: 'T1', quantity: 'temperature', below: -20 }];
  const { depot, plc } = await served({}, { alarms });
  depot.poll('s1', { ...FULL, level: 9100, temperature: -25 }).poll('u1', { level: 100 });
  const COLD = 1 << 12;
  expect(await plc.block(1)).toMatchObject({ condition: ALARM, active: H | COLD, unacknowledged: H | COLD, clear: HH });
  expect(await plc.block(2)).toMatchObject({ condition: CALM, state: 2, clear: HH });
  expect([1, 2, 3, 4, 5].map((await plc.block(0)).word)).toEqual([ALARM, 3, 2, 2, 0]);
  depot.watch.act({ action: 'shelve', alarms: ['limit/T1/H', 'cold'], who: 'me', comment: 'known', duration: 60_000 });
  depot.wait(0);
  expect(await plc.block(1)).toMatchObject({ condition: ALARM, state: 1, active: H | COLD, unacknowledged: 0 });
});

test('the heartbeat stops with the reviews, and then nothing is vouched for', async () => {
  const { depot, plc } = await served();
  depot.poll('s1', FULL);
  const { heartbeat } = await plc.block(1);
  depot.wait(500);
  expect([(await plc.block(1)).heartbeat, (await plc.block(0)).word(0)]).toEqual([heartbeat + 1, heartbeat + 1]);
  depot.time += 5001;
  const halted = { heartbeat: heartbeat + 1, level: Number.NaN, quality: 4, condition: UNWATCHED, clear: 0 };
  expect(await plc.block(1)).toMatchObject(halted);
  for (let beat = 0; beat < 65_536; beat++) depot.publishers.beat();
  expect(await plc.block(1)).toMatchObject({ heartbeat: heartbeat + 1, condition: CALM });
});

test('all the registers of one beat are of one moment, whichever is read first', async () => {
  const { depot, plc } = await served();
  depot.poll('s1', FULL).poll('u1', { level: 100 });
  const { heartbeat } = await plc.block(1);
  // A reading and its alarm that come between two reviews.
  const [reading] = depot.watch.readings().filter(({ device }) => device === 'u1');
  depot.watch.observe([{ ...reading, time: reading.time + 1, value: 9600 }], 'r');
  expect(await plc.block(2)).toMatchObject({ heartbeat, level: 100, active: 0, clear: HH });
  depot.wait(1);
  expect(await plc.block(2)).toMatchObject({ heartbeat: heartbeat + 1, level: 9600, active: HH, clear: 0 });
});

test('frames that are split or joined are answered in order', async () => {
  const { depot, plc } = await served();
  depot.poll('s1', FULL);
  const levelFor = (id) => bytes(`${hex(id)} 0000 0007 01 04 04 459c 4400`);
  for (const byte of readOf(100, 2, 7)) await sleep(2, plc.socket.write(Buffer.of(byte)));
  expect(await plc.reply()).toEqual(levelFor(7));
  const joined = Buffer.concat([1, 2, 3].map((id) => readOf(100, 2, id)));
  expect([await plc.ask(joined.subarray(0, 30)), await plc.reply()]).toEqual([levelFor(1), levelFor(2)]);
  // A client may close its side as soon as it has asked.
  plc.socket.end(joined.subarray(30));
  expect(await plc.reply()).toEqual(levelFor(3));
});

test('a request that makes no sense gets the exception that the specification gives it', async () => {
  const { plc } = await served({}, { tanks: [...TANKS, { id: 'last', number: 654, source: 's1/2' }] });
  const refusals = [
    ['04 0064 0000', '84 03'],
    ['04 0064 007e', '84 03'],
    ['04 0064', '84 03'],
    ['04', '84 03'],
    ['04 0064 0001 00', '84 03'],
    ['04 012b 0002', '84 02'],
    ['04 ffdb 0002', '84 02'],
    ['04 ffff 007d', '84 02'],
    ['03 0064 0002', '83 01'],
    ['10 0064', '90 01'],
    ['11', '91 01'],
    ['2b 0e 01 00', 'ab 01'],
  ];
  for (const [request, refusal] of refusals) {
    const reply = await plc.ask(bytes(`0009 0000 ${hex(1 + bytes(request).length)} 05 ${request}`));
    expect([request, reply]).toEqual([request, bytes(`0009 0000 0003 05 ${refusal}`)]);
  }
  expect(await plc.ask(readOf(150, 125))).toHaveLength(9 + 250);
  expect((await plc.block(654)).condition).toBe(UNWATCHED);
});

test('every frame gets a whole reply with its own transaction, unit and function', () => {
  const { tanks, config, watch } = new PublishedDepot().poll('s1', FULL);
  const registers = new Registers(new Snapshot({ tanks, alarms: config.alarms, watch }, 0, 0, false));
  const code = fc.oneof(fc.constant(4), fc.nat(127));
  const property = fc.property(code, fc.array(fc.oneof(fc.nat(1), fc.nat(255)), { maxLength: 6 }), (asked, data) => {
    const reply = replyTo(Buffer.of(1, 2, 0, 0, 0, 2 + data.length, 9, asked, ...data), registers);
    expect([...reply.subarray(0, 7), reply[7] & 0x7f]).toEqual([1, 2, 0, 0, 0, reply.length - 6, 9, asked]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a stream that is not Modbus TCP, or a frame that is cut short, ends only its own connection', async () => {
  const { depot, port, plc } = await served();
  const rtu = bytes('01 04 0064 0002 3014');
  for (const junk of [Buffer.from('GET / HTTP/1.1\r\n'), rtu, bytes('0001 0000 0000'), bytes('0001 0000 ffff')]) {
    const other = await client(port);
    other.socket.write(junk);
    expect([await other.closed, other.unread()]).toEqual([true, 0]);
  }
  const cut = await client(port);
  cut.socket.write(readOf(100, 2).subarray(0, 9));
  await depot.expire();
  await cut.closed;
  const reset = await client(port);
  reset.socket.write(readOf(100, 100), () => reset.socket.resetAndDestroy());
  expect((await plc.block(1)).condition).toBe(UNWATCHED);
  expect(depot.log.lines.filter((line) => line.includes('not Modbus TCP'))).toHaveLength(1);
});

test('at the limit, dead connections give way to a new one, and silent ones do not push out a controller', async () => {
  const { depot, port, plc } = await served({ maxConnections: 3 });
  const dead = [await client(port), await client(port)];
  for (const one of dead) await one.block(1);
  depot.wait(60_000);
  await plc.block(1);
  depot.wait(1000);
  const silent = [];
  for (let count = 0; count < 5; count++) silent.push(await client(port));
  expect(await Promise.all([...dead, ...silent.slice(0, 3)].map(({ closed }) => closed))).toHaveLength(5);
  for (const kept of [plc, ...silent.slice(3)]) expect((await kept.block(1)).state).toBe(1);
});

test('a client that floods and takes no replies leaves the others their turns', async () => {
  const { port, plc } = await served();
  const flood = await client(port);
  await flood.ask(Buffer.concat(Array(5000).fill(readOf(100, 125))));
  await plc.block(1);
  expect(flood.unread()).toBeLessThan(2500 * 259);
  flood.socket.pause();
  expect((await plc.block(1)).state).toBe(1);
});

test.skipIf(process.platform !== 'linux')('only the listed clients are served', async () => {
  const { depot, port, plc } = await served({ clients: ['127.0.0.2', '127.0.1.0/24'] });
  expect(await plc.closed).toBe(true);
  for (const address of ['127.0.0.2', '127.0.1.9'])
    expect((await (await client(port, address)).block(1)).state).toBe(1);
  expect(depot.log.lines).toContain('warn Modbus server: refused 127.0.0.1, which is not among publish.modbus.clients');
});

test('a port in use is a failure, until it is free', async () => {
  const port = await freePort();
  const holder = createServer().listen(port, '127.0.0.1');
  await once(holder, 'listening');
  const depot = new PublishedDepot({ modbus: { listen: `127.0.0.1:${port}` } });
  expect(await depot.failure('modbus', 'ru')).toMatch(/^адрес занят/);
  holder.close();
  await depot.isSound('modbus');
  expect((await (await client(port)).block(1)).state).toBe(1);
});

test('a reload renumbers the tanks under an open connection, and moves or ends the server', async () => {
  const { depot, modbus, port, plc } = await served();
  depot.reload({ modbus }, { tanks: [{ ...TANKS[1], number: 1 }] });
  expect((await plc.block(1)).state).toBe(2);
  expect((await plc.ask(readOf(200, 1))).subarray(7)).toEqual(bytes('84 02'));
  depot.reload({ modbus: { ...modbus, maxConnections: 2 } });
  await depot.isSound('modbus');
  const again = await client(port);
  expect((await again.block(1)).state).toBe(2);
  depot.reload(undefined);
  await again.closed;
  await until(() => client(port).then(() => false, Boolean));
});

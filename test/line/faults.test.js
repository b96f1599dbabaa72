/** What goes wrong on lines in the field, against the simulator's fault switches. */
import { describe, expect, test } from 'vitest';
import { withCrc } from '../../collector/line/frame.ts';
import { GammaSimulator } from '../../simulator/instruments/gamma-8ma.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { levels, once, Rig } from '../support/rig.js';
import { bytes, probe, radar, radarConfig, range, readingOf, strunaConfig, tank, valuesOf } from '../support/tanks.js';

const tcp = (framing) => ({ tcp: { host: '127.0.0.1', framing, baud: 19_200 } });
const LINKS = [
  ['a serial port', {}],
  ['RTU over TCP', tcp('rtu')],
  ['Modbus TCP', tcp('modbus-tcp')],
];

function strunaRig({ bus, specification, every = '1s' } = {}) {
  const channels = Object.fromEntries(range(8).map((channel) => [channel, probe(1000 * channel)]));
  const devices = [strunaConfig({ channels: range(8), every })];
  return new Rig({ instruments: { 80: new StrunaSimulator(channels, specification) }, devices, bus });
}

function radarRig(count, { every = '1s', ...options } = {}) {
  const instruments = Object.fromEntries(range(count).map((address) => [address, radar(100 * address)]));
  return new Rig({ instruments, devices: range(count).map((address) => radarConfig(address, { every })), ...options });
}

const levelsIn = (readings) => levels(readings).map(({ value }) => value);
const ALL_EIGHT = range(8).map((channel) => 1000 * channel);
const misattributed = (rig) =>
  levels(rig.readings).filter(({ channel, value }) => value !== null && value !== 1000 * channel);
const readsChannel5 = (request) => request.readUInt16BE(2) === 1024 + 4 * 512 + 3;

describe.each(LINKS)('a late reply on %s', (_, bus) => {
  test.each([700, 3000, 45_000])('at %i ms is never taken for the next channel', async (lateBy) => {
    const rig = strunaRig({ bus });
    await rig.poll();
    rig.line.mishap = once({ lateBy }, readsChannel5);
    const readings = await rig.run(60_000);
    expect(readings).toContainEqual(
      expect.objectContaining({ channel: 5, quantity: 'level', reason: 'no reply within 500 ms' }),
    );
    expect(misattributed(rig)).toEqual([]);
    expect(levelsIn(readings).slice(-8).sort()).toEqual(ALL_EIGHT);
  });
});

test('a reply that an earlier process asked for is not taken for ours', async () => {
  const rig = strunaRig();
  const attach = rig.line.attach.bind(rig.line);
  rig.line.mishap = once({ lateBy: 100 });
  rig.line.attach = (write) => {
    const send = attach(write);
    // The header of channel 9, a group of pressure sensors, has the shape of the first reply that we will await.
    send(withCrc(bytes('50 04 1400 0003')));
    return send;
  };
  rig.line.devices[80].channels[9] = { type: 'pressure', values: () => [1] };
  expect(levelsIn(await rig.poll())).toEqual(ALL_EIGHT);
});

test.each([0, 30])('a reply repeated after %i ms is not taken for the next channel', async (repeatAfter) => {
  const rig = strunaRig();
  await rig.poll();
  rig.line.mishap = once({ repeatAfter }, readsChannel5);
  expect(levelsIn(await rig.poll())).toEqual(ALL_EIGHT);
  expect(rig.bus.line.counts(80).staleReplies).toBeGreaterThan(0);
});

test('a steady value costs no extra exchange', async () => {
  const rig = radarRig(1);
  await rig.run(9500);
  // The one more is the fence at first contact.
  expect([levels(rig.readings).length, rig.line.stats.requests]).toEqual([10, 11]);
});

describe('an adapter that echoes', () => {
  test.each(['1.0', '1.1'])('needs no setting under specification %s', async (specification) => {
    const rig = strunaRig({ specification });
    rig.line.mishap = () => ({ echo: true });
    expect(levelsIn(await rig.poll())).toEqual(ALL_EIGHT);
    expect([rig.bus.line.droppedBytes, rig.line.stats.shortSilences]).toEqual([0, 0]);
  });

  test('is believed or not, by the setting, where a reply equals its request', async () => {
    const reasonWith = async (echo) => {
      const rig = strunaRig({ specification: '1.0', bus: { echo } });
      rig.line.mishap = (request) => (request[1] === 6 ? { echo: true, exception: 0x96 } : undefined);
      return readingOf(await rig.poll(), 'level', 2).reason;
    };
    expect(await reasonWith(true)).toContain('exception 96h');
    expect(await reasonWith(false)).toBe('channel 2 was selected, but channel 1 answered');
  });
});

describe('noise and fragments', () => {
  test('noise around a reply is dropped and counted', async () => {
    const rig = radarRig(1);
    await rig.poll();
    rig.line.mishap = once({ noiseBefore: bytes('00 FF 01'), noiseAfter: bytes('00') });
    expect(levelsIn([...(await rig.poll()), ...(await rig.poll())])).toEqual([100, 100]);
    expect(rig.bus.line.droppedBytes).toBe(4);
  });

  test('a reply in pieces 16 ms apart is put together', async () => {
    const rig = strunaRig();
    rig.line.mishap = () => ({ pieces: 6 });
    expect(levelsIn(await rig.poll())).toEqual(ALL_EIGHT);
  });

  test('no flipped bit gives a value, and the next poll is good', async () => {
    const rig = radarRig(1);
    await rig.poll();
    for (let flipBit = 0; flipBit < 31 * 8; flipBit++) {
      rig.line.mishap = once({ flipBit });
      expect(levelsIn([...(await rig.poll()), ...(await rig.poll())])).toEqual([null, 100]);
    }
    // A flip in the first three bytes leaves nothing that looks like the reply.
    expect(rig.bus.line.counts(1)).toMatchObject({ crcErrors: 28 * 8, timeouts: 3 * 8 });
  });
});

describe('a device that is slow to listen', () => {
  test.each([
    [{ deafAfterTraffic: 20 }, { silence: '21ms' }],
    [{ deafAfterConnect: 1500 }, { connectDelay: '1500ms' }],
  ])('%j is read with %j', async (switches, bus) => {
    const pollWith = async (settings) => {
      const rig = radarRig(2, { bus: settings });
      Object.assign(rig.line, switches);
      return levelsIn(await rig.poll());
    };
    expect(await pollWith({})).toContain(null);
    expect(await pollWith(bus)).toEqual([100, 200]);
  });

  test('no setting brings the silence under 3.5 characters', async () => {
    const rig = radarRig(4, { every: '1ms', bus: { silence: '0ms' } });
    await rig.run(5000);
    expect(rig.line.stats).toMatchObject({ requests: expect.toSatisfy((count) => count > 100), shortSilences: 0 });
  });

  test('GAMMA-8MA gets its four characters', async () => {
    const devices = [{ id: 'g1', driver: 'gamma-8ma', address: 17 }];
    const rig = new Rig({ instruments: { 17: new GammaSimulator({ 1: { contents: tank(1000) } }) }, devices });
    rig.line.deafAfterTraffic = (3.99 * 11) / 19.2;
    expect(levelsIn(await rig.poll())).toEqual([1000]);
  });
});

describe('dead devices', () => {
  test('two of sixteen leave the rest nine tenths of the line, and are back within 30 s', async () => {
    const rig = radarRig(16, { every: '1ms' });
    rig.line.silent.add(4).add(11);
    await rig.run(60_000);
    expect(rig.line.stats.wireMs / 60_000).toBeGreaterThan(0.9);
    rig.line.silent.clear();
    const readings = await rig.run(30_000);
    expect([levels(readings, 'u4').at(-1).value, levels(readings, 'u11').at(-1).value]).toEqual([400, 1100]);
  });

  test('are logged once and alarmed once, however long they stay dead', async () => {
    const rig = radarRig(3);
    await rig.run(3000);
    rig.line.silent.add(2);
    const diedAt = rig.clock.wall();
    await rig.run(600_000);
    expect(rig.changes[0].time - diedAt).toBeLessThanOrEqual(10_000);
    rig.line.silent.clear();
    await rig.run(30_000);
    expect(rig.log.lines.filter((line) => line.startsWith('warn u2:'))).toEqual(['warn u2: no reply within 500 ms']);
    expect(rig.log.lines.length).toBeLessThanOrEqual(4);
    expect(rig.story).toEqual(['device/u2 active', 'device/u2 cleared']);
  });

  test('a dead line is one alarm, and all are back as soon as it is', async () => {
    const rig = radarRig(4);
    await rig.run(3000);
    for (const address of range(4)) rig.line.silent.add(address);
    await rig.run(120_000);
    rig.line.silent.clear();
    expect(new Set(levelsIn(await rig.run(3000)))).toEqual(
      expect.toSatisfy((seen) => [100, 200, 300, 400].every((level) => seen.has(level))),
    );
    await rig.run(30_000);
    expect(rig.story).toEqual(['line/north active', 'line/north cleared']);
  });

  test('a slow period is no silent line', async () => {
    const rig = radarRig(2, { every: '1m' });
    await rig.run(600_000);
    expect(rig.story).toEqual([]);
  });
});

describe('a lost link', () => {
  test.each([
    ['absent at the start', 0],
    ['unplugged', 3000],
  ])('%s raises an alarm, is reopened and resumes', async (_, runFirst) => {
    const rig = radarRig(2);
    rig.unplugged = runFirst === 0;
    await rig.run(runFirst);
    if (runFirst > 0) rig.unplug();
    expect(new Set(levelsIn(await rig.run(60_000)))).toEqual(new Set([null]));
    rig.unplugged = false;
    expect(
      levelsIn(await rig.run(20_000))
        .slice(-2)
        .sort(),
    ).toEqual([100, 200]);
    expect(rig.story).toEqual(['line/north active', 'line/north cleared']);
    expect(rig.log.lines).toEqual([
      expect.stringMatching(/^warn line north: the adapter/),
      'info line north: working again',
    ]);
  });

  test.each(['rtu', 'modbus-tcp'])('a %s socket that goes quiet without closing is replaced', async (framing) => {
    const rig = radarRig(2, { bus: tcp(framing) });
    await rig.run(3000);
    rig.stall();
    expect(
      levelsIn(await rig.run(5000))
        .slice(-2)
        .sort(),
    ).toEqual([100, 200]);
    expect(rig.connections).toBe(2);
  });

  test('a line that is never silent is reported, not talked over', async () => {
    const written = [];
    const attach = (write) => {
      const babble = () => {
        write(bytes('FF'));
        rig.clock.after(1, babble);
      };
      rig.clock.after(1, babble);
      return (request) => written.push(request);
    };
    const rig = radarRig(1, { wire: { attach } });
    expect(await rig.poll()).toMatchObject([{ reason: expect.stringContaining('never silent') }]);
    expect(written).toEqual([]);
  });
});

test.each([
  [0x0a, 'the gateway is at fault'],
  [0x0b, 'the gauge is at fault'],
])('gateway exception %i says that %s, and the others are polled', async (exception, blame) => {
  const rig = radarRig(3, { bus: tcp('modbus-tcp') });
  rig.line.mishap = (request) => (request[0] === 2 ? { exception } : undefined);
  const readings = await rig.run(15_000);
  expect(levels(readings).slice(0, 3)).toMatchObject([
    { value: 100 },
    { reason: expect.stringContaining(blame) },
    { value: 300 },
  ]);
  expect(rig.changes).toMatchObject([{ alarm: 'device/u2', text: expect.stringContaining(blame) }]);
  rig.line.mishap = () => undefined;
  expect(levels(await rig.run(25_000), 'u2').at(-1).value).toBe(200);
});

test.each([
  ['7F C0 00 00', 0x7fc0],
  ['infinity', 0x7f80],
])('%s makes that reading bad, and its neighbours are kept', async (_, highWord) => {
  const gamma = new GammaSimulator({ 1: { contents: tank(1000), overrides: { 0x13: highWord, 0x14: 0 } } });
  const readings = await new Rig({
    instruments: { 17: gamma },
    devices: [{ id: 'g1', driver: 'gamma-8ma', address: 17 }],
  }).poll();
  expect(readingOf(readings, 'level')).toMatchObject({ value: null, quality: 'bad' });
  expect(valuesOf(readings)).toMatchObject({ water_level: 10, volume: 100 });
});

test('the trace shows each frame', async () => {
  const rig = radarRig(1, { bus: { trace: true } });
  await rig.poll();
  expect(rig.log.lines.slice(2)).toEqual([
    expect.stringMatching(/> 01 04 00 00 00 0D 31 CF$/),
    expect.stringMatching(/< 01 04 1A /),
  ]);
});

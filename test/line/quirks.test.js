/** Gateways, servers and devices that depart from the standard all of the time. */
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../collector/config/load.ts';
import { withCrc } from '../../collector/line/frame.ts';
import { plannedLoad } from '../../collector/polling/bus-timing.ts';
import { lineHealth } from '../../collector/polling/health.ts';
import { GenericSimulator } from '../../simulator/instruments/generic.ts';
import { highWordFirst } from '../../simulator/instruments/instrument.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { configFile } from '../support/files.js';
import { kontaktRig, tap } from '../support/instruments.js';
import { levels, once, Rig } from '../support/rig.js';
import { bytes, probe, radar, radarConfig, strunaConfig } from '../support/tanks.js';

const tcp = (framing = 'modbus-tcp') => ({ tcp: { host: '127.0.0.1', framing, baud: 19_200 } });
const float = (address, quantity) => ({
  function: 3,
  values: [{ address, quantity, type: 'float32', wordOrder: 'high-first' }],
});
const GROUPS = [float(0, 'level'), float(10, 'water_level')];

/** A level at 0 and a water level at 10, whose replies look alike. */
function gauge(level) {
  const wordAt = (address) => ({ 0: level, 10: level / 100 })[address - (address % 2)];
  return new GenericSimulator({ 3: (address) => wordAt(address) && highWordFirst(wordAt(address))[address % 2] });
}

function rigOf({ units = { 1: 9500.25 }, quirks = {}, keys, ...options } = {}) {
  const entries = Object.entries(units);
  const rig = new Rig({
    instruments: Object.fromEntries(entries.map(([address, level]) => [address, gauge(level)])),
    devices: entries.map(([address]) => ({
      id: `d${address}`,
      driver: 'modbus',
      address,
      every: '1s',
      groups: GROUPS,
      ...keys,
    })),
    ...options,
  });
  rig.line.quirks = quirks;
  const truth = ({ device, quantity }) => units[device.slice(1)] / (quantity === 'level' ? 1 : 100);
  const wrong = () => rig.readings.filter((one) => one.value !== null && Math.abs(one.value - truth(one)) > 1e-3);
  return Object.assign(rig, { wrong });
}

const TWO = { 1: 9500.25, 2: 1200.25 };
const qualities = (readings) => [...new Set(readings.map(({ quality }) => quality))];
const reads = (unit, address) => (request) => request[0] === unit && request.readUInt32BE(2) === address * 0x1_0000 + 2;
const noteOn = (rig) => lineHealth(rig.bus, rig.clock).devices[0].note;

describe('a Modbus TCP gateway', () => {
  test.each([{}, { unit: 255 }])("never passes one unit's late reply off as another's: %j", async (more) => {
    for (let lateBy = 480; lateBy < 580; lateBy += 4) {
      const rig = rigOf({ units: TWO, quirks: { relabels: true, ...more }, bus: tcp() });
      await rig.poll();
      // The second unit is a little slow too, so the late reply has a whole transaction to land in.
      const late = once({ lateBy }, reads(1, 10));
      rig.line.mishap = (request) => late(request) ?? (request[0] === 2 ? { lateBy: 30 } : undefined);
      await rig.poll();
      await rig.run(2000);
      expect([rig.wrong(), qualities(await rig.run(2000))]).toEqual([[], ['good']]);
    }
  });

  test('a reply that names another device on the bus is refused, and the reason says so', async () => {
    const readings = await rigOf({ units: TWO, quirks: { unit: 1 }, bus: tcp() }).poll();
    expect(levels(readings)).toMatchObject([
      { value: 9500.25 },
      { reason: expect.stringContaining('from address 1 instead') },
    ]);
  });

  test('a stranger that is named once is not taken for a fixed unit byte', async () => {
    const rig = rigOf({ bus: tcp() });
    await rig.poll();
    rig.line.mishap = (request) => {
      rig.line.quirks = reads(1, 0)(request) ? { unit: 9 } : {};
    };
    expect(levels(await rig.poll())).toMatchObject([{ reason: expect.stringContaining('from address 9 instead') }]);
  });

  test.each([0, 255])('unit %i is read', async (unit) => {
    expect(levels(await rigOf({ units: { [unit]: 700 }, bus: tcp() }).poll())).toMatchObject([{ value: 700 }]);
  });

  test.each([{}, tcp('rtu')])('but unit 0 is a broadcast on %j', (bus) => {
    expect(() => rigOf({ units: { 0: 700 }, bus })).toThrow(/address: .*from 1 to 247.*only Modbus TCP/);
  });
});

test.each([
  [{ unit: 0 }, tcp()],
  [{ unit: 255 }, tcp()],
  [{ transaction: 'zero' }, tcp()],
  [{ transaction: 'swapped' }, tcp()],
  [{ padding: bytes('FF') }, tcp()],
  [{ padding: bytes('0000 0000') }, tcp()],
  [{ copiesLength: true }, tcp()],
  [{ miscounts: true }, tcp()],
  [{ miscounts: true }, {}],
  [{ closesAfterReply: true }, tcp()],
  [{ closesAfterReply: true }, tcp('rtu')],
  [{ busyFor: 80 }, {}],
])('%j on %j costs no reading', async (quirks, bus) => {
  const rig = rigOf({ units: TWO, quirks, bus });
  await rig.run(20_000);
  expect([rig.wrong(), qualities(rig.readings), rig.story]).toEqual([[], ['good'], []]);
  expect(rig.readings.length).toBeGreaterThan(75);
});

test('a server that closes after each reply is soon given a connection for each request', async () => {
  const rig = rigOf({ quirks: { closesAfterReply: true }, bus: tcp() });
  await rig.poll();
  await rig.poll();
  const [requests, connections] = [tap(rig), rig.connections];
  await rig.poll();
  expect([requests.length, rig.connections - connections]).toEqual([2, 2]);
});

test('a device that stays busy is reported, and holds the line up only once', async () => {
  const rig = rigOf();
  await rig.poll();
  rig.line.mishap = () => ({ exception: 6 });
  await rig.poll();
  const startedAt = rig.clock.now();
  expect(await rig.poll()).toMatchObject(Array(2).fill({ reason: expect.stringContaining('device busy') }));
  expect(rig.clock.now() - startedAt).toBeLessThan(500);
});

describe.each([{}, tcp()])('"acknowledged", and then the data, on %j', (bus) => {
  test('is read if they come in time', async () => {
    const rig = rigOf({ bus });
    rig.line.mishap = () => ({ deferBy: 300 });
    expect(await rig.poll()).toMatchObject([{ value: 9500.25 }, { value: 95.0025 }]);
  });

  test("is never the next read's, whenever they come and whatever was answered meanwhile", async () => {
    for (let deferBy = 490; deferBy < 1100; deferBy += 7) {
      const rig = rigOf({ bus, quirks: { relabels: true } });
      await rig.poll();
      rig.line.mishap = once({ deferBy }, reads(1, 0));
      await rig.run(3000);
      expect([rig.wrong(), qualities(rig.readings)]).toEqual([[], ['good']]);
    }
  });
});

test.each([200, 5000])('Kontakt-1\'s "accepted, working" is no refusal, with data %i ms behind', async (deferBy) => {
  const { rig } = kontaktRig();
  await rig.poll();
  rig.line.mishap = once({ deferBy });
  expect(new Set(levels(await rig.run(9000)).map(({ value }) => value))).toEqual(new Set([5000]));
});

describe('fences', () => {
  test('keep values whole', async () => {
    const rig = rigOf();
    const requests = tap(rig);
    rig.line.silent.add(1);
    await rig.poll();
    rig.line.silent.clear();
    rig.line.quirks = { refusal: 'silence' };
    await rig.poll();
    expect(new Set(requests)).toEqual(
      new Set(['010300000002', '0103000a0002', '010300000004', '010300000006', '010400000002']),
    );
  });

  test('where none is answered, the device is read, late replies are waited out, and its health says so', async () => {
    const rig = rigOf({ quirks: { refusal: 'silence' } });
    expect(qualities(await rig.poll())).toEqual(['good']);
    for (const lateBy of [600, 900, 1400, 3000, 7000]) {
      rig.line.mishap = once({ lateBy }, reads(1, 0));
      await rig.run(20_000);
      expect(qualities(await rig.run(2000))).toEqual(['good']);
    }
    expect([rig.wrong(), noteOn(rig)]).toEqual([[], expect.stringContaining('only waited out')]);
  });

  test('can be declared', async () => {
    const rig = rigOf({ quirks: { refusal: 'silence' }, keys: { fences: [{ function: 3, address: 10 }] } });
    const requests = tap(rig);
    await rig.poll();
    expect([requests, noteOn(rig)]).toEqual([['0103000a0001', '010300000002', '0103000a0002'], undefined]);
  });

  test('are named in the reason', async () => {
    const rig = rigOf({ keys: { fences: [{ function: 4, address: 7, count: 3 }] } });
    rig.line.silent.add(1);
    const reason = expect.stringMatching(/^no reply within 500 ms; .*fence \(function 4, address 7, count 3\)/);
    expect(levels(await rig.run(30_000))).toMatchObject(Array(levels(rig.readings).length).fill({ reason }));
  });

  test('do not shut out a device that is deaf just after its own reply', async () => {
    const rig = rigOf({ keys: { groups: GROUPS.slice(0, 1) } });
    rig.line.deafAfterTraffic = 20;
    expect(qualities(await rig.run(5000))).toEqual(['good']);
  });

  test("from a manual are done without, if a gateway lets through only the instrument's poll", async () => {
    const rig = new Rig({ instruments: { 1: radar(700) }, devices: [radarConfig(1, { every: '1s' })], bus: tcp() });
    rig.line.mishap = (request) => (request.readUInt16BE(4) === 13 ? undefined : { exception: 0x0b });
    expect([qualities(await rig.run(10_000)), noteOn(rig)]).toEqual([['good'], expect.any(String)]);
  });

  test.each([50_000, 600_000])('bring back a device that was dead for %i ms, without waiting', async (deadFor) => {
    const rig = rigOf({ units: TWO });
    rig.line.silent.add(1);
    await rig.run(deadFor);
    rig.line.silent.clear();
    await rig.run(25_000);
    expect([qualities(await rig.run(2000)), noteOn(rig)]).toEqual([['good'], undefined]);
  });
});

describe('"no reply" means that no byte came', () => {
  const answering = (reply) => ({ attach: (write) => () => queueMicrotask(() => write(reply)) });
  const BROKEN = [
    ['garbage', bytes('FE E0 F8 FE 80 FF'), /no reply \(6 in all: FE E0 F8 FE 80 FF\); check the speed/],
    ['half a reply', bytes('01 04 1A 00 00 00'), /cut short or malformed \(6 bytes: 01 04 1A 00 00 00\)/],
    ['another length', withCrc(bytes('01 04 04 0001 0002')), /does not fit the request \(9 bytes: 01 04 04/],
    ['another address', withCrc(bytes('07 04 02 0001')), /from address 7 instead/],
  ];

  test.each(BROKEN)('%s is described, by a poll and by a scan', async (_, reply, reason) => {
    const rigFor = () => new Rig({ wire: answering(reply), devices: [radarConfig(1)] });
    expect(await rigFor().poll()).toMatchObject([{ reason: expect.stringMatching(reason) }]);
    expect(await rigFor().command('scan', { addresses: [1] })).toEqual([
      { address: 1, trouble: expect.stringMatching(reason) },
    ]);
  });

  test.each([{}, tcp()])('so is the wrong speed on %j', async (bus) => {
    const [{ reason }] = await rigOf({ quirks: { wrongSpeed: true }, bus }).poll();
    expect(reason).toMatch(/^bytes came .*check the speed/);
  });

  test("an adapter's echo alone is told from both", async () => {
    const rig = new Rig({ devices: [radarConfig(1)] });
    rig.line.mishap = () => ({ echo: true });
    expect(await rig.poll()).toMatchObject([{ reason: expect.stringContaining("only the adapter's echo") }]);
  });
});

test('the exceptions that discovery expects are counted as no fault', async () => {
  const rig = new Rig({
    instruments: { 80: new StrunaSimulator({ 1: probe(1000), 40: probe(2000) }) },
    devices: [strunaConfig()],
  });
  expect(new Set(levels(await rig.run(30_000)).map(({ value }) => value))).toEqual(new Set([1000, 2000]));
  expect(rig.bus.line.counts(80)).toMatchObject({ exceptions: 0, staleReplies: 0, timeouts: 0 });
});

describe('check', () => {
  test('warns of two buses on one gateway', () => {
    const bus = (id, host, address) => ({ id, tcp: { host }, devices: [radarConfig(address)] });
    const { warnings } = loadConfig(
      configFile({ buses: [bus('a', 'Gateway', 1), bus('b', 'other', 2), bus('c', 'gateway', 3)] }),
    );
    expect(warnings).toEqual([expect.stringMatching(/buses\[2\]\.tcp: bus a names the same gateway/)]);
  });

  test("plans for Kontakt-1's turnaround of 100 ms", () => {
    const [{ pollMs, exchanges }] = plannedLoad(kontaktRig().rig.bus.config).devices;
    expect(pollMs / exchanges).toBeGreaterThan(100);
  });
});

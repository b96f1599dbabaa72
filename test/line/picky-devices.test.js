/** A safeguard never costs the reading: what a plain client reads with the declared requests, Tankwatch reads too. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hasValidCrc, withCrc } from '../../collector/line/frame.ts';
import { GenericSimulator } from '../../simulator/instruments/generic.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { Rig } from '../support/rig.js';
import { VirtualClock } from '../support/virtual-clock.js';

const UNIT = 5;
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

/** Each group is a run of values of one size, a hundred addresses from the next. A group may not exist on the device. */
const group = fc.record({
  code: fc.constantFrom(3, 3, 4, 1),
  size: fc.constantFrom(1, 2),
  values: fc.integer({ min: 1, max: 3 }),
  exists: fc.constantFrom(true, true, true, false),
  contents: fc.constantFrom('zeros', 'steady', 'moving'),
});
const device = fc.record({
  framing: fc.constantFrom('serial', 'rtu', 'modbus-tcp'),
  groups: fc.array(group, { minLength: 1, maxLength: 4 }),
  isExact: fc.boolean(),
  keepsValuesWhole: fc.boolean(),
  mostRegisters: fc.constantFrom(125, 125, 2, 4),
  quirks: fc.record({
    refusal: optional(fc.constantFrom('silence', 'silence', 'closing', 'no-code', 'extra-bytes', 'no-flag')),
    busyFor: optional(fc.constantFrom(20, 80)),
    closesAfterReply: optional(fc.boolean()),
    unit: optional(fc.constantFrom(0, 255)),
    transaction: optional(fc.constantFrom('zero', 'swapped')),
    padding: optional(fc.constant(Buffer.from([0xff]))),
  }),
});

const blocksOf = ({ groups }) =>
  groups.map(({ code, size, values }, index) => [code, 100 * index, (code === 1 ? 1 : size) * values]);

function simulate(spec, clock) {
  const blocks = blocksOf(spec);
  const wordAt = (code) => (address) => {
    const index = Math.floor(address / 100);
    const { exists, contents } = spec.groups[index] ?? {};
    if (!exists || blocks[index][0] !== code || address % 100 >= blocks[index][2]) return undefined;
    if (code === 1) return index % 2;
    return contents === 'zeros'
      ? 0
      : 1000 * (index + 1) + (contents === 'moving' ? Math.floor(clock.now() / 7) % 900 : 0);
  };
  const simulator = new GenericSimulator(Object.fromEntries(blocks.map(([code]) => [code, wordAt(code)])));
  simulator.mostRegisters = spec.mostRegisters;
  if (spec.isExact) simulator.exactBlocks = blocks;
  for (const [index, { size, values }] of spec.keepsValuesWhole ? spec.groups.entries() : [])
    for (let value = 0; size === 2 && value < values; value++) simulator.inner.add(100 * index + 2 * value + 1);
  const framing = spec.framing === 'modbus-tcp' ? spec.framing : 'rtu';
  const line = new SimulatedLine({ [UNIT]: simulator }, { baud: 19_200, turnaround: 5, framing, clock });
  const { closesAfterReply, refusal, ...onAnyLink } = spec.quirks;
  line.quirks =
    spec.framing === 'serial' ? { ...onAnyLink, refusal: refusal === 'closing' ? 'silence' : refusal } : spec.quirks;
  return line;
}

/** As mbpoll does it: a connection for each request, one try, and a look at the function and the byte count. */
async function plainlyReadable(spec) {
  const clock = new VirtualClock();
  const line = simulate(spec, clock);
  const header = spec.framing === 'modbus-tcp' ? [0, 1, 0, 0, 0, 6] : [];
  const readable = [];
  for (const [code, start, count] of blocksOf(spec)) {
    const body = Buffer.from([UNIT, code, start >> 8, start & 0xff, 0, count]);
    const reply = [];
    line.attach((bytes) => reply.push(...bytes))(header.length > 0 ? Buffer.from([...header, ...body]) : withCrc(body));
    await clock.advance(1000);
    const [, answered, size] = reply.slice(header.length);
    const isWhole =
      header.length > 0
        ? reply.length >= 9 + size
        : reply.length >= 5 + size && hasValidCrc(Buffer.from(reply.slice(0, 5 + size)));
    readable.push(answered === code && isWhole && size === (code === 1 ? 1 : 2 * count));
  }
  return readable;
}

function rigFor(spec) {
  const groups = spec.groups.map(({ code, size, values }, index) => ({
    function: code,
    values: Array.from({ length: values }, (_, place) => ({
      quantity: `temperature_${place + 1}`,
      channel: index + 1,
      ...(size === 2 && code !== 1
        ? { address: 100 * index + 2 * place, type: 'uint32', wordOrder: 'high-first', scale: 1 / 65_537 }
        : { address: 100 * index + place }),
    })),
  }));
  const clock = new VirtualClock();
  return new Rig({
    devices: [{ id: 'd', driver: 'modbus', address: UNIT, every: '2s', groups }],
    bus: spec.framing === 'serial' ? {} : { tcp: { host: '127.0.0.1', framing: spec.framing, baud: 19_200 } },
    wire: simulate(spec, clock),
    clock,
  });
}

const isOwn = ({ groups }, { channel, value }) => {
  const { code, contents } = groups[channel - 1];
  if (code === 1) return value === (channel - 1) % 2;
  return contents === 'zeros' ? value === 0 : Math.floor(value / 1000 + 1e-6) === channel;
};

const search = (numRuns) => ({ seed: Number(process.env.SEED ?? 5), numRuns: Number(process.env.RUNS ?? numRuns) });

test('whatever a plain client reads, the first poll and every later one read too', async () => {
  let [read, unread] = [0, 0];
  const property = fc.asyncProperty(device, async (spec) => {
    const readable = await plainlyReadable(spec);
    const rig = rigFor(spec);
    await rig.poll();
    await rig.run(15_000);
    const expected = rig.readings.filter(({ channel }) => readable[channel - 1]);
    expect(expected.filter((reading) => reading.quality !== 'good' || !isOwn(spec, reading))).toEqual([]);
    expect(rig.readings.filter(({ channel, value }) => !readable[channel - 1] && value !== null)).toEqual([]);
    expect(new Set(expected.map(({ channel }) => channel)).size).toBe(readable.filter(Boolean).length);
    read += readable.filter(Boolean).length;
    unread += readable.filter((is) => !is).length;
  });
  await fc.assert(property, search(120));
  expect([read > 60, unread > 20]).toEqual([true, true]);
});

test('one lost, late or repeated reply misleads none of them, and they are soon read again', async () => {
  const mishap = fc.oneof(
    fc.record({ lost: fc.constant(true) }),
    fc.record({ lateBy: fc.integer({ min: 400, max: 8000 }) }),
    fc.record({ repeatAfter: fc.nat(50) }),
  );
  const property = fc.asyncProperty(device, fc.nat(30), mishap, async (spec, turn, once) => {
    const readable = await plainlyReadable(spec);
    const rig = rigFor(spec);
    rig.line.mishap = () => (rig.line.stats.requests === turn + 1 ? once : undefined);
    await rig.run(60_000);
    const atLast = await rig.run(15_000);
    expect(rig.readings.filter((reading) => reading.value !== null && !isOwn(spec, reading))).toEqual([]);
    if (rig.line.stats.requests > turn + 30)
      expect(atLast.filter(({ channel, quality }) => readable[channel - 1] && quality !== 'good')).toEqual([]);
  });
  await fc.assert(property, search(50));
});

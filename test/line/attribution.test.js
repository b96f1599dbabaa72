import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GammaSimulator } from '../../simulator/instruments/gamma-8ma.ts';
import { PiuSimulator } from '../../simulator/instruments/piu.ts';
import { ShchSimulator } from '../../simulator/instruments/shch.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { Rig } from '../support/rig.js';
import { probe, radar, radarConfig, strunaConfig, tank } from '../support/tanks.js';
import { VirtualClock } from '../support/virtual-clock.js';

/** Each tank stays within 50 mm above its own figure. */
const LEVELS = {
  's1/1': 1000,
  's1/2': 2000,
  's1/3': 3000,
  'g1/1': 4000,
  'g1/2': 5000,
  'u1/1': 6000,
  'u2/1': 7000,
  'p1/1': 8000,
};
const every = '3s';
const DEVICES = [
  strunaConfig({ channels: [1, 2, 3, 4, 5, 6], every, profileEvery: '2s' }),
  { id: 'g1', driver: 'gamma-8ma', address: 17, every },
  radarConfig(1, { every }),
  radarConfig(2, { every }),
  { id: 'p1', driver: 'piu', address: 3, every },
  { id: 'm1', driver: 'shch', address: 16, every },
];

function farm({ framing, specification, isMoving, quirks = {} }, only) {
  const clock = new VirtualClock();
  const level = (source) => () => LEVELS[source] + (isMoving ? (clock.now() / 100) % 50 : 0);
  // Every read of three registers, and every read of six, has twins that mean something else.
  const points = { thermometers: [100], densitometers: [200] };
  const channels = {
    1: probe(level('s1/1'), points),
    2: probe(level('s1/2'), { ...points, gas: 7 }),
    3: probe(level('s1/3'), points),
    4: { type: 'pressure', values: () => [310, 96] },
    5: { type: 'gas', values: () => [1.5, 0.5] },
  };
  const instruments = {
    80: new StrunaSimulator(channels, specification),
    17: new GammaSimulator({ 1: { contents: tank(level('g1/1')) }, 2: { contents: tank(level('g1/2')) } }, clock.wall),
    1: radar(level('u1/1')),
    2: radar(level('u2/1')),
    3: new PiuSimulator(level('p1/1')),
    16: new ShchSimulator(() => 141, 'A'),
  };
  const bus = framing === 'serial' ? {} : { tcp: { host: '127.0.0.1', framing, baud: 19_200 } };
  const rig = new Rig({ instruments, devices: DEVICES.slice(0, only), bus, clock });
  rig.line.quirks = quirks;
  return rig;
}

const seriesKey = ({ device, channel, quantity }) => `${device}/${channel}/${quantity}`;

/** The range that each series covers on a faultless line. */
async function faultlessRanges(site, only) {
  const ranges = new Map();
  for (const reading of await farm(site, only).run(15_000)) {
    const tolerance = site.isMoving ? 0.06 * Math.abs(reading.value) + 0.01 : 0;
    if (!ranges.has(seriesKey(reading)))
      ranges.set(seriesKey(reading), [reading.value - tolerance, reading.value + tolerance]);
  }
  return ranges;
}

const sometimes = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 4 }, arbitrary);
const noise = fc.uint8Array({ minLength: 1, maxLength: 8 }).map(Buffer.from);
const mishap = fc.record({
  lost: sometimes(fc.constant(true)),
  lateBy: sometimes(fc.oneof(fc.integer({ min: 450, max: 1100 }), fc.integer({ min: 1, max: 6000 }))),
  repeatAfter: sometimes(fc.oneof(fc.nat(30), fc.nat(1500))),
  pieces: sometimes(fc.integer({ min: 2, max: 5 })),
  echo: sometimes(fc.constant(true)),
  flipBit: sometimes(fc.nat(2000)),
  noiseBefore: sometimes(noise),
  noiseAfter: sometimes(noise),
  exception: sometimes(sometimes(fc.constantFrom(4, 6, 0x0b))),
  deferBy: sometimes(sometimes(fc.oneof(fc.nat(400), fc.nat(6000)))),
  cutAfter: sometimes(sometimes(fc.nat(100))),
  // A second master gets in just before this request.
  selected: sometimes(fc.integer({ min: 1, max: 6 })),
  page: sometimes(fc.constantFrom(0, 0, 0, 1, 3)),
});
/** TCP has a checksum of its own, so its bytes arrive as they were sent. */
const PASSES = {
  serial: ({ cutAfter, ...others }) => others,
  rtu: (all) => all,
  'modbus-tcp': ({ pieces, echo, flipBit, noiseBefore, noiseAfter, ...others }) => others,
};

/** A gateway gives a late reply to whoever asked last, on whichever connection. */
const LINKS = [
  { framing: 'serial' },
  { framing: 'rtu', quirks: { relabels: true } },
  { framing: 'modbus-tcp' },
  { framing: 'modbus-tcp', quirks: { relabels: true } },
  { framing: 'modbus-tcp', quirks: { relabels: true, transaction: 'zero', closesAfterReply: true } },
];
const SEED = Number(process.env.SEED ?? 4);
/** Steady levels make replies look like copies, and moving ones make them disagree. The next seed swaps the two. */
const SITES = LINKS.flatMap((link, index) =>
  ['1.0', '1.1'].map((specification, place) => ({
    ...link,
    specification,
    isMoving: (SEED + index + place) % 2 === 0,
  })),
);

test.each(SITES)('no mix of faults misattributes a value, and polling recovers: %j', async (site) => {
  const truths = { 1: await faultlessRanges(site, 1), 6: await faultlessRanges(site, 6) };
  const mishaps = fc.array(fc.oneof(fc.constant(undefined), mishap), { minLength: 30, maxLength: 150, size: 'max' });
  const property = fc.asyncProperty(
    fc.constantFrom(1, 6),
    fc.boolean(),
    mishaps,
    async (deviceCount, defers, script) => {
      const rig = farm(site, deviceCount);
      // Only a device that has been heard to put an answer off can be suspected of doing so unheard.
      rig.line.mishap = () => ({ deferBy: 10 });
      if (defers) await rig.poll();
      const pending = script.map((one) => (defers ? one : { ...one, deferBy: undefined }));
      const { 80: struna, 17: gamma } = rig.line.devices;
      rig.line.mishap = () => {
        const { selected = struna.selected, page = gamma.page, ...onTheLine } = pending.shift() ?? {};
        struna.selected = selected;
        gamma.page = page;
        return PASSES[site.framing](onTheLine);
      };
      while (pending.length > 0) await rig.run(5000);
      gamma.page = 0;
      // Time for a queue of late replies to empty, and for a device that was given up on to be tried again.
      await rig.run(defers ? 75_000 : 30_000);
      const atLast = await rig.run(15_000);

      const truth = truths[deviceCount];
      const isWrong = (reading) => {
        const level = LEVELS[`${reading.device}/${reading.channel}`];
        const [lowest, highest] =
          reading.quantity === 'level' ? [level, level + 50] : (truth.get(seriesKey(reading)) ?? []);
        return reading.value !== null && !(reading.value >= lowest && reading.value <= highest);
      };
      expect(rig.readings.filter(isWrong)).toEqual([]);
      expect(atLast.filter(({ quality }) => quality !== 'good')).toEqual([]);
      expect(new Set(atLast.map(seriesKey))).toEqual(new Set(truth.keys()));
    },
  );
  await fc.assert(property, {
    seed: SEED,
    numRuns: Number(process.env.RUNS ?? 6),
    endOnFailure: true,
  });
});

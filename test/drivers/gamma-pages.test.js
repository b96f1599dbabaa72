import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gammaWith, TYPE } from '../support/gamma.js';
import { range, tank } from '../support/tanks.js';

const PAGE_BYTES = 131_072;
const OVER_TCP = { bus: { tcp: { host: '127.0.0.1', framing: 'modbus-tcp' } }, line: { baud: undefined } };
const search = (runs) => ({
  seed: Number(process.env.SEED ?? 8),
  numRuns: Number(process.env.RUNS ?? runs),
  endOnFailure: true,
});

/** Zeros and small indices are what a diagnosis looks like, so they are the likeliest here. */
const parameter = fc.tuple(
  fc.constantFrom(0, 0, 1),
  fc.constantFrom(0, 0, 1),
  fc.constantFrom(0, 1, 2, 4, 5, 10, 16, 19, 23),
  fc.constantFrom(0, 0, 0, 3, 0.5, 8.123, -20),
);
const parameters = fc.oneof(
  fc.array(parameter, { minLength: 1, maxLength: 8 }),
  fc.tuple(parameter, fc.integer({ min: 30, max: 200 })).map(([one, count]) => Array(count).fill(one)),
);

/**
 * The worst second master: for each read of input registers it selects the next of `pages`, if there is one, and puts
 * the page back before any other request can see it.
 */
function interfere(device, pages, isTarget = () => true) {
  const [read, pending] = [device.readInput.bind(device), [...pages]];
  device.readInput = (start, count) => {
    const selected = device.page;
    device.page = (isTarget(selected) ? pending.shift() : undefined) ?? selected;
    try {
      return read(start, count);
    } finally {
      device.page = selected;
    }
  };
  return pending;
}

const keyOf = ({ channel, quantity }) => `${channel}/${quantity}`;

test('no archive bytes pass as a good value, whenever another master changes the page and changes it back', async () => {
  const makeSite = () => {
    const site = gammaWith(
      {
        1: { type: TYPE.duu6, contents: tank(1000), overrides: { 0x1b: 0x4100, 0x5b: 0, 0x53: 0x40a0, 0x77: 0 } },
        2: { type: TYPE.twoFloats, contents: tank(2000) },
      },
      OVER_TCP,
    );
    Object.assign(site.device, { modules: [1, undefined], relays: 0b1111_1110 });
    return site;
  };
  const standing = ({ value, quality }) => `${value} ${quality}`;
  const truthOf = (readings) => new Map(readings.map((one) => [keyOf(one), standing(one)]));
  const truth = truthOf(await makeSite().rig.poll());
  const archive = fc.record({ blank: fc.constantFrom(0, 0xff), from: fc.nat(900), bytes: fc.nat(2000), parameters });
  const visits = fc.array(fc.constantFrom(undefined, undefined, 1), { minLength: 10, maxLength: 30 });
  const stays = fc.array(fc.constantFrom(0, 0, 0, 0, 1), { maxLength: 20 });
  let spoilt = 0;

  const property = fc.asyncProperty(archive, visits, stays, async (ring, pages, lasting) => {
    const { rig, device } = makeSite();
    device.ring.bytes.fill(ring.blank, 0, 8000);
    device.ring.position = 2 * ring.from;
    for (let second = 0; device.ring.position < 2 * ring.from + ring.bytes; second++)
      device.ring.append(Date.UTC(2026, 0, 1, 0, 0, second), ring.parameters);
    const pending = interfere(device, pages);
    const selections = [...lasting];
    rig.line.mishap = () => {
      device.page = selections.shift() ?? 0;
    };
    while (pending.length > 0 || selections.length > 0) await rig.poll();
    expect(rig.readings.filter((one) => one.quality === 'good' && standing(one) !== truth.get(keyOf(one)))).toEqual([]);
    spoilt += rig.readings.filter(({ reason }) => reason?.includes('looks like archive bytes')).length;
    expect(truthOf(await rig.poll())).toEqual(truth);
  });
  await fc.assert(property, search(25));
  expect(spoilt).toBeGreaterThan(0);
});

test('no bytes of the live page, or of another, pass as archive records', async () => {
  const visits = fc.array(fc.constantFrom(undefined, undefined, undefined, 0, 2, 4), { maxLength: 25, size: 'max' });
  let completed = 0;

  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 10 }),
    fc.nat(200),
    visits,
    async (count, more, pages) => {
      const { rig, device } = gammaWith({ 1: { contents: tank(1000) }, 2: { contents: tank(2000) } }, OVER_TCP);
      // The records lie at the addresses that the live page has too, and those of the other pages differ least from them.
      const write = (page, length) => {
        device.ring.position = (page - 1) * PAGE_BYTES;
        return range(Math.ceil(length / (12 + 6 * count))).map((number) => {
          const time = Date.UTC(2026, 0, 9 - page, 0, 0, number);
          device.ring.append(time, Array(count).fill([0, 0, 1, number % 7 === 0 ? page : 5]));
          return [time, ...Array(count).fill(number % 7 === 0 ? 1000 * page : 5000)].join();
        });
      };
      for (const page of [2, 4]) write(page, 5000);
      const written = write(1, 2200 + 2 * more);
      const pending = interfere(device, pages, (selected) => selected === 1);
      const read = () => rig.command('archive', { device: 'g1', write: true }).catch((error) => error);
      let result = await read();
      completed += Number('records' in result && pages.some(Boolean));
      while (result instanceof Error) {
        expect([device.page, pending.length < pages.length]).toEqual([0, true]);
        pending.length = 0;
        result = await read();
      }
      const shown = ({ time, measurements }) => [time, ...measurements.map(({ value }) => value)].join();
      expect([result.records.map(shown), result.damage]).toEqual([written, []]);
    },
  );
  await fc.assert(property, search(15));
  expect(completed).toBeGreaterThan(0);
});

test('no read of the archive is one that the live page would answer (section 6.4)', async () => {
  // A sensor's registers can be read from three places, so every third index meets one of them.
  for (const index of range(42).map((step) => 3 * step)) {
    const { rig, device } = gammaWith({ 1: { contents: tank(1000) } }, OVER_TCP);
    device.ring.position = 2 * index;
    const asked = [];
    rig.line.mishap = (request) => {
      // The short reads are the line's fences.
      if (request[1] === 4 && request.readUInt16BE(4) > 4 && device.page === 1)
        asked.push([request.readUInt16BE(2), request.readUInt16BE(4)]);
    };
    await rig.command('archive', { device: 'g1', write: true });
    expect(asked.length).toBeGreaterThan(4);
    for (const [start, count] of asked) expect(() => device.readInput(start, count)).toThrow('exception');
  }
});

test('a page that another master left selected is cleared by a person', async () => {
  const { rig, device } = gammaWith({ 1: { contents: tank(1000) } });
  device.page = 3;
  const report = await rig.command('set', { device: 'g1', name: 'page', text: '0', write: true });
  expect([report.change, device.page, (await rig.poll())[0].value]).toEqual(['page from 3 to 0', 0, 1000]);
});

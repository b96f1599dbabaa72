/** Specification 1.0 keeps the selected channel in the unit, where another master can change it. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { settingsOf } from '../support/instruments.js';
import { levels, Rig } from '../support/rig.js';
import { probe, readingOf, strunaConfig, valuesOf } from '../support/tanks.js';

const HEADERS = [0, 0x80, 0x100];
const isSelection = (request) => request[1] === 6;
/** A read whose reply does not name its channel. */
const isData = (request) => request[1] === 4 && ![...HEADERS, 0x190].includes(request.readUInt16BE(2));
const isLevelRead = (request) => isData(request) && request.readUInt16BE(2) === 3 && request.readUInt16BE(4) === 42;

function rigFor(channels, config) {
  const struna = new StrunaSimulator(channels, '1.0');
  const devices = [strunaConfig({ channels: [1], specification: '1.0', ...config })];
  return { struna, rig: new Rig({ instruments: { 80: struna }, devices }) };
}

/** Selects `channel` just before each request that `matches`; with `back`, restores the selection just after it. */
function interfere({ rig, struna }, channel, matches, { back, times = Number.POSITIVE_INFINITY } = {}) {
  let [left, ours] = [times];
  rig.line.mishap = (request) => {
    if (ours && back) struna.selected = ours;
    ours = matches(request) && left-- > 0 ? struna.selected : undefined;
    if (ours) struna.selected = channel;
  };
}

test("a selection that changes between the check and the read gives no other tank's level", async () => {
  const site = rigFor({ 1: probe(1000), 2: probe(9500) });
  interfere(site, 2, isLevelRead, { times: 1 });
  expect(await site.rig.poll()).toMatchObject([
    { value: null, reason: 'channel 1 was selected, but channel 2 answered' },
  ]);
  expect(valuesOf(await site.rig.poll()).level).toBe(1000);
});

test.each([
  ['at first contact', 0],
  ['in service', 1],
])('the serial number shows a selection that was changed and changed back, %s', async (_, polls) => {
  const site = rigFor({ 1: probe(1000), 2: probe(9500) });
  if (polls > 0) await site.rig.poll();
  interfere(site, 2, isLevelRead, { back: true });
  const reasons = levels(await site.rig.run(60_000)).map(({ value, reason }) => value ?? reason);
  expect(new Set(reasons)).toEqual(new Set(['probe "A0002" answered in place of probe "A0001"']));
});

test('a probe that still answers on its own channel is never believed on another', async () => {
  const site = rigFor({ 1: probe(1000), 2: probe(9500) }, { channels: [1, 2] });
  await site.rig.poll();
  interfere(site, 2, isData, { back: true });
  const seen = levels(await site.rig.run(60_000)).map(({ channel, value }) => `${channel}: ${value}`);
  expect(new Set(seen)).toEqual(new Set(['1: null', '2: 9500']));
});

test('probes that really change places are believed at the third poll', async () => {
  const [first, second] = [probe(1000, { serialNumber: 'B1' }), probe(2000, { serialNumber: 'B2' })];
  const { rig, struna } = rigFor({ 1: first, 2: second }, { channels: [1, 2] });
  await rig.poll();
  Object.assign(struna.channels, { 1: second, 2: first });
  const poll = async () => levels(await rig.poll()).map(({ value }) => value);
  expect([await poll(), await poll(), await poll()]).toEqual([
    [null, null],
    [null, null],
    [2000, 1000],
  ]);
});

test.each(['', 'B1'])(
  'probes that share the serial number "%s" are told apart by reading again',
  async (serialNumber) => {
    const site = rigFor({ 1: probe(1000, { serialNumber }), 2: probe(9500, { serialNumber }) }, { channels: [1, 2] });
    await site.rig.poll();
    interfere(site, 2, isLevelRead, { back: true, times: 1 });
    expect(readingOf(await site.rig.poll(), 'level')).toMatchObject({ value: 1000, quality: 'good' });
  },
);

test("another channel's being switched off is not taken for this one's", async () => {
  const site = rigFor({ 1: probe(1000) });
  interfere(site, 9, (request) => request[1] === 4, { times: 1 });
  expect(valuesOf(await site.rig.poll()).level).toBe(1000);
});

test("another channel's serial number is not shown among the settings", async () => {
  const site = rigFor({ 1: probe(1000), 2: probe(9500) });
  interfere(site, 2, isData, { times: 1 });
  expect(Object.values(await settingsOf(site.rig, 's1'))).not.toContain('A0002');
});

test('a value that never stands still is read all the same', async () => {
  const { rig } = rigFor({ 1: { type: 'pressure', values: () => [100 * rig.clock.now()] } });
  expect(await rig.poll()).toMatchObject([{ quantity: 'pressure_1', quality: 'good' }]);
});

test('an undisturbed level takes four exchanges: select, confirm, read, confirm', async () => {
  const { rig } = rigFor({ 1: probe(1000) });
  await rig.poll();
  const requests = [];
  rig.line.mishap = (request) => void requests.push(request.toString('hex', 1));
  await rig.poll();
  expect(requests).toEqual(['0600000000', '0400000003', '040003002a', '0400000003']);
});

test("whatever a second master selects, and whenever, no other channel's value passes", async () => {
  const withPoints = (level) =>
    probe(level, {
      gas: level / 1000,
      limitSwitch: { level: level + 1, passed: level / 1000 - 1 },
      thermometers: [level / 10, level / 5],
      densitometers: [level / 4],
    });
  // Channel 3 is not polled, channel 7 has lost its sensor, and channel 8 is off.
  const channels = {
    ...{ 1: withPoints(1000), 2: withPoints(2000), 3: withPoints(3000) },
    4: { type: 'pressure', values: () => [310, 96] },
    5: { type: 'pressure', values: () => [410, 196] },
    6: { type: 'gas', values: () => [1.5, 0.5] },
    7: { type: 'exception', code: 0x92 },
  };
  const config = { channels: [1, 2, 4, 5, 6], profileEvery: '1ms' };
  const told = (readings) =>
    new Set(readings.filter(({ value }) => value !== null).map((one) => `${one.channel}/${one.quantity} ${one.value}`));
  const truth = told(await rigFor(channels, config).rig.survey());
  expect([...truth]).toEqual(
    expect.arrayContaining(['2/level 2000', '2/gas 2', '1/temperature_height_2 200', '5/pressure_2 196']),
  );

  const move = fc.oneof(
    { arbitrary: fc.constant('wait'), weight: 4 },
    { arbitrary: fc.integer({ min: 1, max: 8 }), weight: 1 },
    // The worst that it can do: be away for exactly the next read that names no channel.
    { arbitrary: fc.record({ visit: fc.integer({ min: 1, max: 8 }) }), weight: 2 },
    { arbitrary: fc.constant('back'), weight: 1 },
  );
  const property = fc.asyncProperty(fc.array(move, { minLength: 60, maxLength: 200, size: 'max' }), async (script) => {
    const { rig, struna } = rigFor(channels, config);
    const moves = [...script];
    const hold = { ours: 1, hidden: 0 };
    let last = {};
    rig.line.mishap = (request) => {
      const next = moves.shift() ?? 'wait';
      const visit = isData(request) ? next.visit : undefined;
      let wanted = visit ?? (typeof next === 'number' ? next : struna.selected);
      if (last.wasVisit || next === 'back') wanted = hold.ours;
      // The stated limit: of the reads that carry no serial number, one may go astray unseen for each selection.
      if (last.wentAstray && wanted === hold.ours && ++hold.hidden > 1) wanted = struna.selected;
      struna.selected = wanted;
      last = { wasVisit: visit, wentAstray: isData(request) && !isLevelRead(request) && wanted !== hold.ours };
      if (isSelection(request)) Object.assign(hold, { ours: request[5] + 1, hidden: 0 });
    };
    while (moves.length > 0) await rig.survey();
    expect([...told(rig.readings)].filter((one) => !truth.has(one))).toEqual([]);
    // A channel that was last seen refusing has its point sensors read only after its next poll.
    await rig.poll();
    expect(told(await rig.survey())).toEqual(truth);
  });
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 4),
    numRuns: Number(process.env.RUNS ?? 30),
    endOnFailure: true,
  });
});

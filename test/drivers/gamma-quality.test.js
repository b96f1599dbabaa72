import { describe, expect, test } from 'vitest';
import { decodeArchiveFile } from '../../collector/drivers/gamma-8ma/archive-format.ts';
import { GammaRing } from '../../simulator/instruments/gamma-archive.ts';
import { highWordFirst } from '../../simulator/instruments/instrument.ts';
import { gammaWith, put, TYPE } from '../support/gamma.js';
import { levels } from '../support/rig.js';
import { range, readingOf, tank, valuesOf } from '../support/tanks.js';

const qualities = (readings, ...quantities) => quantities.map((quantity) => readingOf(readings, quantity).quality);

describe('while it works with a USB drive (section 8.3)', () => {
  test.each([
    ['2s', 2000],
    ['30s', 30_000],
  ])('polled every %s, no value is good once its clock has stood for 10 s', async (every, period) => {
    const { rig, device } = gammaWith({ 1: { contents: tank(1000) } }, { config: { every, channels: [1] } });
    await rig.run(period + 1700);
    device.isUsingUsb = true;
    const frozenAt = rig.clock.wall();
    const frozen = await rig.run(10_000 + 2 * period);
    const late = frozen.filter(({ time }) => time > frozenAt + 10_000);
    expect(new Set(late.map(({ quality }) => quality))).toEqual(new Set(['bad']));
    expect(levels(late).at(-1).reason).toContain('USB drive');
    expect(frozen.filter(({ time, quality }) => time < frozenAt + 8000 && quality !== 'good')).toEqual([]);
    device.isUsingUsb = false;
    expect(levels(await rig.run(period + 1000)).at(-1)).toMatchObject({ value: 1000, quality: 'good' });
  });

  test('a clock that stops while the level goes on costs only the quality', async () => {
    const moving = { contents: tank(() => 1000 + Math.floor(rig.clock.now() / 1000)) };
    const { rig, device } = gammaWith({ 1: moving }, { config: { channels: [1] } });
    device.clock.wall = () => Date.UTC(2026, 0, 1);
    expect(levels(await rig.run(15_000)).at(-1)).toMatchObject({ value: 1014, quality: 'uncertain' });
  });

  test('a clock that is set back is no standstill', async () => {
    const { rig, device } = gammaWith({ 1: { contents: tank(1000) } }, { config: { channels: [1] } });
    await rig.run(3000);
    device.clock.ahead -= 3_600_000;
    expect(new Set((await rig.run(14_000)).map(({ quality }) => quality))).toEqual(new Set(['good']));
  });
});

describe('typed-in constants (section 3, table 9)', () => {
  const SHOWN = ['level', 'volume', 'temperature', 'density', 'mass'];
  const [good, uncertain] = ['good', 'uncertain'];

  /** A DUU2M-03 without a thermometer, bound to a DTM1 and a DP1, which are not polled. */
  function bound(channels = [1]) {
    const sensors = {
      1: { type: TYPE.twoFloats, contents: tank(4000) },
      2: { type: TYPE.dtm1, contents: tank(7000) },
      3: { type: TYPE.dp1, contents: tank(5000) },
    };
    const site = gammaWith(sensors, { config: { channels } });
    site.device.settings[0x400].splice(0x2f, 4, 0, 0x0106, 1, 0x001f);
    return { ...site, sensors };
  }

  test('with nothing bound, 25 °C and 800 kg/m3 are uncertain, and the level is good', async () => {
    const readings = await gammaWith({ 1: { type: TYPE.twoFloats, contents: tank(4000) } }).rig.poll();
    expect(valuesOf(readings)).toMatchObject({ temperature: 25, density: 800, mass: 320_000 });
    expect(qualities(readings, ...SHOWN)).toEqual([good, good, uncertain, uncertain, uncertain]);
    expect(readingOf(readings, 'mass').reason).toContain('no working thermometer');
  });

  test.each([
    [false, 4, good],
    [true, 25, uncertain],
  ])("the sensor's own thermometer counts only if it is used: ignored is %s", async (ignores, value, quality) => {
    const sensor = { type: TYPE.twoFloatsAndThermometer, contents: tank(4000), ignoresOwnThermometer: ignores };
    const readings = await gammaWith({ 1: sensor }).rig.poll();
    expect(readingOf(readings, 'temperature')).toMatchObject({ value, quality });
    expect(qualities(readings, 'temperature_1', 'density')).toEqual([good, uncertain]);
  });

  test.each([
    ['the thermometer fails', ({ sensors }) => Object.assign(sensors[2], { overrides: { 2: 7 } }), uncertain],
    ['the thermometer goes', ({ sensors }) => delete sensors[2], uncertain],
    ['the thermometer is unbound', ({ device }) => device.settings[0x400].splice(0x2f, 2, 0, 0), uncertain],
    ['the densitometer fails', ({ sensors }) => Object.assign(sensors[3], { overrides: { 2: 7 } }), good],
    ['the level is too low to weigh', ({ device }) => put(device, 0x400, 0x3d, 4.5), good],
  ])('they are uncertain from the very poll in which %s, and stay so', async (_, fail, temperature) => {
    for (const channels of [[1], [1, 2, 3]]) {
      const site = bound(channels);
      const sound = await site.rig.poll();
      expect(valuesOf(sound)).toMatchObject({ temperature: 7, density: 750 });
      expect(qualities(sound, ...SHOWN)).toEqual([good, good, good, good, good]);
      fail(site);
      for (const wait of [0, 60_000]) {
        await site.rig.clock.advance(wait);
        expect(qualities(await site.rig.poll(), ...SHOWN)).toEqual([good, good, temperature, uncertain, uncertain]);
      }
    }
  });

  test('a DUU6 under its least level has a typed-in density (table 26)', async () => {
    const [high, low] = highWordFirst(1.5);
    const sensor = (level) => ({ contents: tank(level), overrides: { 0x79: high, 0x7a: low } });
    const readings = await gammaWith({ 1: sensor(1400), 2: sensor(1600) }).rig.poll();
    expect(qualities(readings, ...SHOWN)).toEqual([good, good, good, uncertain, uncertain]);
    expect(readingOf(readings, 'mass', 2).quality).toBe(good);
  });

  test('settings that cannot be read do not cost the level', async () => {
    const { rig } = bound();
    rig.line.mishap = (request) => (request.readUInt16BE(2) === 0x41f ? { lost: true } : undefined);
    expect(qualities(await rig.poll(), ...SHOWN)).toEqual([good, good, uncertain, uncertain, uncertain]);
  });
});

describe('a channel with type 0 and diagnosis 0Bh', () => {
  const absent = { value: null, quality: 'bad', reason: expect.stringContaining('absent or has failed') };

  test.each([
    ['is listed', { config: { channels: [1, 2] } }],
    ['has a tank', { site: { tanks: [{ id: 'T1', source: 'g1/2' }] } }],
  ])('has a bad level if it %s', async (_, options) => {
    const readings = await gammaWith({ 1: { contents: tank(1000) } }, options).rig.poll();
    expect(levels(readings)).toMatchObject([{ value: 1000 }, { channel: 2, ...absent }]);
  });

  test('is otherwise empty, unless it has had a sensor', async () => {
    const sensors = { 1: { contents: tank(1000) } };
    const { rig } = gammaWith(sensors);
    expect(levels(await rig.poll())).toHaveLength(1);
    delete sensors[1];
    expect(levels(await rig.poll())).toMatchObject([absent]);
  });
});

test.each([
  [14, 'out of range'],
  [15, 'module is absent'],
  [16, 'negative'],
])('diagnosis %i of table 2 is named, for a sensor and for a channel', async (code, words) => {
  const sensor = (register) => ({ contents: tank(1000), overrides: { [register]: code } });
  const readings = await gammaWith({ 1: sensor(2), 2: sensor(0x57) }).rig.poll();
  expect(levels(readings).map(({ reason }) => reason)).toEqual(Array(2).fill(expect.stringContaining(words)));
});

test("gives what each relay follows, and the regulators' outputs (table 23)", async () => {
  const { rig, device } = gammaWith({});
  device.modules = [1, 0];
  const values = valuesOf(await rig.poll());
  expect(values).toMatchObject({ relay_source_2: 101, regulator_1: 104, relay_source_8: 203, regulator_12: 209 });
  expect(values).not.toHaveProperty('relay_source_3');
});

describe('the archive', () => {
  test('skips only the parameter whose pointer is none', () => {
    const ring = new GammaRing();
    for (const second of range(50))
      ring.append(Date.UTC(2026, 0, 1, 0, 0, second), [
        [0, 0, 0, 0],
        [0, 1, 1, second],
      ]);
    const { records, damage } = decodeArchiveFile(ring.bytes);
    expect([records.map(({ measurements }) => valuesOf(measurements, 2)), damage]).toEqual([
      range(50).map((second) => ({ level: 1000 * second })),
      [],
    ]);
  });

  test("names a DUU6's values as the live ones, even before any poll", async () => {
    const { rig, device } = gammaWith({ 1: { contents: tank(1000) } });
    device.ring.append(device.clock.shows, [
      [0, 0, 5, 30],
      [0, 0, 2, 0.5],
    ]);
    const { records } = await rig.command('archive', { device: 'g1', write: true });
    expect(valuesOf(records[0].measurements)).toEqual({ hydrostatic_pressure: 30, level_2: 500, water_level: 500 });
  });
});

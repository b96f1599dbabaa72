import { expect, test } from 'vitest';
import { withCrc } from '../../collector/line/frame.ts';
import { UvpSimulator } from '../../simulator/instruments/uvp-02.ts';
import { kontaktRig, tap } from '../support/instruments.js';
import { ManualDevice } from '../support/manual-device.js';
import { levels, once, Rig } from '../support/rig.js';
import { bytes, radarConfig, readingOf, tank, valuesOf } from '../support/tanks.js';

const FIRMWARES = ['bars-341', 'bars-322', 'bars-351', 'bars-351m', 'bars-351m-temp'];
/** Registers 1 to 12: ullage 1000 mm, its spare, level 5000 mm, volume 250, relays 2 and 4 on. */
const COMMON = '447A0000 00000000 459C4000 437A0000 0000 0001 0000 FF00';

function read(config, registers) {
  return new Rig({ wire: new ManualDevice([], { 4: registers }), devices: [radarConfig(1, config)] }).poll();
}

test.each(FIRMWARES)('%s reads the common registers, high word first', async (firmware) => {
  const values = valuesOf(await read({ firmware, volumeUnit: 'm3' }, { 1: COMMON }));
  expect(values).toMatchObject({
    ullage: 1000,
    level: 5000,
    volume: 250,
    relay_1: 0,
    relay_2: 1,
    relay_3: 0,
    relay_4: 1,
  });
});

test('publishes volume only in a unit that the configuration names', async () => {
  expect(valuesOf(await read({ volumeUnit: 'l' }, { 1: COMMON })).volume).toBe(0.25);
  expect(valuesOf(await read({}, { 1: COMMON }))).not.toHaveProperty('volume');
});

test('each map finds the error codes in its own registers', async () => {
  const registers = { 0: '0267', 1: COMMON, 13: '0069' };
  expect(valuesOf(await read({ firmware: 'bars-351' }, registers))).toMatchObject({
    gauge_error_code: 2,
    error_code: 103,
  });
  expect(valuesOf(await read({ firmware: 'bars-351m' }, registers))).toMatchObject({
    gauge_error_code: 0x267,
    error_code: 105,
  });
});

test.each(FIRMWARES)('%s judges the level by table Г.1', async (firmware) => {
  const uvp = new UvpSimulator(firmware, tank(5000));
  const rig = new Rig({ instruments: { 1: uvp }, devices: [radarConfig(1, { firmware })] });
  uvp.gaugeError = 3;
  expect(readingOf(await rig.poll(), 'level')).toMatchObject({ value: 5000, quality: 'uncertain' });
  for (uvp.ownError = 102; uvp.ownError <= 107; uvp.ownError++) {
    const readings = await rig.poll();
    expect(readingOf(readings, 'level')).toMatchObject({
      value: null,
      reason: expect.stringMatching(`^error ${uvp.ownError}: .*gauge`),
    });
    expect(readingOf(readings, 'relay_1').quality).toBe('good');
  }
});

test('table Н.1 gives temperatures in tenths, for the thermometers fitted', async () => {
  const registers = {
    1: COMMON,
    19: '44480000 48435000',
    27: '007B FFF1 0036 0003 0001 0002 0003 007B FFF1 7FFF 0063',
  };
  const readings = await read({ firmware: 'bars-351m-temp', volumeUnit: 'm3' }, registers);
  const values = valuesOf(readings);
  expect(values).toMatchObject({ max_temperature: 12.3, min_temperature: -1.5, temperature: 5.4 });
  expect([1, 2, 3, 4].map((point) => values[`temperature_${point}`])).toEqual([12.3, -1.5, null, undefined]);
  expect(readingOf(readings, 'density')).toMatchObject({ value: 800, quality: 'uncertain' });
  expect(readingOf(readings, 'mass')).toMatchObject({ value: 200_000, quality: 'uncertain' });
});

test.each(['01 84 04', '01 84 00 04'])('understands the exception %s (table Е.9)', async (reply) => {
  const wire = new ManualDevice([
    [withCrc(bytes('01 04 0000 000D')).toString('hex'), withCrc(bytes(reply)).toString('hex')],
  ]);
  const readings = await new Rig({ wire, devices: [radarConfig(1)] }).poll();
  expect(readings).toMatchObject([{ quality: 'bad', reason: 'device failure (exception 04h)' }]);
});

const isReadAll = (request) => request[1] === 2;

test.each([
  ['error 1', { readAllSize: undefined, readAllError: 1 }, undefined],
  ['error 3', { readAllSize: undefined, readAllError: 3 }, undefined],
  ['silence', {}, { lost: true }],
])('Kontakt-1: "read all" that gets %s costs no level, and is soon left alone', async (_, firmware, mishap) => {
  const { rig, device } = kontaktRig();
  Object.assign(device, firmware);
  rig.line.mishap = (request) => (isReadAll(request) ? mishap : undefined);
  expect(levels([...(await rig.poll()), ...(await rig.poll())]).map(({ value }) => value)).toEqual([5000, 5000]);
  const requests = tap(rig);
  expect(valuesOf(await rig.poll())).toMatchObject({ level: 5000, ullage: 7000, volume: 500 });
  expect(requests).not.toContain('010201');
});

test('Kontakt-1: "read all" is kept after one lost reply, and tried again ten minutes after more', async () => {
  const { rig, device } = kontaktRig();
  const requestsOfPoll = async () => {
    const requests = tap(rig);
    await rig.poll();
    return requests;
  };
  rig.line.mishap = once({ lost: true }, isReadAll);
  await rig.poll();
  expect(await requestsOfPoll()).toEqual(['010201']);
  device.readAllSize = undefined;
  await rig.poll();
  await rig.poll();
  device.readAllSize = 40;
  await rig.clock.advance(600_000);
  expect(await requestsOfPoll()).toEqual(['010201']);
});

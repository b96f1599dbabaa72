import { expect, test } from 'vitest';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { levels, Rig } from '../support/rig.js';
import { probe, radar, radarConfig, range, strunaConfig } from '../support/tanks.js';

function busyRig(every) {
  const thermometers = range(21);
  const struna = new StrunaSimulator({ 1: probe(1000, { thermometers }), 2: probe(2000, { thermometers }) });
  const devices = [strunaConfig({ channels: [1, 2], every, profileEvery: '1s' }), radarConfig(1, { every })];
  return new Rig({ instruments: { 80: struna, 1: radar(100) }, devices });
}

const profiles = (readings) => readings.filter(({ quantity }) => quantity === 'temperature_21');

test('on a full line, live values take nearly all of it, in fair turns, and profiles still come', async () => {
  const rig = busyRig('1ms');
  const readings = await rig.run(120_000);
  // By the wire: two reads of 42 registers and one of 13, each with two silences and the turnaround.
  const pollMs = ((2 * 97 + 39 + 3 * 7) * 11) / 19.2 + 3 * 5;
  const polls = levels(readings, 'u1').length;
  expect((polls * pollMs) / 120_000).toBeGreaterThan(0.97);
  expect(Math.abs(levels(readings, 's1').length / 2 - polls)).toBeLessThanOrEqual(1);
  expect(new Set(profiles(readings).map(({ channel }) => channel))).toEqual(new Set([1, 2]));
});

test('the wait for a queued poll is not taken for spare time', async () => {
  const profilesWhenTurnsAre = async (apart) => {
    const { bus, clock, readings } = busyRig('1ms');
    const schedule = async () => {
      for (const poller of range(200).flatMap(() => bus.pollers)) {
        await poller.turn();
        await clock.sleep(apart);
      }
    };
    await clock.finish(schedule());
    return profiles(readings).length;
  };
  expect(await profilesWhenTurnsAre(10)).toBeLessThan(2 * (await profilesWhenTurnsAre(1)));
});

test('on a line with room, profiles keep their period and no live turn is skipped', async () => {
  const rig = busyRig('1s');
  const readings = await rig.run(60_000);
  expect(profiles(readings).length).toBeGreaterThanOrEqual(118);
  expect(rig.bus.pollers.map(({ skippedTurns }) => skippedTurns)).toEqual([0, 0]);
});

test('a poll that outlasts its period does not pile up, and the skipped turns are counted', async () => {
  const rig = new Rig({ instruments: { 1: radar(100) }, devices: [radarConfig(1, { every: '100ms' })] });
  const [poller] = rig.bus.pollers;
  await rig.run(1000);
  rig.line.mishap = () => ({ lateBy: 215 });
  await rig.run(10_000);
  rig.line.mishap = () => undefined;
  await rig.run(1000);
  expect(levels(await rig.run(1000))).toHaveLength(10);
  expect(poller.skippedTurns).toBeGreaterThan(50);
  expect(Math.abs(poller.polls + poller.skippedTurns - 130)).toBeLessThanOrEqual(1);
});

test.each([76_000, -3_600_000])('a clock step of %i ms changes neither periods nor delays', async (step) => {
  let level = 100;
  const site = { alarms: [{ id: 'high', device: 'u1', quantity: 'level', above: 500, delay: '30s' }] };
  const rig = new Rig({ instruments: { 1: radar(() => level) }, devices: [radarConfig(1, { every: '1s' })], site });
  await rig.run(4500);
  level = 600;
  await rig.run(5000);
  rig.clock.wallOffset += step;
  const readings = levels(await rig.run(25_000));
  expect(readings).toHaveLength(25);
  expect(rig.clock.wall() - readings.at(-1).time).toBeLessThan(1000);
  expect(rig.story).toEqual([]);
  await rig.run(2000);
  expect(rig.story).toEqual(['high active']);
});

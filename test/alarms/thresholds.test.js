import { expect, test } from 'vitest';
import { Threshold } from '../../collector/alarms/threshold.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { Rig } from '../support/rig.js';
import { probe, radar, radarConfig, strunaConfig } from '../support/tanks.js';

/** One reading a second: a number is good, a number in a list is uncertain, null is bad. */
function findings(limits, values) {
  const threshold = new Threshold({ deadband: 0, delay: 0, ...limits });
  const readingOf = (value) =>
    Array.isArray(value)
      ? { value: value[0], quality: 'uncertain' }
      : { value, quality: value === null ? 'bad' : 'good' };
  return values.map((value, second) => threshold.judge(readingOf(value), 1000 * second) ?? '-').join(' ');
}

test.each([
  ['the limit itself is normal', { above: 100 }, [100, 100.1, 100], 'normal above normal'],
  ['a high alarm holds through its deadband', { above: 100, deadband: 5 }, [101, 99, 95.1, 95], 'above - - normal'],
  ['a low alarm holds through its deadband', { below: 10, deadband: 5 }, [9, 14, 15], 'below - normal'],
  ['zero is a limit', { below: 0 }, [0, -1], 'normal below'],
  ['both limits', { above: 100, below: 10 }, [5, 50, 105], 'below normal above'],
  [
    'the delay starts again after a good reading within the limit',
    { above: 100, delay: 2000 },
    [101, 101, 99, 101, 101, 101],
    '- - normal - - above',
  ],
  ['a bad reading does not restart the delay', { above: 100, delay: 2000 }, [101, null, 101], '- - above'],
  ['an uncertain reading raises but never clears', { above: 100 }, [[101], [50], null, 50], 'above - - normal'],
])('%s', (_, limits, values, expected) => {
  expect(findings(limits, values)).toBe(expected);
});

const high = { id: 'high', tank: 'T1', quantity: 'level', above: 9000 };

function tankRig(site) {
  const state = { level: 9012.5 };
  const gauge = radar(() => state.level);
  const tanks = [{ id: 'T1', source: 'u1/1', product: 'diesel' }];
  const rig = new Rig({
    instruments: { 1: gauge },
    devices: [radarConfig(1, { every: '1s' })],
    site: { site, tanks, alarms: [high] },
  });
  return { rig, state, gauge };
}

test.each([
  ['en', 'Tank T1 (diesel): level 9013 mm is above the limit of 9000 mm (North, 2026-12-20 11:00:00)'],
  ['ru', 'Резервуар T1 (diesel): уровень 9013 мм — выше предела 9000 мм (North, 2026-12-20 11:00:00)'],
])('the text in %s names the tank, value, limit and local time', async (language, text) => {
  const { rig } = tankRig({ name: 'North', timezone: 'Europe/Moscow', language });
  await rig.run(1000);
  expect(rig.changes).toMatchObject([
    { text, value: 9012.5, priority: 'medium', tank: 'T1', time: rig.readings[0].time },
  ]);
});

test.each([
  ['goes silent', 'device/u1', ({ rig }, isFaulty) => (isFaulty ? rig.line.silent.add(1) : rig.line.silent.clear())],
  [
    'reports an error',
    'input/u1/1/level',
    ({ gauge }, isFaulty) => Object.assign(gauge, { ownError: isFaulty ? 103 : 0 }),
  ],
])('when the gauge %s at a high level, the alarm holds and %s joins it', async (_, dataAlarm, setFaulty) => {
  const site = tankRig();
  await site.rig.run(3000);
  setFaulty(site, true);
  site.state.level = 100;
  await site.rig.run(60_000);
  expect(site.rig.story).toEqual(['high active', `${dataAlarm} active`]);
  setFaulty(site, false);
  await site.rig.run(5000);
  expect(site.rig.story.slice(2)).toEqual(['high cleared', `${dataAlarm} cleared`]);
});

test("a tank's channel that is switched off gives no reading, and that is an alarm", async () => {
  const site = { tanks: [1, 2].map((channel) => ({ id: `T${channel}`, source: `s1/${channel}` })) };
  const rig = new Rig({
    instruments: { 80: new StrunaSimulator({ 1: probe(1000) }) },
    devices: [strunaConfig({ every: '2s' })],
    site,
  });
  await rig.run(11_000);
  expect(rig.changes).toMatchObject([
    { alarm: 'input/s1/2/level', tank: 'T2', text: expect.stringContaining('absent or switched off') },
  ]);
});

test('a worker that starts blind clears nothing', async () => {
  const { rig } = tankRig();
  rig.line.silent.add(1);
  await rig.run(60_000);
  expect(rig.events.map(({ alarm, state }) => `${alarm} ${state}`)).toEqual(['line/north cleared', 'device/u1 active']);
});

import { expect, test } from 'vitest';
import { Conditions } from '../../collector/alarms/conditions.ts';
import { ThresholdAlarms } from '../../collector/alarms/threshold-alarms.ts';
import { verbatim } from '../../collector/words/phrase.ts';
import { twoTankConfig } from '../support/alarms.js';
import { BOX, Depot } from '../support/depot.js';
import { MINUTE, SECOND } from '../support/history.js';
import { Rig } from '../support/rig.js';
import { radar, radarConfig } from '../support/tanks.js';

/** One reading every ten seconds: a number is good, a number in a list is uncertain, null is bad. */
function judge(condition, values, language = 'en') {
  const { alarms, site } = twoTankConfig({
    site: { language },
    alarms: [{ id: 'a', tank: 'T1', quantity: 'level', ...condition }],
  });
  const events = [];
  const judged = new ThresholdAlarms(
    alarms,
    () => verbatim('Level'),
    new Conditions(site, {}, (event) => events.push(event)),
  );
  const story = values.map((value, index) => {
    const before = events.length;
    const quality = Array.isArray(value) ? 'uncertain' : value === null ? 'bad' : 'good';
    const reason = quality === 'good' ? undefined : 'float stuck';
    judged.observe({ time: 0, unit: 'mm', value: value?.[0] ?? value, quality, reason }, 10 * SECOND * index, {});
    return events[before]?.state ?? '-';
  });
  return { story: story.join(' '), text: events.find(({ state }) => state === 'active')?.text.replace(/ \(.*/, '') };
}

test.each([
  ['an off delay', { above: 100, offDelay: '20s' }, [101, 99, 99, 99], 'active - - cleared'],
  [
    'an off delay starts again',
    { above: 100, offDelay: '20s' },
    [101, 99, 101, 99, null, 99, 99, 99],
    'active - - - - - - cleared',
  ],
  ['a relay', { is: 1 }, [0, 1, null, 0], 'cleared active - cleared'],
  ['a relay that must stay closed', { is: 0 }, [1, 0], 'cleared active'],
  ['a fault code', { isNot: 0 }, [0, 103, 7, 0], 'cleared active - cleared'],
  ['a doubted value', { uncertain: true }, [5, [5], null, 5], 'cleared active - cleared'],
  // 30 mm in 30 s is 60 mm/min.
  [
    'a rise at the limit is normal',
    { risesFaster: 60, over: '30s' },
    [0, 10, 20, 30, 41, 41],
    '- - - cleared active cleared',
  ],
  ['a fall is no rise', { risesFaster: 60, over: '30s' }, [900, 600, 300, 0], '- - - cleared'],
  ['a fall', { fallsFaster: 60, over: '30s' }, [900, 900, 900, 900, 869], '- - - cleared active'],
  [
    'a rise over a gap is spread over it',
    { risesFaster: 60, over: '10s' },
    [0, null, null, null, 39],
    '- - - - cleared',
  ],
  ['a stuck value', { stuckFor: '30s', within: 1 }, [50, 60, 61, 59, 60, 62], '- cleared - - active cleared'],
  ['a start proves no stuck value free', { stuckFor: '30s' }, [50, 50, 50, 50], '- - - active'],
])('%s', (_, condition, values, story) => {
  expect(judge(condition, values).story).toBe(story);
});

test.each([
  [
    { fallsFaster: 60, over: '10s' },
    [900, 880],
    'en',
    'Level 880 mm is falling at 120 mm/min, faster than the limit of 60 mm/min',
  ],
  [
    { risesFaster: 60, over: '10s' },
    [880, 900],
    'ru',
    'Level 900 мм — растёт со скоростью 120 мм/мин, быстрее предела 60 мм/мин',
  ],
  [{ stuckFor: '10s' }, [5, 5], 'ru', 'Level 5 мм — не меняется уже 10 с'],
  [{ uncertain: true }, [[5]], 'en', 'Level 5 mm; the reading is uncertain: float stuck'],
])('the text of %j', (condition, values, language, text) => {
  expect(judge(condition, values, language).text).toBe(text);
});

test("a group's limits apply to each of its tanks, under the tank's own", () => {
  const { alarms } = twoTankConfig({
    tanks: [
      { id: 'T1', source: 'u1' },
      { id: 'T2', source: 'u2', limits: { H: 8000, delay: '5s', priorities: { H: 'low' } } },
    ],
    groups: [{ id: 'diesel', tanks: ['T1', 'T2'], limits: { HH: 9500, H: 9000, L: 800, LL: 500, deadband: 20 } }],
  });
  expect(
    alarms.map(
      ({ id, above = '', below = '', deadband, delay, priority }) =>
        `${id} >${above} <${below} ${deadband} ${delay} ${priority}`,
    ),
  ).toEqual([
    'limit/T1/HH >9500 < 20 0 critical',
    'limit/T1/H >9000 < 20 0 high',
    'limit/T1/L > <800 20 0 medium',
    'limit/T1/LL > <500 20 0 high',
    'limit/T2/HH >9500 < 20 5000 critical',
    'limit/T2/H >8000 < 20 5000 low',
    'limit/T2/L > <800 20 5000 medium',
    'limit/T2/LL > <500 20 5000 high',
  ]);
});

test('limits are judged in the worker, and a step of the clock is no rise', async () => {
  const startedAt = { level: 8000 };
  const rig = new Rig({
    // 30 mm/min.
    instruments: { 1: radar(() => startedAt.level + rig.clock.now() / 2000) },
    devices: [radarConfig(1, { every: '2s' })],
    site: { tanks: [{ id: 'T1', source: 'u1', limits: { HH: 9500, H: 9000, rise: 40 } }] },
  });
  for (const step of [76 * SECOND, -60 * MINUTE, -50 * SECOND]) {
    await rig.run(90 * SECOND);
    rig.clock.wallOffset += step;
  }
  await rig.run(90 * SECOND);
  expect(rig.story).toEqual([]);
  startedAt.level = 9400;
  await rig.run(3 * SECOND);
  expect(rig.story).toEqual(['limit/T1/HH active', 'limit/T1/H active', 'limit/T1/rise active']);
  expect(rig.changes[0].text).toContain('above the limit of 9500 mm [HH]');
});

test('an alarm on an input that two tanks share names its own tank', async () => {
  const tanks = ['T1', 'T2'].map((id) => ({ id, source: 'u1' }));
  const site = { tanks, alarms: [{ id: 'a', tank: 'T2', quantity: 'level', above: 10 }] };
  const rig = new Rig({ instruments: { 1: radar(50) }, devices: [radarConfig(1)], site });
  await rig.run(SECOND);
  expect(rig.changes).toMatchObject([{ tank: 'T2', text: expect.stringMatching(/^Tank T2: /) }]);
});

test('a figure from the future is stale, as its age is not known', () => {
  const depot = new Depot({ tanks: [{ id: 'T1', source: 's1/1' }] });
  expect(
    depot
      .poll('s1', { level: 10 })
      .wait(-10 * MINUTE)
      .figures().level,
  ).toMatchObject({ quality: 'uncertain', stale: true });
});

test('time to HH warns while there is still that long to act, and clears when the level goes down', () => {
  const depot = new Depot({
    tanks: [{ id: 'T1', source: 's1/1', geometry: BOX, limits: { HH: 9000, timeToHH: '10m' } }],
  });
  // 60 mm/min leaves ten minutes at 8400 mm.
  for (let level = 8000; level <= 8500; level += 5) depot.poll('s1', { level }).wait(5 * SECOND);
  const raised = depot.events.find(({ alarm, state }) => alarm === 'limit/T1/timeToHH' && state === 'active');
  expect(raised.value).toBeGreaterThan(9.8);
  expect(depot.values().time_to_hh).toBeCloseTo(500 / 60, 1);
  for (let poll = 0; poll < 100; poll++) depot.poll('s1', { level: 8500 - poll }).wait(5 * SECOND);
  expect(depot.statesOf('limit/T1/timeToHH')).toEqual(['active', 'cleared']);
});

test('just after a reversal, a flow that still points the old way is marked', () => {
  const depot = new Depot({ tanks: [{ id: 'T1', source: 's1/1', geometry: BOX }] });
  const contradictions = [];
  for (let poll = -40; poll < 40; poll++) {
    const { flow, moving } = depot
      .poll('s1', { level: 9000 - 50 * Math.abs(poll) })
      .wait(2 * SECOND)
      .figures();
    if (flow?.value * moving.value < 0) contradictions.push(flow.quality);
  }
  expect(new Set(contradictions)).toEqual(new Set(['uncertain']));
});

const pump = (comparison) => ({ device: 'm1', quantity: 'value', ...comparison });

function runPump(depot, seconds, current, levelAt) {
  for (let second = 0; second < seconds; second += 5) {
    if (current !== undefined) depot.poll('m1', { value: current });
    depot.poll('s1', { level: levelAt(second) }).wait(5 * SECOND);
  }
}

test('a level is stuck only while the pump on another bus runs, and neither a restart nor a dead meter clears it', () => {
  const alarms = [{ id: 'stuck', tank: 'T1', quantity: 'level', stuckFor: '1m', while: pump({ above: 20 }) }];
  const depot = new Depot({ tanks: [{ id: 'T1', source: 's1/1' }], alarms });
  runPump(depot, 600, 0, () => 5000);
  runPump(depot, 55, 140, () => 5000);
  expect(depot.statesOf('stuck')).toEqual([]);
  runPump(depot, 10, 140, () => 5000);
  depot.start();
  runPump(depot, 30, 140, () => 5000);
  runPump(depot, 60, null, () => 5000);
  expect(depot.statesOf('stuck')).toEqual(['active']);
  runPump(depot, 5, 0, () => 5000);
  expect(depot.events.at(-1)).toMatchObject({ state: 'cleared', text: expect.stringContaining('no longer applies') });
});

test('a loss while the pump stands is an alarm, and the same flow while it runs is not', () => {
  const alarms = [{ id: 'loss', tank: 'T1', quantity: 'flow', below: -5, while: pump({ below: 1 }) }];
  const depot = new Depot({ tanks: [{ id: 'T1', source: 's1/1', geometry: BOX }], alarms });
  runPump(depot, 300, 140, (second) => 5000 - second / 5);
  expect(depot.statesOf('loss')).toEqual([]);
  runPump(depot, 30, 0, (second) => 4940 - second / 5);
  expect(depot.statesOf('loss')).toEqual(['active']);
});

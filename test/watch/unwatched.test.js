import { describe, expect, test } from 'vitest';
import { inEnglish, verbatim } from '../../collector/words/phrase.ts';
import { alarmEvent } from '../support/alarms.js';
import { BOX, Depot } from '../support/depot.js';
import { HOUR, MINUTE, SECOND } from '../support/history.js';

const HH = { HH: 9000 };
const tank = (id, source, more) => ({ id, source, limits: HH, ...more });
const story = (depot) => depot.events.map(({ alarm, state }) => `${alarm} ${state}`);
const causes = (depot) =>
  Object.fromEntries([...depot.watch.unwatched()].map(([id, { cause }]) => [id, inEnglish(cause)]));

/** Polls every five seconds. A reply is `[device, values, channel]`, or a function of the second that gives one. */
function run(depot, seconds, ...replies) {
  for (let second = 0; second < seconds; second += 5) {
    for (const reply of replies) depot.poll(...(typeof reply === 'function' ? reply(second) : reply));
    for (let review = 0; review < 10; review++) depot.wait(SECOND / 2);
  }
  return depot;
}

const meter = (value, unit) => ['m1', { value: { value, unit } }];

test.each([
  ['en', 'Tanks T1, T2 are not fully watched: level: m1 shows %, but mm is needed', 'Tanks T1, T2 are watched again'],
  [
    'ru',
    'Резервуары T1, T2 не под полным контролем: уровень: m1 показывает %, а нужны мм',
    'Резервуары T1, T2 снова под контролем',
  ],
])('a panel meter that is switched to per cent is one alarm for its tanks, in %s', (language, raised, cleared) => {
  const depot = new Depot({ site: { language }, tanks: [tank('T1', 'm1/1/value'), tank('T2', 'm1/1/value')] });
  expect(causes(run(depot, 30, meter(5, 'm')))).toEqual({});
  expect(story(run(depot, 15, meter(95, '%')))).toEqual(['unwatched/input/m1/1/value active']);
  expect(depot.watch.unwatched().get('T2').unjudged).toEqual(['limit/T2/HH']);
  run(depot, 600, meter(95, '%'));
  run(depot, 5, meter(5, 'm'));
  expect(depot.events.map(({ text, tanks }) => [text.replace(/ \(.*/, ''), tanks])).toEqual([
    [raised, ['T1', 'T2']],
    [cleared, ['T1', 'T2']],
  ]);
});

test.each([
  [
    'a level that stays uncertain',
    {},
    [],
    ['s1', { level: { value: 5000, quality: 'uncertain', reason: 'foam' } }],
    'input/s1/1/level',
    'level: foam',
  ],
  [
    'a level outside the geometry',
    { geometry: { ...BOX, height: 6000 } },
    [],
    ['s1', { level: 7000 }],
    'tank/T1',
    'outside the geometry',
  ],
  [
    'a water level that is no longer given',
    { limits: { water: 100 } },
    [],
    ['s1', { level: 5000 }],
    'input/s1/1/water_level',
    'no fresh reading',
  ],
  [
    "the loss of a condition's other reading",
    {},
    [{ id: 'a', tank: 'T1', quantity: 'level', below: 10, while: { device: 'm1', quantity: 'value', above: 1 } }],
    ['s1', { level: 5000 }],
    'bus/south',
    'no fresh reading comes from m1/1/value',
  ],
  [
    'a bus that falls silent with no word from its worker',
    {},
    [],
    meter(1, ''),
    'bus/north',
    'no fresh reading comes from s1/1/level',
  ],
])('%s is an alarm that names the tank', (_, more, alarms, reply, scope, cause) => {
  const depot = new Depot({ tanks: [tank('T1', 's1/1', more)], alarms });
  expect(story(run(depot, 30, ['s1', { level: 5000, water_level: 0 }], meter(1, '')))).toEqual([]);
  expect(run(depot, 20, reply).events).toMatchObject([
    {
      alarm: `unwatched/${scope}`,
      state: 'active',
      priority: 'high',
      tank: 'T1',
      text: expect.stringContaining(cause),
    },
  ]);
  expect(causes(depot)).toEqual({ T1: expect.stringContaining(cause) });
});

test.each([
  ['a short lapse', { geometry: BOX }, (second) => ['s1', { level: second % 10 === 0 ? 5000 : null }]],
  [
    'an uncertain level with no limit on it',
    { limits: undefined },
    ['s1', { level: { value: 5000, quality: 'uncertain', reason: 'foam' } }],
  ],
  ['a gauge that gives no volume', {}, ['s1', { level: 5000 }]],
  ['a dipped tank with no limit and no dip', { source: 'entered', limits: undefined }, meter(1, '')],
  [
    'a flow that keeps turning',
    { geometry: BOX, limits: { HH: 9000, timeToHH: '1m' } },
    (second) => ['s1', { level: 3000 + 5 * Math.abs((second % 200) - 100) }],
  ],
])('%s is no alarm', (_, more, reply) => {
  expect(story(run(new Depot({ tanks: [tank('T1', 's1/1', more)] }), 600, reply))).toEqual([]);
});

test("a dead gauge is its worker's one alarm, which then lists the tanks", () => {
  const tanks = [tank('T1', 's1/1'), tank('T2', 's1/2'), tank('T3', 'u1')];
  const depot = new Depot({ tanks }, '5s', { hasWorkers: true });
  const radar = ['u1', { level: 1 }];
  run(depot, 30, ['s1', { level: 1 }], ['s1', { level: 1 }, 2], radar);
  const dead = [['s1', { level: null }], ['s1', { level: null }, 2], radar];
  run(depot, 10, ...dead).watch.report([alarmEvent('device/s1', 'active', { text: 'Device s1 gives no readings' })]);
  expect(run(depot, 600, ...dead).events).toMatchObject([
    { alarm: 'device/s1', tanks: ['T1', 'T2'], text: 'Device s1 gives no readings. Tanks affected: T1, T2' },
  ]);
  expect(causes(depot)).toEqual({ T1: 'level: sensor fault', T2: 'level: sensor fault' });

  depot.watch.report([alarmEvent('device/s1', 'cleared')]);
  expect(story(run(depot, 20, ...dead)).slice(1)).toEqual(['device/s1 cleared', 'unwatched/bus/north active']);
});

test('readings that arrive late do not count as fresh, whatever the clock of their host', () => {
  const depot = run(new Depot({ tanks: [tank('T1', 's1/1')] }), 30, ['s1', { level: 1 }]);
  const deliver = (time, sentAt) => {
    for (let poll = 0; poll < 6; poll++) {
      depot.watch.observe(
        [{ time, device: 's1', channel: 1, quantity: 'level', unit: 'mm', value: 1, quality: 'good' }],
        'r',
        sentAt,
      );
      depot.wait(5 * SECOND);
    }
    return story(depot);
  };
  expect(deliver(0, 100)).toEqual([]);
  expect(deliver(depot.time, depot.time + HOUR)).toEqual(['unwatched/bus/north active']);
});

test('a restart neither repeats the alarm nor clears it', () => {
  const depot = run(new Depot({ tanks: [tank('T1', 'm1/1/value')] }), 30, meter(95, '%'));
  run(depot.start(), 60);
  run(depot.start(), 60, meter(95, '%'));
  expect(story(depot)).toEqual(['unwatched/input/m1/1/value active']);
  expect(story(run(depot.start(), 5, meter(5, 'm')))).toHaveLength(2);
});

describe('a failed water float', () => {
  const filling = (from, water) => (second) => ['s1', { level: from + second, water_level: water }];
  const resting = (level, water) => ['s1', { level, water_level: water }];
  const movements = (depot) =>
    depot.records.filter(({ start }) => start).map(({ kind, volume }) => `${kind} ${Math.round(volume)}`);
  const site = (limits) => new Depot({ tanks: [tank('T1', 's1/1', { geometry: BOX, limits })] });

  test('is an alarm, while the flow, the time to HH and the movement go on by the level', () => {
    const depot = run(site({ HH: 9000, timeToHH: '10m' }), 120, resting(8000, 100));
    run(depot, 500, filling(8000, null));
    // 1 mm/s over 100 m².
    expect(depot.figures()).toMatchObject({
      volume: { quality: 'bad' },
      flow: { value: expect.closeTo(360, 0), quality: 'good' },
      percent_full: { quality: 'good' },
    });
    expect(story(depot)).toEqual(['unwatched/input/s1/1/water_level active', 'limit/T1/timeToHH active']);
    expect(depot.watch.unwatched().get('T1').unjudged).toEqual(['leak/T1']);
    expect(movements(run(depot, 900, resting(8500, 300)))).toEqual(['receipt 50']);
    expect(depot.statesOf('unwatched/input/s1/1/water_level')).toEqual(['active', 'cleared']);
  });

  test.each([
    ['fails, through a restart, and comes back higher', 100],
    ['has never worked before', null],
  ])('that %s books nothing', (_, first) => {
    const depot = run(site(), 600, resting(5000, first));
    run(depot, 600, resting(5000, null)).start();
    run(depot, 600, resting(5000, null));
    expect(movements(run(depot, 20 * 60, resting(5000, 400)))).toEqual([]);
  });

  test("under a limit on the volume is that figure's alarm, and no other", () => {
    const depot = new Depot({
      tanks: [tank('T1', 's1/1', { geometry: BOX })],
      alarms: [{ id: 'a', tank: 'T1', quantity: 'volume', above: 900 }],
    });
    run(depot, 30, resting(5000, 100));
    run(depot, 600, resting(5000, null));
    expect(story(run(depot, 60, resting(5000, 100)))).toEqual(['figure/T1/volume active', 'figure/T1/volume cleared']);
  });
});

describe('a part of the site that cannot be used', () => {
  const alarms = [{ id: 'full', tank: 'T1', quantity: 'volume', above: 900 }];
  const site = () =>
    new Depot({ tanks: ['T1', 'T2'].map((id, index) => tank(id, `s1/${index + 1}`, { geometry: BOX })), alarms });
  const levels = (level) => [1, 2].map((channel) => ['s1', { level, volume: 1 }, channel]);

  test("one missing table is one alarm; levels are still judged, and the gauge's own volume clears nothing", () => {
    const depot = run(site(), 10, ['s1', { level: 9500 }]);
    const lost = (one) => ({ ...one, curve: undefined, tableFault: verbatim('no t.csv') });
    depot.start((settings) => ({ ...settings, tanks: settings.tanks.map(lost) })).events.length = 0;
    run(depot, 600, ...levels(5000));
    expect(story(depot).sort()).toEqual(['limit/T1/HH cleared', 'unwatched/table/T1 active']);
    expect(causes(depot)).toEqual({ T1: 'no t.csv', T2: 'no t.csv' });
    expect(
      story(run(depot.start(), 10, ...levels(5000)))
        .slice(2)
        .sort(),
    ).toEqual(['full cleared', 'unwatched/table/T1 cleared']);
  });

  test.each([
    ['tanks', 'T1', ['full', 'limit/T1/HH']],
    ['alarms', 'limit/T1/HH', ['limit/T1/HH']],
  ])('one of the %s that lacks a variable is an alarm, and what stood is not cleared', (list, id, unjudged) => {
    const depot = run(site(), 10, ...levels(9500));
    const marked = (one) => (one.id === id ? { ...one, unusable: verbatim('no HH') } : one);
    run(
      depot.start((settings) => ({ ...settings, [list]: settings[list].map(marked) })),
      60,
      ...levels(5000),
    );
    expect(
      ['limit/T1/HH', 'limit/T2/HH', `unwatched/setting/${id}`].map((alarm) => depot.statesOf(alarm).join()),
    ).toEqual(['active', 'active,cleared', 'active']);
    expect([...depot.watch.unwatched()]).toMatchObject([['T1', { unjudged }]]);
  });
});

test('a dip that has grown stale leaves its limits unjudged', () => {
  const depot = new Depot({ tanks: [tank('T1', 'entered', { enteredValidFor: '1h' })] }).enter('T1', 'level', 5000);
  for (let minute = 0; minute < 65; minute++) depot.wait(MINUTE);
  expect(depot.events).toMatchObject([
    { alarm: 'unwatched/tank/T1', text: expect.stringContaining('entered over 1h ago') },
  ]);
  expect(depot.enter('T1', 'level', 5000).statesOf('unwatched/tank/T1')).toEqual(['active', 'cleared']);
});

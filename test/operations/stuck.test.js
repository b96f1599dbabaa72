import { describe, expect, test } from 'vitest';
import { isOwnFault } from '../../collector/alarms/built-in.ts';
import { HOUR, MINUTE } from '../../collector/time/duration.ts';
import { PUMP, Pumping } from '../support/pumping.js';

/** 408.3 m², so 300 m³/h lifts the level by 12.25 mm a minute. */
const LARGE = { shape: 'vertical', diameter: 22_800, height: 12_000 };
const STUCK = 'stuck/T1';
const FILLING = { T1: 300 };

/** Fills the large tank for ten minutes, up to a level at which its float sticks. */
function stuckAt(level, { every = '15s', ripple = 0, ...tank } = {}) {
  const T1 = { geometry: LARGE, limits: { HH: 11_000, timeToHH: '15m' }, ...tank };
  const depot = new Pumping({ T1, every, levels: [level - 122.5] });
  if (tank.idleWhile) depot.current = 30;
  depot.T1.ripple = ripple;
  depot.run(10, FILLING).T1.shows = level;
  return depot;
}
const states = (depot) => depot.course(STUCK).map(({ state }) => state);

describe('a float that sticks 125 mm under HH', () => {
  test.each([
    ['5s', 0, 1.5],
    ['5s', 3, 2],
    ['30s', 0, 3],
    ['2m', 0, 10],
  ])('raises one alarm that stands (polls every %s, ripple %d mm)', (every, ripple, minutes) => {
    const depot = stuckAt(10_875, { every, ripple });
    expect(states(depot.run(minutes, FILLING))).toEqual(['active']);
    depot.act('acknowledge', STUCK).run(10, FILLING);
    expect(depot.course(STUCK)).toMatchObject([{ priority: 'critical' }]);
    expect(isOwnFault(STUCK)).toBe(false);
  });

  test('leaves no moment without an alarm', () => {
    const depot = stuckAt(10_875, { every: '5s' });
    for (let poll = 0; poll < 40; poll++) expect(depot.run(1 / 12, FILLING).active).not.toEqual([]);
  });

  test('says where the level would be by now, through a restart and a step of the clock', () => {
    const depot = stuckAt(10_875).run(5, FILLING).start().step(-HOUR).run(15, FILLING);
    expect(depot.told(STUCK)).toEqual([
      expect.stringMatching(
        /^Tank T1: the level has stopped at 10875 mm while filling at (29|30)\d m3\/h; nobody has confirmed the stop; if the gauge has stuck, the level is 1089\d mm by now, and reaches 11000 mm in 8 min$/,
      ),
    ]);
    expect(Math.abs(depot.watch.operationsReport().tanks[0].stuck.wouldBe - depot.T1.level)).toBeLessThan(10);
  });

  test.each([3, 90])('is found although it sticks while the collector is down for %d minutes', (minutes) => {
    const depot = stuckAt(10_875);
    depot.time += minutes * MINUTE;
    expect(states(depot.start().run(3, FILLING))).toEqual(['active']);
  });

  test("stands through false echoes, a dead gauge and the loss of the tank's saved state", async () => {
    const depot = stuckAt(10_875).run(2, FILLING);
    for (const shows of [0, 11_675, null]) {
      depot.T1.shows = shows;
      depot.run(0.6).T1.shows = 10_875;
      depot.run(1);
    }
    Object.defineProperty(depot.watch, 'state', { value: undefined });
    depot.start().run(5).time += 2 * HOUR;
    expect(states(depot.run(2))).toEqual(['active']);
    await depot.submit('finish', { tank: 'T1' });
    expect(states(depot)).toEqual(['active', 'cleared']);
  });

  test('is found past the target of a plan, but a stop at the target is no alarm', async () => {
    const afterPlan = async (level) => {
      const depot = stuckAt(10_850, { every: '30s' });
      await depot.submit('plan', { tank: 'T1', operation: 'receipt', level });
      depot.T1.shows = undefined;
      return states(depot.run(4, FILLING).run(5));
    };
    expect([await afterPlan('10900'), await afterPlan('10870')]).toEqual([[], ['active']]);
  });

  test('can be confirmed after a restart under a clock that was set back', async () => {
    const depot = stuckAt(10_875).run(2);
    depot.stepped -= HOUR;
    await depot.start().run(1).submit('finish', { tank: 'T1' });
    expect(states(depot)).toEqual(['active', 'cleared']);
  });

  test('is found without timeToHH too', () => {
    expect(states(stuckAt(10_875, { limits: { HH: 11_000 } }).run(2, FILLING))).toEqual(['active']);
  });
});

describe('the stop is confirmed by', () => {
  test.each([
    ['finish', {}],
    ['state', { state: 'idle' }],
  ])('an entry (%s), until that is taken back', async (kind, typed) => {
    const depot = stuckAt(10_875).run(2);
    const { id } = await depot.submit(kind, { tank: 'T1', ...typed });
    expect(states(depot.start().step(HOUR).run(5))).toEqual(['active', 'cleared']);
    await depot.submit('cancel', { entry: id });
    expect(states(depot)).toEqual(['active', 'cleared', 'active']);
  });

  test('an entry made as the pump runs down, but not by one after which the filling went on', async () => {
    const [prompt, early] = [stuckAt(10_875), stuckAt(10_750)];
    for (const depot of [prompt, early]) await depot.submit('finish', { tank: 'T1', confirm: true });
    early.T1.shows = undefined;
    early.run(10, FILLING);
    expect([states(prompt.run(5)), states(early.run(5))]).toEqual([[], ['active']]);
  });

  test('the signal, before or after the alarm, until the pump starts again', () => {
    const [prompt, late] = [stuckAt(10_875, { idleWhile: PUMP }), stuckAt(10_875, { idleWhile: PUMP }).run(2)];
    for (const depot of [prompt, late]) depot.current = 0;
    expect([states(prompt.run(5)), states(late.run(5))]).toEqual([[], ['active', 'cleared']]);
    prompt.current = 30;
    expect(states(prompt.run(2))).toEqual(['active']);
  });

  test('no signal that is lost or never showed this filling, and no hours', () => {
    const lost = stuckAt(10_875, { idleWhile: PUMP });
    lost.current = null;
    const other = stuckAt(10_875, { idleWhile: { ...PUMP, below: 100 } });
    const atNight = stuckAt(10_875, { idleHours: '00:12-06:00' });
    expect([lost, other, atNight].map((depot) => states(depot.run(5)))).toEqual([['active'], ['active'], ['active']]);
  });

  test('an entry or a level that warms, and further warming then raises nothing', async () => {
    const [confirmed, left] = [stuckAt(10_875, { every: '2m' }), stuckAt(10_875, { every: '2m' })];
    await confirmed.submit('finish', { tank: 'T1', confirm: true });
    for (const depot of [confirmed, left]) {
      depot.T1.shows = undefined;
      // 5 mm an hour.
      depot.run(30).run(480, { T1: 2 });
    }
    expect([states(confirmed), states(left)]).toEqual([[], ['active', 'cleared']]);
  });

  test('the level moving on, but a float that only slips is stuck again', () => {
    const depot = stuckAt(10_875).run(2, FILLING);
    depot.T1.shows = 10_900;
    expect(states(depot.run(4))).toEqual(['active', 'cleared', 'active']);
    depot.T1.shows = undefined;
    expect(states(depot.run(5, { T1: -300 }).run(10))).toEqual(['active', 'cleared', 'active', 'cleared']);
  });
});

describe('well below the limits', () => {
  test('an unplanned filling ends without an alarm, and is forgotten', () => {
    const depot = stuckAt(10_500, { ripple: 3, every: '30s' }).run(70);
    expect([depot.raised, depot.watch.state.operations.tanks]).toEqual([[], []]);
  });

  test('a receipt is stuck while the signal says that its pump runs', () => {
    const depot = stuckAt(4000, { idleWhile: PUMP }).run(3, FILLING);
    expect(depot.told(STUCK)).toEqual([expect.stringContaining('the signal says that the flow goes on')]);
  });

  test('a level that jumps up to the top is no filling', () => {
    const depot = new Pumping({ T1: { limits: { HH: 9500, timeToHH: '15m' } } });
    depot.T1.shows = 9400;
    expect(states(depot.run(15))).toEqual([]);
  });
});

test('a plan whose level is seen to move has started, however slow the polls', async () => {
  const depot = new Pumping({ every: '5m' }).run(60);
  await depot.submit('plan', { tank: 'T1', operation: 'dispatch', volume: '300' });
  expect(states(depot.run(10).run(60, { T1: -120 }))).toEqual([]);
});

test('the wait for a plan to start is not counted from before the plan', async () => {
  const depot = new Pumping({ every: '20m' }).run(60);
  for (let plan = 0; plan < 2; plan++) {
    await depot.submit('plan', { tank: 'T1', operation: 'dispatch', volume: '300', startWithin: '50m' });
    await depot.run(60).submit('finish', { tank: 'T1' });
  }
  expect(states(depot)).toEqual([]);
});

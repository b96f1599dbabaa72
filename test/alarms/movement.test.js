import { describe, expect, test } from 'vitest';
import { ASSUMED_NOISE, HARSH_NOISE, TankModel, UPRIGHT_10000 } from '../../simulator/tank-model.ts';
import { Depot, START } from '../support/depot.js';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const ALARM = 'movement/T1';
/** 408 L in each millimetre. */
const LARGE = { shape: 'vertical', diameter: 22_800, height: 12_000 };
/** 25.5 L in each millimetre when half full. */
const SMALL = { shape: 'horizontal', diameter: 2500, length: 10_186 };
const LARGE_MM = 1000 / 408.3;

class Site extends Depot {
  constructor(tank, seconds = 30) {
    super({ tanks: [{ id: 'T1', source: 's1/1', geometry: LARGE, state: 'idle', ...tank }] }, `${seconds}s`);
    this.every = seconds * SECOND;
  }

  get minutes() {
    return (this.time - START) / MINUTE;
  }

  /** Polls until that many minutes from the start. `values` gives a level, or a reply, for a minute. */
  until(minutes, values, signal) {
    while (this.minutes < minutes) {
      this.time += this.every;
      if (signal) this.poll('m1', { value: signal(this.minutes) });
      const reply = values(this.minutes);
      this.poll('s1', typeof reply === 'number' ? { level: reply } : reply);
    }
    return this;
  }

  raisings(alarm = ALARM) {
    return this.events
      .filter((event) => event.alarm === alarm && event.change === 'raised')
      .map((event) => ({ ...event, minute: (event.time - START) / MINUTE }));
  }

  stands(alarm = ALARM) {
    return this.watch.alarms.active.some((event) => event.alarm === alarm);
  }

  acknowledge(alarm = ALARM) {
    this.watch.act({ action: 'acknowledge', alarms: [alarm], who: 'operator' });
    return this;
  }

  get booked() {
    return this.records.filter(({ start }) => start);
  }
}

/** A level that moves at some mm/h between two minutes. */
const moving =
  (level, rate, from, to = Number.POSITIVE_INFINITY) =>
  (minute) =>
    Math.max(0, level + (rate * Math.min(Math.max(minute - from, 0), to - from)) / 60);

function modelled(options) {
  const model = new TankModel({ seed: 701, ...options });
  return (minute) => {
    const { level, temperature } = model.sampleAt(Math.round(minute * MINUTE));
    return { level, temperature };
  };
}

describe('an idle tank', () => {
  test.each([
    ['the large one, losing 100 m³/h', LARGE, 6000, -100 * LARGE_MM, 2, 'critical'],
    ['the large one, gaining 100 m³/h', LARGE, 6000, 100 * LARGE_MM, 2, 'critical'],
    ['the large one, losing 5 m³/h', LARGE, 6000, -5 * LARGE_MM, 60, 'high'],
    ['the small one, losing 200 L/h', SMALL, 1250, -200 / 25.5, 60, 'high'],
    ['the small one, gaining 200 L/h', SMALL, 1250, 200 / 25.5, 60, 'high'],
    ['one with no table, losing 100 mm/h', undefined, 1250, -100, 2, 'critical'],
    ['one that pours out', SMALL, 1250, -6000, 2, 'critical'],
  ])('%s, alarms in time by its level alone', (_, geometry, level, rate, within, priority) => {
    const [raised, ...more] = new Site({ geometry }).until(10 + within, moving(level, rate, 10)).raisings();
    expect(raised).toMatchObject({ priority, tank: 'T1' });
    expect(raised.minute).toBeGreaterThan(10);
    expect(raised.value / rate).toBeCloseTo(1, 0.3);
    expect(more).toEqual([]);
  });

  test('says how fast it is losing', () => {
    const [{ text }] = new Site().until(12, moving(6000, -100 * LARGE_MM, 10)).raisings();
    expect(text).toContain('Tank T1: it is idle, but is losing about 240 mm/h (100 m³/h)');
  });

  test.each([
    [-255, 60],
    [2550, 2],
  ])('that leaks %i L/h is found within %i minutes through noise and the warmth of the day', (rate, within) => {
    const site = new Site({ geometry: SMALL }).until(30 + within, modelled({ leak: { rate, from: 30 * MINUTE } }));
    expect(site.raisings().map(({ minute }) => minute > 30)).toEqual([true]);
  });

  const tall = { shape: UPRIGHT_10000, standardVolume: 8000, noise: HARSH_NOISE };
  const lpg = { product: { density: 540, expansion: 0.003 }, standardVolume: 40, noise: HARSH_NOISE };
  test.each([
    ['a hot day, a float that slips, and false echoes', {}, { ...tall, stiction: 4, echoes: 30 }],
    ['a hot day and a float that is stuck', {}, { ...tall, stuck: { from: HOUR } }],
    ['LPG breathing', { geometry: SMALL, product: 'propane' }, lpg],
    ['a quiet float that slips', { geometry: SMALL }, { noise: { ...ASSUMED_NOISE, swing: 5 }, stiction: 4 }],
  ])('is not accused for %s', (_, tank, scene) => {
    expect(new Site(tank).until(12 * 60, modelled(scene)).raisings()).toEqual([]);
  });

  test('that begins to move 100 mm/h is found in two minutes, though noise makes it seem to begin sooner', () => {
    const ending = [0, 0.3, 0.3, 0.2, 0.3, 0.4, 0.8, 0.6, 1.4, 2, 2.3, 2.8];
    const level = (minute) => 6000 + (ending[2 * minute - 49] ?? 0.4 * Math.sin(1e4 * minute ** 2));
    expect(new Site().until(30, level).raisings()).toHaveLength(1);
  });

  describe('that is tall and has no thermometer', () => {
    const breathing = (mm) => (minute) => 10_000 + mm * Math.sin((2 * Math.PI * minute) / 1440);

    test.each([
      [-10, 20],
      [10, -20],
    ])('is found within the hour when it begins to move %i mm/h against its breathing', (rate, mm) => {
      const level = (minute) => breathing(mm)(minute) + moving(100, rate, 90)(minute);
      const [raised] = new Site().until(150, level).raisings();
      expect(raised.minute).toBeGreaterThan(90);
      expect(raised.value / rate).toBeCloseTo(1, 0.4);
    });

    test('is not accused when its float sticks, nor on a hot day through a rough gauge', () => {
      const rough = (minute) => Math.round(breathing(55)(minute) + 1.5 * Math.sin(1e4 * minute ** 2));
      const sticking = (minute) => breathing(27)(Math.min(minute, 90));
      for (const level of [rough, sticking]) expect(new Site().until(240, level).raisings()).toEqual([]);
    });
  });

  test('that leaks through a restart, or only while nobody looks, is found', () => {
    const slow = new Site({ geometry: SMALL });
    for (let minute = 20; minute <= 80; minute += 20) slow.until(minute, moving(1250, -10, 10)).start();
    const unseen = new Site().until(10, () => 6000).wait(HOUR);
    unseen.start().until(80, () => 5900);
    expect([slow, unseen].map((site) => site.raisings().length)).toEqual([1, 1]);
  });

  test('whose gauge is dead shows that the alarm is not being judged', () => {
    const site = new Site().until(2, () => 6000).until(5, () => ({ level: null }));
    expect(site.watch.unwatched().get('T1').unjudged).toContain(ALARM);
  });

  test('may have been open while nobody looked', () => {
    const site = new Site({ state: undefined, idleHours: '22:00-01:00' }).until(30, () => 6000).wait(22 * HOUR);
    expect(
      site
        .start()
        .until(23 * 60, () => 4000)
        .raisings(),
    ).toEqual([]);
  });
});

describe('a tank that is idle while its pump stands', () => {
  const site = () => new Site({ state: undefined, idleWhile: { device: 'm1', quantity: 'value', below: 1 } }, 5);
  const pump = (minute) => (minute >= 5 && minute < 10 ? 30 : 0);
  const filled = moving(5000, 2400, 5, 10.5);

  test('may run on and settle', () => {
    const waves = (minute) => (minute < 10.5 ? 0 : 15 * Math.exp((10.5 - minute) / 2) * Math.cos(50 * minute));
    expect(
      site()
        .until(30, (minute) => filled(minute) + waves(minute), pump)
        .raisings(),
    ).toEqual([]);
  });

  test('but may not go on filling', () => {
    const [{ minute }] = site()
      .until(13, moving(5000, 2400, 5), pump)
      .raisings();
    expect(minute).toBeGreaterThan(11);
  });

  test('may begin to move before a slow signal shows it', () => {
    const slow = new Site({ state: undefined, idleWhile: { device: 'm1', quantity: 'value', below: 1 } }, 30);
    slow.every = 5 * SECOND;
    expect(slow.until(8, filled, (minute) => pump(minute - 0.45)).raisings()).toEqual([]);
  });
});

describe('the alarm', () => {
  test('outlasts the movement and a restart, until it is acknowledged', () => {
    const level = moving(6000, -600, 5, 10);
    const site = new Site().until(30, level).start().until(50, level);
    expect(site.stands()).toBe(true);
    expect(site.acknowledge().until(51, level).statesOf(ALARM).at(-1)).toBe('cleared');
    expect(site.events.at(-1).text).toContain('the level is 5950 mm');
    expect(site.raisings()).toHaveLength(1);
  });

  test('stands, though acknowledged, while the loss goes on, and when it has emptied the tank', async () => {
    const level = moving(3000, -3000, 5);
    const site = new Site().until(8, level).acknowledge().until(180, level);
    expect(site.stands()).toBe(true);
    await site.submit('state', { tank: 'T1', state: 'repair', comment: 'the shell has split' });
    expect(site.until(181, level).stands()).toBe(false);
  });

  test('is raised afresh when a slow loss turns fast', () => {
    const site = new Site().until(40, moving(6000, -30, 5)).until(45, moving(5982.5, -300, 40));
    expect(site.raisings().map(({ priority }) => priority)).toEqual(['high', 'critical']);
  });
});

test.each([
  [-90, []],
  [-130, [-130]],
  [130, [130]],
])('an open tank that can take 100 m³/h, at %i m³/h, alarms with %j', (flow, expected) => {
  const site = new Site({ state: 'open', maxFlow: 100 }, 5).until(12, moving(6000, flow * LARGE_MM, 5));
  expect(site.raisings().map(({ value }) => value)).toEqual(expected);
});

describe('a false echo', () => {
  const echo = (level, misread, from, polls) => (minute) =>
    minute > from && minute <= from + polls / 2 ? misread(level(minute)) : level(minute);
  const [lost, high] = [() => 0, (level) => level + 800];

  test.each([
    ['0 for five polls', lost, 5, 'LL'],
    ['800 mm more for three', high, 3, 'HH'],
  ])('of %s books nothing and is no movement, though the limits see it', (_, misread, polls, limit) => {
    const site = new Site({ limits: { HH: 6500, LL: 400 } }).until(
      30,
      echo(() => 6000, misread, 10, polls),
    );
    expect(site.booked).toEqual([]);
    expect(site.events.filter(({ change }) => change === 'raised').map(({ alarm }) => alarm)).toEqual([
      `limit/T1/${limit}`,
    ]);
  });

  test('that is known may last far longer', () => {
    const site = new Site().until(
      60,
      echo(
        echo(() => 6000, high, 5, 2),
        high,
        10,
        60,
      ),
    );
    expect([site.booked, site.raisings()]).toEqual([[], []]);
  });

  test('just after a restart books nothing', () => {
    const level = echo(() => 6000, lost, 10, 3);
    const site = new Site().until(10, level).start().until(30, level);
    expect([site.booked, site.raisings()]).toEqual([[], []]);
  });

  test.each([4.5, 15, 24.5])('at minute %d of a filling leaves it whole, and its forecast too', (from) => {
    const tank = { state: 'open', limits: { HH: 7000, timeToHH: '10m' } };
    const site = new Site(tank).until(45, echo(moving(6000, 300 * LARGE_MM, 5, 25), high, from, 4));
    expect(site.booked).toMatchObject([{ kind: 'receipt', volume: expect.closeTo(100, 0) }]);
    expect(site.raisings('limit/T1/timeToHH')).toEqual([]);
  });

  test('is not what a level is that stays', () => {
    const site = new Site().until(25, (minute) => (minute > 10 ? 5200 : 6000));
    expect(site.booked).toMatchObject([{ kind: 'dispatch', volume: expect.closeTo(800 / LARGE_MM, 0) }]);
    expect(site.raisings().map(({ minute }) => minute < 17)).toEqual([true]);
  });
});

describe('time to HH', () => {
  const SOON = 'limit/T1/timeToHH';
  const site = (seconds, tank) => new Site({ state: 'open', limits: { HH: 9000, timeToHH: '15m' }, ...tank }, seconds);

  test.each([5, 30])('is raised once, on time, through ripple at polls of %i s', (seconds) => {
    // 60 m³/h brings it to HH at minute 70.
    const level = moving(9000 - 60 * LARGE_MM, 60 * LARGE_MM, 10);
    const rippled = (minute) => level(minute) + (minute > 10 ? 3 * Math.sin(1e4 * minute ** 2) : 0);
    const filling = site(seconds).until(69, rippled);
    expect(filling.statesOf(SOON)).toEqual(['active']);
    expect(Math.abs(filling.raisings(SOON)[0].minute - 55)).toBeLessThan(2);
    expect(filling.values().flow / 60).toBeCloseTo(1, 1);
  });

  test('follows a flow that doubles, and one that is throttled', () => {
    const filling = site(5).until(10, moving(8600, 600, 0));
    expect(filling.stands(SOON)).toBe(false);
    expect(filling.until(11, moving(8700, 1200, 10)).stands(SOON)).toBe(true);
    expect(filling.until(19, moving(8720, 300, 11)).stands(SOON)).toBe(false);
  });

  const stuck = moving(8875 - 50 * LARGE_MM, 300 * LARGE_MM, 0, 10);

  test.each([
    [300, 125, 3],
    [60, 30, 12],
  ])('or stuck stands at every moment after a float sticks at %i m³/h, %i mm under HH', (flow, under, minutes) => {
    const level = moving(9000 - under - (flow / 6) * LARGE_MM, flow * LARGE_MM, 0, 10);
    const filling = site(10).until(10, level).acknowledge(SOON);
    for (let poll = 1; poll <= 6 * (minutes + 20); poll++) {
      if (poll === 6 * minutes) filling.start();
      filling.until(10 + (poll - 0.5) / 6, (minute) => (poll === 2 || poll === 3 ? 0 : level(minute)));
      expect(filling.stands(SOON) || filling.stands('stuck/T1')).toBe(true);
    }
    expect([filling.stands(SOON), filling.stands('stuck/T1')]).toEqual([false, true]);
    expect(filling.events.map(({ text }) => text).join()).not.toContain('back to normal');
  });

  test('clears when a person confirms the stop', async () => {
    const filling = site(5).until(10, stuck);
    await filling.submit('finish', { tank: 'T1', confirm: true });
    expect(filling.until(12, stuck).statesOf(SOON)).toEqual(['active', 'cleared']);
    expect(filling.watch.alarms.active).toEqual([]);
  });

  test('clears when the pump signal shows the stop', () => {
    const filling = site(5, { idleWhile: { device: 'm1', quantity: 'value', below: 1 } });
    filling.until(15, stuck, (minute) => (minute < 10 ? 30 : 0));
    expect(filling.statesOf(SOON)).toEqual(['active', 'cleared']);
    expect(filling.watch.alarms.active).toEqual([]);
  });
});

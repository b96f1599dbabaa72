import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../collector/time/duration.ts';
import { healthReport } from '../../console/healthz.ts';
import { BOX, Depot } from '../support/depot.js';
import { PUMP, Pumping } from '../support/pumping.js';

const depotWith = (tank, site) => new Depot({ tanks: [{ id: 'T1', source: 'u1/1', geometry: BOX, ...tank }], ...site });
const dutyIn = (depot) => {
  const { state, why } = depot.watch.dutyOf('T1');
  return `${state} by ${why}`;
};

describe('the site file', () => {
  test('leaves a tank open, unless it gives another state', () => {
    expect([{}, { state: 'idle' }, { state: 'repair' }].map((tank) => dutyIn(depotWith(tank)))).toEqual([
      'open by file',
      'idle by file',
      'repair by file',
    ]);
  });

  test("gives hours by the site's clock, over midnight too", () => {
    // The depot starts at 03:00 in Moscow.
    const depot = depotWith({ idleHours: '20:00-06:00' }, { site: { timezone: 'Europe/Moscow' } });
    const seen = [0, 3 * HOUR - 1, 1, 14 * HOUR - 1, 1].map((wait) => dutyIn(depot.wait(wait)));
    expect(seen).toEqual(['idle by hours', 'idle by hours', 'open by hours', 'open by hours', 'idle by hours']);
  });

  test('gives a signal, which is checked like any other', () => {
    const depot = depotWith({ idleWhile: PUMP });
    expect([0, 12].map((value) => dutyIn(depot.poll('m1', { value })))).toEqual(['idle by signal', 'open by signal']);
    expect(() => depotWith({ idleWhile: { ...PUMP, device: 'm2' } })).toThrow('there is no device "m2"');
    expect(() => depotWith({ idleWhile: { ...PUMP, is: 0 } })).toThrow('cannot go with below');
    expect(() => depotWith({ idleHours: '20-06' })).toThrow('expected hours such as');
  });
});

describe('the order of precedence', () => {
  test('is repair, a plan, an operator, the signal and the hours', async () => {
    const depot = new Pumping({ T1: { idleHours: '00:00-06:00', idleWhile: PUMP } });
    const seen = [dutyIn(depot)];
    const after = async (kind, typed) => {
      await depot.submit(kind, { tank: 'T1', ...typed });
      seen.push(dutyIn(depot));
    };
    depot.current = 12;
    seen.push(dutyIn(depot.run(1)));
    await after('state', { state: 'open' });
    await after('state', { state: 'idle' });
    await after('plan', { operation: 'dispatch', volume: '50' });
    expect(depot.watch.dutyOf('T1')).toMatchObject({ expects: 'dispatch', who: 'operator', since: depot.time });
    await after('finish');
    await after('state', { state: 'repair', comment: 'cleaning' });
    await after('state', { state: 'auto' });
    expect(seen).toEqual([
      'idle by signal',
      'idle by hours',
      'open by operator',
      'idle by operator',
      'open by plan',
      'idle by operator',
      'repair by operator',
      'idle by hours',
    ]);
  });

  test('follows an entry that is taken back', async () => {
    const depot = depotWith({ state: 'idle' });
    const { id } = await depot.submit('state', { tank: 'T1', state: 'open' });
    await depot.submit('cancel', { entry: id });
    expect(dutyIn(depot)).toBe('idle by file');
  });

  test.each([
    [0, 'idle'],
    [12, 'open'],
  ])('keeps what a lost signal last said (%d), through a restart, and an alarm names the tank', (current, state) => {
    const depot = new Pumping({ T1: { idleWhile: PUMP } });
    depot.current = current;
    depot.run(1).current = undefined;
    depot.run(2).start().run(2);
    expect(dutyIn(depot)).toBe(`${state} by signal`);
    expect(depot.watch.alarms.active).toMatchObject([{ alarm: expect.stringMatching(/^unwatched/), tanks: ['T1'] }]);
  });

  test('knows since when across a restart, unless the hours have been over meanwhile', () => {
    const depot = new Pumping({ T1: { idleHours: '20:00-06:00' } });
    const { since } = depot.watch.dutyOf('T1');
    expect(depot.wait(HOUR).start().watch.dutyOf('T1').since).toBe(since);
    depot.time += DAY;
    expect(depot.start().watch.dutyOf('T1').since).toBe(Date.UTC(2026, 0, 1, 20));
  });

  test('doubts that a moving tank is idle, and wants a reason for repair', async () => {
    const depot = new Pumping().run(3, { T1: 60 });
    await expect(depot.submit('state', { tank: 'T1', state: 'idle' })).rejects.toThrow('T1 is filling at 60 m3/h');
    await expect(depot.submit('state', { tank: 'T1', state: 'repair' })).rejects.toThrow('give the reason');
  });
});

describe('repair', () => {
  const repair = (depot, state = 'repair') => depot.submit('state', { tank: 'T1', state, comment: 'cleaning' });
  const inView = (depot) => depot.events.filter(({ status }) => status === 'unacknowledged').map(({ alarm }) => alarm);
  const fromWorker = (alarm, more) => ({ id: alarm, alarm, state: 'active', priority: 'high', text: '', ...more });

  test("takes out a tank's alarms, also later ones and through a restart, and brings back those that still stand", async () => {
    const depot = new Pumping({ T2: {} });
    await repair(depot);
    depot.T1.shows = 0.1;
    depot.T2.shows = 9100;
    depot.run(1).T1.shows = null;
    depot.run(2).start().run(2);
    expect(depot.active).toEqual(['limit/T1/L', 'limit/T1/LL', 'limit/T2/H', 'unwatched/bus/north']);
    expect(inView(depot)).toEqual(['limit/T2/H']);
    expect(depot.events.find(({ change }) => change === 'removed-from-service')).toMatchObject({ who: 'operator' });

    depot.T1.shows = 800;
    await repair(depot.run(1), 'auto');
    expect(inView(depot)).toEqual(['limit/T2/H', 'limit/T1/L']);
    expect(depot.watch.alarms.abnormal.map(({ event }) => event.alarm).sort()).toEqual(['limit/T1/L', 'limit/T2/H']);
  });

  test('puts back only what it took out, and a shelving that ends meanwhile brings nothing into view', async () => {
    const depot = new Pumping();
    depot.act('remove-from-service', 'limit/T1/H', { comment: 'wrong since May' });
    depot.act('shelve', 'limit/T1/L', { comment: 'emptying', duration: 2 * MINUTE });
    await repair(depot);
    depot.act('remove-from-service', 'limit/T1/HH', { comment: 'its switch is broken' });
    expect(() => depot.act('return-to-service', 'limit/T1/LL')).toThrow('as long as its tank is under repair');
    depot.T1.shows = 800;
    expect(inView(depot.run(3))).toEqual([]);
    await repair(depot.start(), 'open');
    expect(['HH', 'H', 'L', 'LL'].map((limit) => depot.statusOf(`limit/T1/${limit}`))).toEqual([
      'out-of-service',
      'out-of-service',
      'unacknowledged',
      'normal',
    ]);
  });

  test("covers a worker's alarms on the tank and its gauge, but none that concerns more", () => {
    const tanks = [
      { id: 'T1', source: 'u1/1', limits: { HH: 9500 }, state: 'repair' },
      { id: 'T2', source: 's1/1', state: 'repair' },
      { id: 'T3', source: 'm1/1/value' },
    ];
    const alarms = [{ id: 'gas', device: 's1', channel: 2, quantity: 'gas', above: 20 }];
    const depot = new Depot({ tanks, alarms }, '5s', { hasWorkers: true });
    const others = ['gas', 'device/s1', 'line/south', 'worker/north'];
    depot.watch.report([
      fromWorker('limit/T1/HH', { tank: 'T1' }),
      ...['device/u1', ...others].map((id) => fromWorker(id)),
    ]);
    expect(inView(depot.wait(0))).toEqual(others);
  });

  test('shows in the health, where a gauge that is off its tank is no fault', () => {
    const depot = new Depot({ tanks: [{ id: 'T1', source: 'u1/1', state: 'repair' }] }, '5s', { hasWorkers: true });
    const { watch } = depot;
    watch.report([fromWorker('device/u1')]);
    const buses = [{ id: 'south', status: { line: { devices: [{ id: 'u1', polls: 9, problem: 'no reply' }] } } }];
    const status = { buses, stores: {}, alarms: watch.alarms.all, activeAlarms: watch.alarms.active };
    expect(healthReport({ ...status, duties: watch.duties() })).toMatchObject({ status: 'ok', underRepair: ['T1'] });
  });
});

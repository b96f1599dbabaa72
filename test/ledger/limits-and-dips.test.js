import { describe, expect, test } from 'vitest';
import { limitMarks } from '../../collector/alarms/limits.ts';
import { alarmEvent } from '../support/alarms.js';
import { BOX, Depot } from '../support/depot.js';
import { MINUTE } from '../support/history.js';

const [H, HH] = ['limit/T1/H', 'limit/T1/HH'];
const depotOf = (options) =>
  new Depot({ tanks: [{ id: 'T1', source: 'u1/1', geometry: BOX, limits: { HH: 9500, H: 9000 } }] }, '5s', options);
const at = (depot, level) => depot.wait(5000).poll('u1', { level });
const move = (depot, value) => depot.submit('limit', { tank: 'T1', limit: 'H', value, confirm: true });
const isActive = (depot, alarm) => depot.watch.alarms.active.some((event) => event.alarm === alarm);

describe('a moved limit', () => {
  test('is judged and drawn where it was moved to, through a restart, until it is reset', async () => {
    const depot = at(depotOf(), 7000);
    await move(depot, '8000');
    expect(isActive(at(depot, 8100), H)).toBe(true);
    expect(depot.events.at(-1).text).toContain('8000');
    expect(limitMarks(depot.config, depot.watch.ledger).map(({ value }) => value)).toEqual([9500, 8000]);
    expect(isActive(at(depot.start(), 8100), H)).toBe(true);
    await move(depot, 'reset');
    for (const level of [8100, 9100, 8100]) at(depot, level);
    expect(depot.statesOf(H)).toEqual(['active', 'cleared', 'active', 'cleared']);
  });

  test("overrules its worker, and gives way to it again without losing the worker's alarm", async () => {
    const depot = depotOf({ hasWorkers: true });
    const worker = (state) => depot.watch.report([alarmEvent(H, state)]);
    worker('cleared');
    await move(at(depot, 7000), '9300');
    worker('active');
    expect(isActive(at(depot, 9100), H)).toBe(false);
    await move(depot, 'reset');
    expect(isActive(at(depot, 9100), H)).toBe(true);
    worker('cleared');
    expect(isActive(depot, H)).toBe(false);
  });

  test('is the HH that the time to HH counts to', async () => {
    const depot = at(depotOf(), 5000);
    await depot.submit('limit', { tank: 'T1', limit: 'HH', value: '9100' });
    for (let level = 5000; level <= 6100; level += 10) at(depot, level);
    // 3,000 mm at 120 mm a minute.
    expect(depot.values().time_to_hh).toBeCloseTo(25, 0);
  });

  test('lapses when the site file no longer allows it', async () => {
    const depot = at(depotOf(), 7000);
    await move(depot, '9400');
    const lowered = { ...depot.config.tanks[0], limits: { HH: 9200, H: 9000 } };
    depot.start((settings) => ({ ...settings, tanks: [{ ...settings.tanks[0], ...lowered }] }));
    expect(isActive(at(depot, 9100), H)).toBe(true);
  });
});

describe('a dip that stands in', () => {
  const dip = (depot, level) => depot.submit('dip', { tank: 'T1', level, standIn: true });

  test.each([
    ['gives bad levels', (depot) => at(depot, null)],
    ['is silent', (depot) => depot.wait(5000)],
  ])('for a gauge that %s gives marked figures, no movement and no watch', async (_, fail) => {
    const depot = at(at(at(depotOf(), 5000), 5000), 5000);
    for (let turn = 0; turn < 6; turn++) fail(depot);
    await dip(depot, '6000');
    for (let turn = 0; turn < 200; turn++) fail(depot);
    const marked = { quality: 'uncertain', reason: 'a dip by hand stands in for the gauge' };
    expect(depot.figures()).toMatchObject({
      level: { value: 6000, basis: 'entered', ...marked },
      volume: { value: 600, ...marked },
      flow: { value: null },
    });
    expect(depot.figures().level.stale).toBeUndefined();
    expect([depot.records.filter(({ start }) => start), [...depot.watch.unwatched().keys()]]).toEqual([[], ['T1']]);
  });

  test('raises a limit, which the gauge clears when it is back', async () => {
    const depot = depotOf({ hasWorkers: true });
    depot.watch.report([alarmEvent(HH, 'cleared')]);
    await dip(at(at(depot, 5000), null), '9600');
    expect(isActive(at(depot, null), HH)).toBe(true);
    expect(isActive(at(depot, 5000), HH)).toBe(false);
  });

  test('does not come back at the next failure, even after a restart', async () => {
    const depot = at(depotOf(), null);
    await dip(depot, '6000');
    at(depot, 5000).wait(MINUTE).start();
    expect(at(depot, null).values().level).toBeNull();
  });
});

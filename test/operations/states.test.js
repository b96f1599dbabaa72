import { describe, expect, test } from 'vitest';
import { HOUR } from '../../collector/time/duration.ts';
import { BOX, Depot } from '../support/depot.js';

const PUMP = { device: 'm1', quantity: 'value', below: 1 };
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

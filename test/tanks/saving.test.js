import { expect, test } from 'vitest';
import { BOX, Depot } from '../support/depot.js';
import { MINUTE, SECOND } from '../support/history.js';
import { range } from '../support/tanks.js';

/** Polls the first `polled` tanks every 5 s, one a second, and returns what was collected each second. */
function run(depot, { polled, seconds, levelOf }) {
  const { watch } = depot;
  return range(seconds).map((second) => {
    depot.time += SECOND;
    const samples = range(polled)
      .filter((channel) => channel % 5 === second % 5)
      .map((channel) => {
        const value = levelOf(channel, second);
        return { time: depot.time, device: 's1', channel, quantity: 'level', unit: 'mm', value, quality: 'good' };
      });
    watch.observe(samples, 'r');
    const { records, mustSave } = watch.collect();
    return { records, state: mustSave && watch.state };
  });
}

/** Those beyond the gauge's channels share its last, which is never polled. */
const farmOf = (count) =>
  new Depot({ tanks: range(count).map((n) => ({ id: `T${n}`, source: `s1/${Math.min(n, 64)}`, geometry: BOX })) });
const isMoving = (state, tank) => new Map(state.motion).get(tank).tracked?.activity.phase === 'transfer';
const fillingAt = (start) => (channel, second) => 2000 + Math.min(Math.max(second - start - channel, 0), 40);

test('a small site is saved as soon as a movement begins', () => {
  const outcomes = run(farmOf(2), { polled: 2, seconds: 55, levelOf: fillingAt(30) });
  const begun = outcomes.find(({ records }) => records.some(({ quantity, value }) => quantity === 'moving' && value));
  expect(isMoving(begun.state, 'T1')).toBe(true);
});

test('a large farm shares one save among the movements that begin within seconds, but saves each that ends', () => {
  const outcomes = run(farmOf(500), { polled: 30, seconds: (8 * MINUTE) / SECOND, levelOf: fillingAt(60) });
  const saves = outcomes.slice(61, 120).filter(({ state }) => state);
  const endings = outcomes.filter(({ records }) => records.some(({ kind }) => kind === 'receipt'));
  expect(saves.length).toBeGreaterThanOrEqual(3);
  expect(saves.length).toBeLessThanOrEqual(5);
  expect([endings.length > 10, endings.filter(({ state }) => !state)]).toEqual([true, []]);
});

test('a movement whose beginning was not saved is booked in full after a crash', () => {
  const depot = farmOf(1);
  run(depot, { polled: 1, seconds: 60, levelOf: () => 2000 });
  const beforeIt = depot.start().watch;
  run(depot.start(), { polled: 1, seconds: 20, levelOf: (_, second) => 2000 + 10 * second });
  depot.watch = beforeIt;
  const outcomes = run(depot.start(), { polled: 1, seconds: 600, levelOf: () => 2500 });
  expect(outcomes.flatMap(({ records }) => records.filter(({ kind }) => kind))).toMatchObject([
    { kind: 'receipt', volume: expect.closeTo(50, 3) },
  ]);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contentsAt, GEOMETRY, TANKS } from '../../simulator/demo/tanks.ts';
import { Depot, START } from '../support/depot.js';
import { temporaryFolder } from '../support/files.js';
import { range } from '../support/tanks.js';

const ALARM = 'calibration/T1';

/** By its table, T1 holds 0.1 m³ a millimetre, and 1000 m³ in all. */
function depotWith(more) {
  const table = join(temporaryFolder(), 't1.csv');
  writeFileSync(table, 'level mm,volume m3\n0,0\n5000,500\n10000,1000\n');
  return new Depot({ tanks: [{ id: 'T1', source: 's1/1', table, ...more }] });
}

function follow(depot, levels, own) {
  for (const [index, level] of levels.entries())
    depot.poll('s1', { level, ...own(level, levels[index - 1] ?? level) }).wait(5000);
  return depot.statesOf(ALARM);
}

const AT_REST = Array(5).fill(5000);
const UP = range(190).map((step) => 50 * step);
const TWO_FILLS = [...UP, ...UP.toReversed(), ...UP];

test.each([
  ['counts the water', (level) => ({ volume: level / 10, water_level: 400, capacity: 1000 })],
  ['leaves the water out', (level) => ({ volume: Math.max(0, level - 400) / 10, water_level: 400 })],
  ['gives each layer', (level) => ({ volume: level / 20, volume_2: level / 20 })],
  ['has lost a layer', (level) => ({ volume: level / 20, volume_2: null })],
  ['is a poll behind', (_, before) => ({ volume: before / 10 })],
  ['has a coarser table', (level) => ({ volume: (1.005 * level) / 10 + 1, capacity: 1004 })],
  ['has no table', () => ({ volume: 0, capacity: 0 })],
  ['doubts its own figure', () => ({ volume: { value: 1, quality: 'uncertain', reason: 'old' } })],
  ['was given the safe capacity', () => ({ capacity: 950 }), { capacity: 950 }],
])('there is no alarm if the instrument %s', (_, own, tank) => {
  expect(follow(depotWith(tank), UP, own)).toEqual([]);
});

test.each([
  ['5 % larger', (level) => level * 0.105],
  ['one that crosses ours', (level) => level * 0.08 + 100],
  ['wrong in one belt', (level) => level / 10 + (level > 3000 && level < 4500 ? 30 : 0)],
])(
  "an instrument's table that is %s raises the alarm once however the level moves, until it is put right",
  (_, volumeAt) => {
    const depot = depotWith();
    expect(follow(depot, TWO_FILLS, (level) => ({ volume: volumeAt(level) }))).toEqual(['active']);
    expect(follow(depot, UP.toReversed(), (level) => ({ volume: level / 10 }))).toEqual(['active', 'cleared']);
  },
);

test("the demo's gauges agree with its tanks", () => {
  const depot = new Depot({ tanks: [{ id: 'T1', source: 's1/1', geometry: GEOMETRY }] });
  const { level, volume, capacity } = contentsAt(Object.values(TANKS)[0], START, { uniform: () => 0 });
  expect(follow(depot, Array(5).fill(level), () => ({ volume, capacity }))).toEqual([]);
  expect(depot.watch.alarms.judgedState(ALARM)).toBe('cleared');
});

test('another capacity is told with both figures, outlasts a restart, and one stray reply is not', () => {
  const depot = depotWith();
  follow(depot, [5000], () => ({ capacity: 2000 }));
  expect(follow(depot, AT_REST, () => ({ capacity: 1000 }))).toEqual([]);
  expect(follow(depot, AT_REST, () => ({ capacity: 2000 }))).toEqual(['active']);
  expect(depot.events.find(({ alarm }) => alarm === ALARM).text).toMatch(
    /^Tank T1: .*s1 the capacity is 2000 m3.* 1000 m3/,
  );
  expect(follow(depot.start(), AT_REST, () => ({ capacity: 2000 }))).toEqual(['active']);
  expect(follow(depot, AT_REST, () => ({ capacity: 1000 }))).toEqual(['active', 'cleared']);
});

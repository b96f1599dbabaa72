import fc from 'fast-check';
import { expect, test } from 'vitest';
import { doubtsAbout } from '../../collector/tables/doubts.ts';
import { readTable } from '../../collector/tables/read-table.ts';
import { svgOf } from '../../collector/tables/svg.ts';
import { outlineOf } from '../../collector/tanks/curve-outline.ts';
import { tableFile } from '../support/table-files.js';

const SEARCH = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 100) };
const cap = (radius, depth) => Math.PI * depth ** 2 * (radius - depth / 3);
const segment = (radius, depth) =>
  radius ** 2 * Math.acos(1 - depth / radius) - (radius - depth) * Math.sqrt(Math.max(0, depth * (2 * radius - depth)));
const within = (level, from, to) => Math.min(to, Math.max(from, level)) - from;

/** The m³ at a level, in a tank that is `top` metres high. */
const TANKS = {
  'a horizontal cylinder': (level, top) => 3 * top * segment(top / 2, level),
  'one with round ends': (level, top) => 2 * top * segment(top / 2, level) + cap(top / 2, level),
  'a sphere': (level, top) => cap(top / 2, level),
  strakes: (level, top) =>
    [1, 1.004, 0.997, 1.006, 1.001, 0.995].reduce(
      (sum, share, at) => sum + share * top ** 2 * within(level, (at * top) / 6, ((at + 1) * top) / 6),
      0,
    ),
  'a dead stock': (level, top) => top ** 2 * (level + 0.3),
  'a conical bottom': (level, top) =>
    (within(level, 0, top / 8) ** 3 * 64) / 3 + top ** 2 * within(level, top / 8, top),
  'a sump and a neck': (level, top) => 0.3 * level + top ** 2 * within(level, 0.07 * top, 0.93 * top),
  'heating coils': (level, top) => top ** 2 * (level - 0.08 * within(level, 0.1 * top, 0.13 * top)),
};
/** In m³. */
const ROUNDINGS = [
  ...[1e-5, 0.001, 0.005, 0.01, 0.1, 1].map((to) => (volume) => Math.round(volume / to) * to),
  (volume) => Number(volume.toPrecision(4)),
];

const tableOf = (tank, top, levels, round = ROUNDINGS[1]) =>
  levels.map((level) => ({ level, volume: round(TANKS[tank](level / 1000, top / 1000)) }));
const evenly = (from, top, step) =>
  Array.from({ length: Math.floor((top - from) / step) + 1 }, (_, at) => from + at * step);

test.each(Object.keys(TANKS))('%s is not doubted, however its table is spaced and rounded', (tank) => {
  const spacings = (top, step) => [
    evenly(0, top, step),
    [...evenly(step, top - 1, step), top],
    [...evenly(0, 290, 10), ...evenly(300, top, step)],
    [0, ...evenly(300, top, step)],
  ];
  const property = fc.property(
    fc.integer({ min: 1200, max: 12_000 }),
    fc.constantFrom(10, 25.4, 50, 100, 250, 500, 1000),
    fc.nat(3),
    fc.constantFrom(...ROUNDINGS),
    (top, step, spacing, round) => {
      expect(doubtsAbout(tableOf(tank, top, spacings(top, step)[spacing], round), 0.001)).toEqual([]);
    },
  );
  fc.assert(property, SEARCH);
});

test.each([1, 10])('a table in even steps of volume, with its levels rounded to %s mm, is not doubted', (to) => {
  const fine = tableOf('a horizontal cylinder', 2500, evenly(0, 2500, 0.1), (volume) => volume);
  const rows = evenly(0, 36, 0.5).map((volume) => ({
    level: Math.round(fine.find((row) => row.volume >= volume).level / to) * to,
    volume,
  }));
  expect(doubtsAbout(rows, 0.001)).toEqual([]);
});

test.each(['a horizontal cylinder', 'a sphere', 'strakes'])(
  'a row of %s that is off by a third of a step is found',
  (tank) => {
    const property = fc.property(fc.integer({ min: 35, max: 240 }), fc.constantFrom(-1, 1), (at, sign) => {
      const rows = tableOf(tank, 2760, evenly(0, 2760, 10));
      rows[at].volume += (sign * Math.round((1000 * (rows[at + 1].volume - rows[at].volume)) / 3)) / 1000;
      expect(doubtsAbout(rows, 0.001)).toMatchObject([{ at, kind: 'offLine' }]);
    });
    fc.assert(property, { ...SEARCH, numRuns: 50 });
  },
);

const changed = (from, change) =>
  tableOf('a dead stock', 2100, evenly(0, 2000, 10)).map((row, at) => (at < from ? row : { ...row, ...change(row) }));

test.each([
  ['the rest is shifted up', changed(100, ({ volume }) => ({ volume: volume + 1 })), 100, 'step'],
  ['a row is typed twice', changed(100, ({ volume }) => ({ volume: volume - 0.044 })), 100, 'step'],
  ['a page is in another unit', changed(100, ({ volume }) => ({ volume: volume * 1000 })), 100, 'step'],
  ['the rest is of a wider tank', changed(100, ({ volume }) => ({ volume: 2 * volume - 5.733 })), 100, 'kink'],
  ['the last level has a zero too many', changed(200, () => ({ level: 20_000 })), 200, 'gap'],
  ['a page is lost', changed(0, () => ({})).toSpliced(50, 50), 50, 'gap'],
])('a table is doubted where %s', (_, rows, at, kind) => {
  expect(doubtsAbout(rows, 0.001)).toMatchObject([{ at, kind }]);
});

test('the drawing has every row in its place, rings the doubted one, and keeps its title as text', () => {
  const table = readTable(tableFile('mm;m3\n0;0\n100;20\n200;40\n300;75\n400;80\n500;100'));
  const svg = svgOf(table, '<b>&.csv');
  const spots = /<polyline points="([^"]+)"/
    .exec(svg)[1]
    .split(' ')
    .map((spot) => spot.split(',').map(Number));
  const shares = (axis) => spots.map((spot) => (spot[axis] - spots[0][axis]) / (spots[5][axis] - spots[0][axis]));
  expect(shares(0)).toEqual([0, 0.2, 0.4, 0.75, 0.8, 1].map((share) => expect.closeTo(share)));
  expect(shares(1)).toEqual([0, 0.2, 0.4, 0.6, 0.8, 1].map((share) => expect.closeTo(share)));
  expect(svg.match(/<circle cx="[^"]+" cy="[^"]+"/g)).toEqual([`<circle cx="${spots[3][0]}" cy="${spots[3][1]}"`]);
  expect(svg).toContain('<title>&#60;b&#62;&#38;.csv</title>');
});

test('the outline of a long table is short, and keeps its ends and a step', () => {
  const levels = evenly(10, 12_000, 1);
  const outline = outlineOf({
    kind: 'table',
    levels,
    volumes: levels.map((level) => level + (level > 7001 ? 500 : 0)),
  });
  expect(outline.map(({ level }) => level)).toEqual([10, 7001, 7002, 12_000]);
  const sphere = outlineOf({ kind: 'sphere', diameter: 2000 });
  expect(sphere.length).toBeGreaterThan(10);
  for (const { level, volume } of sphere) expect(volume).toBeCloseTo(cap(1, level / 1000));
  expect(sphere.at(-1).level).toBe(2000);
});

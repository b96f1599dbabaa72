import fc from 'fast-check';
import { expect, test } from 'vitest';
import { levelRange, volumeAt } from '../../collector/tanks/volume-curve.ts';

const curves = {
  table: { kind: 'table', levels: [10, 110, 310, 410, 510], volumes: [0.1, 2.1, 3.1, 7.3, 7.3] },
  vertical: { kind: 'vertical', diameter: 2000, height: 5000 },
  horizontal: { kind: 'horizontal', diameter: 2000, length: 6000 },
  sphere: { kind: 'sphere', diameter: 6000 },
  box: { kind: 'box', length: 3000, width: 2000, height: 1500 },
};

test.each([
  ['table', 10, 0.1],
  ['table', 35, 0.6],
  ['table', 110, 2.1],
  ['table', 210, 2.6],
  ['table', 460, 7.3],
  ['table', 510, 7.3],
  ['vertical', 2500, 2.5 * Math.PI],
  ['horizontal', 0, 0],
  ['horizontal', 500, 6 * (Math.PI / 3 - Math.sqrt(3) / 4)], // a segment of 120°
  ['horizontal', 1000, 3 * Math.PI],
  ['horizontal', 2000, 6 * Math.PI],
  ['sphere', 1500, (5 / 32) * 36 * Math.PI],
  ['sphere', 3000, 18 * Math.PI],
  ['sphere', 6000, 36 * Math.PI],
  ['box', 500, 3],
])('the %s at %d mm holds %d m³', (kind, level, volume) => {
  expect(volumeAt(curves[kind], level)).toBeCloseTo(volume, 10);
});

test.each([
  ['table', 10, 510],
  ['vertical', 0, 5000],
  ['horizontal', 0, 2000],
  ['sphere', 0, 6000],
  ['box', 0, 1500],
])('the %s never falls from %d to %d mm, and has no volume beyond', (kind, lowest, highest) => {
  const curve = curves[kind];
  expect(levelRange(curve)).toEqual([lowest, highest]);
  for (const level of [lowest - 0.01, highest + 0.01, Number.NaN]) expect(volumeAt(curve, level)).toBeUndefined();
  const property = fc.property(fc.integer({ min: lowest, max: highest - 1 }), (level) => {
    expect(volumeAt(curve, level + 1)).toBeGreaterThanOrEqual(volumeAt(curve, level));
  });
  fc.assert(property, { seed: 1 });
});

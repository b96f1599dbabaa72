import { type Curve, levelRange, volumeAt } from './volume-curve.ts';

interface Point {
  level: number;
  volume: number;
}

const SLICES = 200;
/** Of the whole volume: less than a pixel on any screen. */
const TOLERANCE = 1 / 2000;

/** The few points that draw a curve true to the eye, a step in it included. A table may have 100,000 rows. */
export function outlineOf(curve: Curve): Point[] {
  const [, top] = levelRange(curve);
  const levels =
    curve.kind === 'table' ? curve.levels : Array.from({ length: SLICES + 1 }, (_, slice) => top * (slice / SLICES));
  const points = levels.map((level) => ({ level, volume: volumeAt(curve, level) ?? 0 }));
  const tolerance = TOLERANCE * (points.at(-1)?.volume ?? 0);
  // One pass: a line from the last point kept goes on while some slope of it passes near all the points since.
  const outline = points.slice(0, 1);
  let [least, most] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (const [at, { level, volume }] of points.entries()) {
    if (at === 0) continue;
    const slopeTo = (target: number) => {
      const from = outline.at(-1) as Point;
      return (target - from.volume) / (level - from.level);
    };
    if (slopeTo(volume) < least || slopeTo(volume) > most) {
      outline.push(points[at - 1] as Point);
      [least, most] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    }
    [least, most] = [Math.max(least, slopeTo(volume - tolerance)), Math.min(most, slopeTo(volume + tolerance))];
  }
  return [...outline, ...points.slice(-1)];
}

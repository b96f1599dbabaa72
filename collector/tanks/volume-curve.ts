import { type Ends, volumeInEnds } from './ends.ts';

/** How much a tank holds at a level. Lengths in mm, volumes in m³. */
export type Curve =
  | { kind: 'table'; levels: number[]; volumes: number[] }
  | { kind: 'vertical'; diameter: number; height: number }
  | { kind: 'horizontal'; diameter: number; length: number; ends?: Ends }
  | { kind: 'sphere'; diameter: number }
  | { kind: 'box'; length: number; width: number; height: number };

const MM3_PER_M3 = 1e9;

export function levelRange(curve: Curve): [lowest: number, highest: number] {
  switch (curve.kind) {
    case 'table':
      return [curve.levels[0] ?? Number.NaN, curve.levels.at(-1) ?? Number.NaN];
    case 'vertical':
    case 'box':
      return [0, curve.height];
    case 'horizontal':
    case 'sphere':
      return [0, curve.diameter];
  }
}

/** Undefined outside the curve: nothing is extrapolated. */
export function volumeAt(curve: Curve, level: number): number | undefined {
  const [lowest, highest] = levelRange(curve);
  if (!(level >= lowest && level <= highest)) return undefined;
  switch (curve.kind) {
    case 'table':
      return interpolate(curve.levels, curve.volumes, level);
    case 'vertical':
      return (Math.PI * (curve.diameter / 2) ** 2 * level) / MM3_PER_M3;
    case 'horizontal': {
      const inEnds = curve.ends ? volumeInEnds(curve.ends, curve.diameter / 2, level) : 0;
      return (segmentArea(curve.diameter / 2, level) * curve.length + inEnds) / MM3_PER_M3;
    }
    case 'sphere':
      return (Math.PI * level ** 2 * (curve.diameter / 2 - level / 3)) / MM3_PER_M3;
    case 'box':
      return (curve.length * curve.width * level) / MM3_PER_M3;
  }
}

function segmentArea(radius: number, depth: number): number {
  const angle = 2 * Math.acos(1 - depth / radius);
  return (radius ** 2 * (angle - Math.sin(angle))) / 2;
}

function interpolate(levels: number[], volumes: number[], level: number): number {
  let below = 0;
  let above = levels.length - 1;
  while (above - below > 1) {
    const middle = (below + above) >>> 1;
    if ((levels[middle] as number) <= level) below = middle;
    else above = middle;
  }
  const [lowLevel, highLevel] = [levels[below], levels[above]] as [number, number];
  const [lowVolume, highVolume] = [volumes[below], volumes[above]] as [number, number];
  // The top row gives its own figure, free of rounding.
  if (level === highLevel) return highVolume;
  return lowVolume + ((highVolume - lowVolume) * (level - lowLevel)) / (highLevel - lowLevel);
}

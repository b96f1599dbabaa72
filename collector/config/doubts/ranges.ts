/** What a quantity can be at all. These are wide, as only what is impossible may be warned of. */
import { toDigits } from '../../records/digits.ts';
import { baseOf } from '../../records/readings.ts';
import type { Tank } from '../../tanks/tank.ts';
import { levelRange, volumeAt } from '../../tanks/volume-curve.ts';

export interface Range {
  lowest: number;
  highest: number;
  /** Whether the tank's own table or geometry sets it. */
  isOwn?: boolean;
}

/** mm. The highest tanks that are built are lower. */
const HIGHEST_TANK = 60_000;
/** m³. */
export const LARGEST_TANK = 300_000;
/** kg/m³. */
export const DENSEST = 2000;
/** A product that is cold takes up more room at 15 °C. */
const SHRINKAGE = 1.2;
const ANY = Number.POSITIVE_INFINITY;

const OF_ANY_TANK: Record<string, [lowest: number, highest: number]> = {
  level: [0, HIGHEST_TANK],
  water_level: [0, HIGHEST_TANK],
  ullage: [0, HIGHEST_TANK],
  volume: [0, LARGEST_TANK],
  total_volume: [0, LARGEST_TANK],
  water_volume: [0, LARGEST_TANK],
  mass: [0, ANY],
  // A tank may be filled beyond a capacity that leaves room to spare.
  percent_full: [0, 150],
  temperature: [-200, 280],
  density: [300, DENSEST],
  gas: [0, 100],
  methane: [0, 100],
  relay: [0, 1],
  moving: [-1, 1],
  time_to_high: [0, ANY],
  time_to_hh: [0, ANY],
  time_to_empty: [0, ANY],
};

/** The highest level in mm, and the volume there in m³. */
export function sizeOf({ curve }: Tank): { top: number; full: number } | undefined {
  if (!curve) return undefined;
  const [, top] = levelRange(curve);
  return { top, full: toDigits(volumeAt(curve, top) ?? 0, 7) };
}

export function rangeOf(quantity: string, tank?: Tank): Range | undefined {
  const own = tank && rangesOfTank(tank)[quantity];
  const [lowest, highest] = own ?? OF_ANY_TANK[baseOf(quantity)] ?? [];
  if (lowest === undefined || highest === undefined) return undefined;
  return own ? { lowest: toDigits(lowest, 7), highest: toDigits(highest, 7), isOwn: true } : { lowest, highest };
}

function rangesOfTank(tank: Tank): Record<string, [lowest: number, highest: number]> {
  const size = sizeOf(tank);
  if (!size) return {};
  const { top, full } = size;
  const { capacity = full } = tank;
  return {
    level: [0, top],
    water_level: [0, top],
    volume: [0, full],
    total_volume: [0, full],
    water_volume: [0, full],
    volume_15: [0, SHRINKAGE * full],
    volume_20: [0, SHRINKAGE * full],
    mass: [0, DENSEST * full],
    room: [capacity - full, capacity],
    percent_full: [0, (100 * full) / capacity],
  };
}

/** Goes between a tank's levels and amounts. Where it has no table or geometry, its walls are taken as upright. */
import type { Gauging, Moved, Side, Target } from '../ledger/operation-entries.ts';
import { toDigits } from '../records/digits.ts';
import type { FigureName } from '../records/figures.ts';
import type { Tank } from '../tanks/tank.ts';
import { type Curve, levelRange, volumeAt } from '../tanks/volume-curve.ts';

export const SIGNS = { receipt: 1, dispatch: -1 };
/** mm. Nearer than this, two levels of a tank that is being pumped cannot be told apart. */
export const CLOSE = 10;
const HALVINGS = 30;

export function gaugingOf(
  { curve }: Tank,
  figure: (name: FigureName) => number | null | undefined,
): Gauging | undefined {
  const of = (name: FigureName) => figure(name) ?? undefined;
  const level = of('level');
  if (level === undefined) return undefined;
  const byCurve = curve && volumeAt(curve, level);
  return { level, volume: of('volume'), standardVolume: of('volume_15'), mass: of('mass'), byCurve };
}

function heldAt(curve: Curve, level: number): number {
  const [lowest, highest] = levelRange(curve);
  return volumeAt(curve, Math.min(highest, Math.max(lowest, level))) ?? 0;
}

/** The m³ from the level of a gauging up to another. NaN if that is not known. */
export function volumeUpTo({ curve }: Tank, { level, volume }: Gauging, mark: number): number {
  if (curve) return heldAt(curve, mark) - heldAt(curve, level);
  return volume && level > 0 ? ((mark - level) * volume) / level : Number.NaN;
}

/** The level once so many m³ are added, as far as the tank's top or bottom. NaN if that is not known. */
export function levelAfter({ curve }: Tank, { level, volume }: Gauging, m3: number): number {
  if (!curve || Number.isNaN(m3)) return volume && level > 0 ? Math.max(0, level * (1 + m3 / volume)) : Number.NaN;
  const wanted = heldAt(curve, level) + m3;
  let [below, above] = levelRange(curve);
  for (let halved = 0; halved < HALVINGS; halved++) {
    const middle = (below + above) / 2;
    if (heldAt(curve, middle) < wanted) below = middle;
    else above = middle;
  }
  return toDigits(above, 7);
}

/** The m³ in the last few millimetres under the level, or in the first few of a tank that is empty. */
export const closeVolume = (tank: Tank, now: Gauging) =>
  Math.max(-volumeUpTo(tank, now, now.level - CLOSE), volumeUpTo(tank, now, now.level + CLOSE));

/** A new table or density changes what the tank held all along, so the amounts are worked out by those of now. */
export function movedSince({ curve }: Tank, direction: Side['direction'], opening: Gauging, now: Gauging): Moved {
  const rescaled = (curve && opening.byCurve && heldAt(curve, opening.level) / opening.byCurve) || 1;
  const change = (from = Number.NaN, to = Number.NaN) => SIGNS[direction] * (to - from * rescaled);
  const volume = change(opening.volume, now.volume);
  const standardVolume = change(opening.standardVolume, now.standardVolume);
  // A tank that has been emptied no longer shows a density.
  const densityBy = (figure: 'volume' | 'standardVolume') => {
    const { mass = Number.NaN, [figure]: m3 = Number.NaN } = now.volume ? now : opening;
    return mass / m3;
  };
  const mass = Number.isNaN(standardVolume)
    ? volume * densityBy('volume')
    : standardVolume * densityBy('standardVolume');
  return { level: now.level, volume: ifKnown(volume), standardVolume: ifKnown(standardVolume), mass: ifKnown(mass) };
}

export const ifKnown = (value: number) => (Number.isFinite(value) ? toDigits(value, 9) + 0 : undefined);

/** What is left to go in the target's own unit: negative past it, and NaN if that is not known. */
export function leftOf({ quantity, value }: Target, direction: Side['direction'], moved: Moved): number {
  return quantity === 'level' ? SIGNS[direction] * (value - moved.level) : value - (moved[quantity] ?? Number.NaN);
}

/** The same in m³. */
export function volumeLeft(tank: Tank, target: Target, direction: Side['direction'], now: Gauging, left: number) {
  if (target.quantity === 'level') return SIGNS[direction] * volumeUpTo(tank, now, target.value);
  return target.quantity === 'mass' ? (left * (now.volume ?? Number.NaN)) / (now.mass ?? Number.NaN) : left;
}

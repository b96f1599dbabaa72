import type { Figures } from '../../../records/figures.ts';
import { groupOf } from '../../product-groups.ts';
import { isInCriticalZone } from '../../roof.ts';
import type { Tank } from '../../tank.ts';
import { levelRange, volumeAt } from '../../volume-curve.ts';
import type { Swelling } from './swelling.ts';

/** Expansion per °C where no density tells it, and the share by which a product of the group may differ. */
const TYPICAL = {
  refined: [0.001, 0.2],
  crude: [0.0009, 0.2],
  lubricant: [0.0007, 0.2],
  lpg: [0.0027, 0.2],
  water: [0.0003, 1],
  other: [0.0008, 1],
} as const;
/** The share by which the level may misstate the depth of a tank whose shape is not known. */
const SHAPE_DOUBT = 0.2;
/** Around a roof that is lifting, the liquid rises in a ring that may be a twentieth of the tank. */
const RING_DOUBT = 20;
const SLOPE_OVER = 20;

/** How far one degree moves this tank's level, from what is known of its shape and its product. */
export function swellingOf(tank: Tank, level: number, figures: Figures): Swelling {
  const [at15, at20] = [figures.density_15?.value, figures.density_20?.value];
  const [expansion, doubt] = at15 && at20 ? [(at15 / at20 - 1) / 5, 0] : TYPICAL[groupOf(tank)];
  const depth = depthOf(tank, level);
  const shapeDoubt = isInCriticalZone(tank, level) ? RING_DOUBT : depth ? 0 : SHAPE_DOUBT;
  return { perDegree: expansion * (depth ?? Math.max(0, level)), doubt: doubt + shapeDoubt };
}

/** mm. How deep the stock would be if the tank were all as wide as it is at the surface. */
function depthOf({ curve }: Tank, level: number): number | undefined {
  if (!curve) return undefined;
  const [lowest, highest] = levelRange(curve);
  const below = Math.max(lowest, Math.min(level, highest) - SLOPE_OVER);
  const [from = 0, to = 0] = [volumeAt(curve, below), volumeAt(curve, below + SLOPE_OVER)];
  return to > from ? (to * SLOPE_OVER) / (to - from) : undefined;
}

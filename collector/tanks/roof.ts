/** What a floating roof or a pontoon displaces (API MPMS 12.1.1). */
import { type Amount, derive, doubted, known } from '../records/figures.ts';
import { phrase } from '../words/phrase.ts';
import type { Roof } from './settings.ts';
import type { Tank } from './tank.ts';
import { volumeAt } from './volume-curve.ts';

/** kg/m³. It stands in for a density that is not known. */
const TYPICAL_DENSITY = 800;
const NO_DENSITY = phrase('roof_without_density');

type Roofed = Pick<Tank, 'curve' | 'roof'>;

/** Whether the roof is neither on its legs nor floating freely. */
export const isInCriticalZone = ({ roof }: Roofed, level: number) =>
  roof !== undefined && level > roof.criticalZone.from && level < roof.criticalZone.to;

/** Whether a volume is in doubt only for want of the density that the roof floats in. */
export const lacksRoofDensity = ({ cause }: Amount) => cause?.code === NO_DENSITY.code;

/** The m³ to take off the table's volume. It is negative where the table has taken off too much. */
export function roofVolumeOf(tank: Roofed, level: Amount, density?: Amount): Amount | undefined {
  const { roof } = tank;
  if (!roof) return undefined;
  const { from, to } = roof.criticalZone;
  if (level.value === null || level.value <= from) return derive([level], () => 0);
  const liquid = density?.value ? density : doubted(known(standInFor(roof)), NO_DENSITY);
  const displaced = derive([liquid, level], (kgPerM3, mm) => displacement(tank, roof, mm, kgPerM3));
  const afloat = roof.tableDensity ? undefined : derive([liquid], (kgPerM3) => roof.mass / kgPerM3).value;
  // A zone that is too narrow to lift the roof goes on above its top.
  const isLifting = level.value < to || (displaced.value ?? 0) < (afloat ?? Number.NEGATIVE_INFINITY);
  return isLifting ? doubted(displaced, phrase('roof_in_critical_zone', from, to)) : displaced;
}

/** As much of the volume as the level alone tells. */
export function volumeByLevel(tank: Roofed, level: number): number | undefined {
  const { curve, roof } = tank;
  const volume = curve && volumeAt(curve, level);
  return volume !== undefined && roof ? volume - displacement(tank, roof, level, standInFor(roof)) : volume;
}

/** m³ that the roof displaces when it floats. In the critical zone, the volume may be out by as much. */
export const fullDisplacement = (roof: Roof) => roof.mass / standInFor(roof);

const standInFor = (roof: Roof) => roof.tableDensity ?? TYPICAL_DENSITY;

/** The liquid is taken to bear the roof evenly through the critical zone, so that the volume has no step. */
function displacement({ curve }: Roofed, roof: Roof, level: number, density: number): number {
  const { from, to } = roof.criticalZone;
  if (level <= from) return 0;
  const borne = roof.mass * Math.min(1, (level - from) / (to - from));
  if (roof.tableDensity) return borne / density - borne / roof.tableDensity;
  // However narrow the zone is said to be, the roof displaces no more than has risen around it.
  const risen = curve && (volumeAt(curve, level) ?? Number.NaN) - (volumeAt(curve, from) ?? 0);
  return risen !== undefined && risen < borne / density ? risen : borne / density;
}

import { MOVABLE_LIMITS, type MovableLimit } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { TankConfig } from './settings.ts';

export type LevelLimits = Partial<Record<MovableLimit, number>>;

/** The limits that operators have moved. One that the site file no longer has, or no longer allows, lapses. */
export function movedLimits({ id, limits = {} }: TankConfig, ledger: Ledger): LevelLimits {
  const { HH = limits.H ?? Number.POSITIVE_INFINITY, LL = limits.L ?? 0 } = limits;
  const moved: LevelLimits = {};
  for (const limit of MOVABLE_LIMITS) {
    const value = ledger.of('limit', id).findLast((entry) => entry.limit === limit)?.value;
    if (value !== undefined && limits[limit] !== undefined && value <= HH && value >= LL) moved[limit] = value;
  }
  return moved;
}

export function limitsInForce(tank: TankConfig, ledger: Ledger): LevelLimits {
  const { HH, H, L, LL } = tank.limits ?? {};
  return { HH, H, L, LL, ...movedLimits(tank, ledger) };
}

/** The tank itself, unless a limit is moved. */
export function withMovedLimits<Given extends TankConfig>(tank: Given, ledger: Ledger): Given {
  const moved = movedLimits(tank, ledger);
  return Object.keys(moved).length > 0 ? { ...tank, limits: { ...tank.limits, ...moved } } : tank;
}

/** Turns the `limits` of tanks and groups into the alarms that they stand for. */

import type { Ledger } from '../ledger/ledger.ts';
import { movedLimits } from '../tanks/moved-limits.ts';
import type { Limits, TankConfig } from '../tanks/settings.ts';
import { MINUTE } from '../time/duration.ts';
import type { AlarmConfig, AlarmSettings, GroupConfig } from './settings.ts';

export type LimitName = keyof NonNullable<Limits['priorities']>;

export const LEVEL_DEADBAND = 10;

type Meaning = Pick<AlarmConfig, 'quantity' | 'priority'> & Partial<Omit<AlarmConfig, 'limit'>>;

const MEANINGS: Record<LimitName, (limit: number, deadband: number) => Meaning> = {
  HH: (above, deadband) => ({ quantity: 'level', above, deadband, priority: 'critical' }),
  H: (above, deadband) => ({ quantity: 'level', above, deadband, priority: 'high' }),
  L: (below, deadband) => ({ quantity: 'level', below, deadband, priority: 'medium' }),
  LL: (below, deadband) => ({ quantity: 'level', below, deadband, priority: 'high' }),
  water: (above) => ({ quantity: 'water_level', above, deadband: above / 10, priority: 'medium' }),
  rise: (rate) => ({ quantity: 'level', risesFaster: rate, deadband: rate / 10, priority: 'medium' }),
  fall: (rate) => ({ quantity: 'level', fallsFaster: rate, deadband: rate / 10, priority: 'medium' }),
  timeToHH: (time) => ({ quantity: 'time_to_hh', below: time / MINUTE, deadband: time / MINUTE / 5, priority: 'high' }),
};

/** Gives each tank the limits of its groups, under its own, and adds their alarms. */
export function withLimits<Settings extends AlarmSettings & { groups: GroupConfig[] }>(config: Settings): Settings {
  const tanks = config.tanks.map((tank) => {
    const groups = config.groups.filter((group) => group.tanks.includes(tank.id));
    const layers = [...groups, tank].flatMap(({ limits }) => limits ?? []);
    return layers.length > 0 ? { ...tank, limits: layers.reduce(overlay) } : tank;
  });
  return { ...config, tanks, alarms: [...config.alarms, ...tanks.flatMap(limitAlarms)] };
}

const overlay = (under: Limits, over: Limits): Limits => ({
  ...under,
  ...over,
  priorities: { ...under.priorities, ...over.priorities },
});

export function limitAlarms({ id: tank, limits = {} }: TankConfig): (AlarmConfig & { limit: LimitName })[] {
  const { deadband = LEVEL_DEADBAND, delay = 0, offDelay, priorities } = limits;
  return (Object.keys(MEANINGS) as LimitName[]).flatMap((limit) => {
    if (limits[limit] === undefined) return [];
    const meaning = MEANINGS[limit](limits[limit], deadband);
    const priority = priorities?.[limit] ?? meaning.priority;
    return { id: `limit/${tank}/${limit}`, limit, tank, deadband, delay, offDelay, ...meaning, priority };
  });
}

/** A line to draw on a tank or on its trend. */
export interface LimitMark {
  alarm: string;
  tank: string;
  /** Such as HH, or the id of an alarm that is written out. */
  name: string;
  quantity: string;
  side: 'above' | 'below';
  value: number;
}

/** With a ledger, they are where operators have moved them. */
export function limitMarks({ alarms, tanks }: Pick<AlarmSettings, 'alarms' | 'tanks'>, ledger?: Ledger): LimitMark[] {
  const moved = new Map<string, Record<string, number>>(
    ledger && tanks.map((tank) => [tank.id, movedLimits(tank, ledger)]),
  );
  return alarms.flatMap((alarm) =>
    (['above', 'below'] as const).flatMap((side) => {
      const { id, tank, limit = id, quantity, [side]: value } = alarm;
      if (!tank || value === undefined || alarm.while) return [];
      return { alarm: id, tank, name: limit, quantity, side, value: moved.get(tank)?.[alarm.limit ?? ''] ?? value };
    }),
  );
}

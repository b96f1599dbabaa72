/** Finds where in the site file each alarm is written, and which tank it is about. */
import type { LimitName } from '../../alarms/limits.ts';
import type { AlarmConfig } from '../../alarms/settings.ts';
import type { Limits } from '../../tanks/settings.ts';
import type { Tank } from '../../tanks/tank.ts';
import type { Path } from '../problems.ts';
import type { Config } from '../schema.ts';

export interface PlacedAlarm {
  alarm: AlarmConfig;
  /** Its own, or the one whose gauge it reads. */
  tank?: Tank;
  /** Where one of its keys is. For a limit, `above` and the like lead to the limit itself. */
  pathOf(key: keyof AlarmConfig): Path;
}

export function placedAlarms({ alarms, groups }: Config, tanks: Tank[]): PlacedAlarm[] {
  const indexes = new Map(tanks.map(({ id }, index) => [id, index]));
  const byGauge = new Map(
    tanks.flatMap((tank) => (typeof tank.source === 'object' ? [[channelOf(tank.source), tank] as const] : [])),
  );
  return alarms.map((alarm, place): PlacedAlarm => {
    const index = indexes.get(alarm.tank ?? '') ?? -1;
    const tank = alarm.tank ? tanks[index] : byGauge.get(channelOf(alarm));
    if (!alarm.limit || !tank) return { alarm, tank, pathOf: (key) => ['alarms', place, key] };
    const pathInLimits = (key: keyof Limits) => {
      const group = groups.findLastIndex(
        ({ tanks: members, limits }) => limits?.[key] === tank.limits?.[key] && members.includes(tank.id),
      );
      return [...(group < 0 ? ['tanks', index] : ['groups', group]), 'limits', key];
    };
    const pathOf: PlacedAlarm['pathOf'] = (key) =>
      pathInLimits((key === 'deadband' || key === 'delay') && tank.limits?.[key] ? key : (alarm.limit as LimitName));
    return { alarm, tank, pathOf };
  });
}

const channelOf = ({ device, channel = 1 }: { device?: string; channel?: number }) => `${device}/${channel}`;

/** The checks on alarms that need the whole configuration, with its limits filled in. */

import { LEVEL_DEADBAND, limitAlarms } from '../alarms/limits.ts';
import type { AlarmConfig } from '../alarms/settings.ts';
import { alarmIds, isOnReading } from '../alarms/watch-list.ts';
import { suggest } from '../input/suggest.ts';
import type { TankConfig } from '../tanks/settings.ts';
import { figuresOf, offeredByGauge } from '../tanks/tank-inputs.ts';
import type { Path, Problem } from './problems.ts';
import type { Config } from './schema.ts';

const RISING = ['LL', 'L', 'H', 'HH'] as const;
const LACKS: Record<string, string> = {
  water_level: 'it measures no water; give it inputs.water',
  time_to_hh: 'that needs HH, a gauge, and a table, a geometry or a volume from the gauge',
};

export function checkAlarms(config: Config): Problem[] {
  const known = config.alarms.some(({ suppressedBy }) => suppressedBy) ? [...alarmIds(config)] : [];
  return [
    ...config.tanks.flatMap((tank, index) => checkLimits(config, tank, ['tanks', index, 'limits'])),
    ...config.alarms.flatMap((alarm, index) => [
      ...checkSuppression(config, alarm, known).map((message) => ({
        path: ['alarms', index, 'suppressedBy'],
        message,
      })),
      ...(alarm.stuckFor && !alarm.unusable && !isOnReading(config, alarm)
        ? [{ path: ['alarms', index, 'stuckFor'], message: 'needs a measured quantity, not a worked-out one' }]
        : []),
    ]),
  ];
}

function checkLimits(config: Config, tank: TankConfig, path: Path): Problem[] {
  const { id, limits } = tank;
  if (!limits || tank.unusable) return [];
  const levels = RISING.flatMap((name) => (limits[name] === undefined ? [] : { name, mm: limits[name] }));
  const disordered = levels.flatMap((upper, index) => {
    const lower = levels[index - 1];
    const facesIt = lower?.name.startsWith('L') && upper.name.startsWith('H');
    const room = facesIt ? 2 * (limits.deadband ?? LEVEL_DEADBAND) : 0;
    if (!lower || upper.mm - lower.mm > room) return [];
    return `${upper.name} (${upper.mm}) must lie above ${lower.name} (${lower.mm})${facesIt ? ' by more than twice the deadband' : ''}`;
  });
  const lacksVariable = (alarm: string) => config.alarms.some((one) => one.id === alarm && one.unusable);
  const figures: string[] = figuresOf(tank, offeredByGauge(config, tank));
  const unmeasured = limitAlarms(tank)
    .filter((alarm) => !figures.includes(alarm.quantity) && !lacksVariable(alarm.id))
    .map(({ limit, quantity }) => `it cannot have the limit "${limit}": ${LACKS[quantity]}`);
  return [...disordered, ...unmeasured].map((message) => ({ path, message: `for tank ${id}, ${message}` }));
}

function checkSuppression({ alarms }: Config, { id, suppressedBy = [] }: AlarmConfig, known: string[]): string[] {
  const reached = new Set(suppressedBy);
  for (const other of reached) {
    for (const next of alarms.find((alarm) => alarm.id === other)?.suppressedBy ?? []) reached.add(next);
  }
  return [
    ...suppressedBy
      .filter((other) => !known.includes(other))
      .map((other) => `there is no alarm "${other}"${suggest(other, known)}`),
    ...(reached.has(id) ? ['leads back to this alarm, which would hide itself'] : []),
  ];
}

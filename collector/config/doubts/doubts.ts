/** What is valid in a site file, but cannot be meant. Much of it shows only beside the tanks' tables. */
import { groupBy } from '../../platform/group-by.ts';
import type { Tank } from '../../tanks/tank.ts';
import type { Unguarded } from '../../watch/unguarded-alarms.ts';
import { inEnglish } from '../../words/phrase.ts';
import type { Warning } from '../problems.ts';
import type { Config } from '../schema.ts';
import { type Doubt, doubtsFrom, forTanks } from './doubt.ts';
import { lookAlikeNames } from './look-alike-names.ts';
import { placedAlarms } from './placed-alarms.ts';
import { doubtSources, doubtTank } from './tank-settings.ts';
import { doubtAlarm } from './thresholds.ts';
import { unheardAlarms } from './unheard-alarms.ts';

/** One for each cause. `tanks` are those of `config`, in their order, with their tables read. */
export function doubtWarnings(config: Config, tanks: Tank[]): Warning[] {
  const ofTanks = doubtsOf(config, tanks).map(({ paths, tanks: ids, cause, leaves }) => {
    const whose = ids.length > 0 ? `${forTanks(ids)}, ` : '';
    return { paths, message: `${whose}${inEnglish(cause)}${leaves ? '; an alarm stands until this is mended' : ''}` };
  });
  return [...ofTanks, ...lookAlikeNames(config), ...unheardAlarms(config)];
}

export const unguardedTanks = (config: Config, tanks: Tank[]): Unguarded[] =>
  doubtsOf(config, tanks).flatMap(({ cause, leaves }) => (leaves ? { ...leaves, cause } : []));

/** A part that lacks a variable holds stand-ins, which nobody meant. */
function doubtsOf(config: Config, tanks: Tank[]): Doubt[] {
  const alarms = groupBy(placedAlarms(config, tanks), ({ tank }) => tank);
  const placed = tanks.flatMap((tank, index) => (tank.unusable ? [] : { tank, path: ['tanks', index] }));
  return doubtsFrom([
    ...placed.flatMap((one) => doubtTank(one, alarms.get(one.tank) ?? [])),
    ...(alarms.get(undefined) ?? []).filter(({ alarm }) => !alarm.unusable).flatMap(doubtAlarm),
    ...doubtSources(placed),
  ]);
}

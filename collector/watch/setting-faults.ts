import { BUILT_IN } from '../alarms/built-in.ts';
import type { AlarmSettings } from '../alarms/settings.ts';
import { groupBy } from '../platform/group-by.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Phrase } from '../words/phrase.ts';

/** A table or a setting that cannot be used, with all that it leaves unwatched. It lasts as long as the configuration. */
export interface SettingFault {
  /** The id of its alarm. */
  alarm: string;
  cause: Phrase;
  tanks: string[];
  unjudged: string[];
}

/** One for each cause. */
export function settingFaults({ tanks, alarms }: AlarmSettings & { tanks: Tank[] }): SettingFault[] {
  const fault = (alarm: string, cause: Phrase | undefined, tank: string | undefined, unjudged: () => string[]) =>
    cause ? [{ alarm, cause, tanks: tank ? [tank] : [], unjudged: unjudged() }] : [];
  const faults = [
    ...tanks.flatMap(({ id, unusable, tableFault, datedTables }: Tank) => [
      // The fault of a table that has dates lasts only while it is in force, and is that table's own alarm.
      ...fault(BUILT_IN.unwatched('table', id), datedTables ? undefined : tableFault, id, () => []),
      ...fault(BUILT_IN.unwatched('setting', id), unusable, id, () =>
        alarms.flatMap((alarm) => (alarm.tank === id ? alarm.id : [])),
      ),
    ]),
    ...alarms.flatMap(({ id, unusable, tank }) => fault(BUILT_IN.unwatched('setting', id), unusable, tank, () => [id])),
  ];
  return [...groupBy(faults, ({ cause }) => JSON.stringify(cause)).values()].flatMap((alike) =>
    alike.slice(0, 1).map((first) => ({
      ...first,
      tanks: [...new Set(alike.flatMap((one) => one.tanks))],
      unjudged: alike.flatMap((one) => one.unjudged),
    })),
  );
}

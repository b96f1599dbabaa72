import type { Repairs } from '../alarms/alarm-states.ts';
import { BUILT_IN } from '../alarms/built-in.ts';
import type { AlarmSettings } from '../alarms/settings.ts';
import { devicesOf } from '../alarms/watch-list.ts';
import type { SiteConfig } from '../input/site-settings.ts';
import type { Ledger } from '../ledger/ledger.ts';
import { tanksOf } from '../records/alarm-changes.ts';
import { inputKey } from '../records/readings.ts';
import { isUnderRepair, lastStateEntry } from './orders.ts';

/** Which alarms concern nothing but tanks under repair. */
export function repairsIn(settings: AlarmSettings & { site: SiteConfig }, ledger: Ledger): Repairs {
  const tanks = new Set(settings.tanks.filter((tank) => isUnderRepair(tank, ledger)).map(({ id }) => id));
  const shared = tanks.size > 0 ? alarmsBeyondTanks(settings) : undefined;
  return {
    language: settings.site.language,
    covers(event) {
      if (!shared || shared.has(event.alarm)) return false;
      const concerned = tanksOf(event);
      return concerned.length > 0 && concerned.every((tank) => tanks.has(tank));
    },
    whoFor(event) {
      const entries = tanksOf(event).flatMap((tank) => lastStateEntry(tank, ledger) ?? []);
      return entries.sort((one, other) => one.time - other.time).at(-1)?.who;
    },
  };
}

/** The built-in alarms that list only their tanks, but tell of more: of a worker, or of a gas detector on the same device. */
function alarmsBeyondTanks({ tanks, alarms, buses }: AlarmSettings): Set<string> {
  const inputs = alarms
    .filter(({ tank }) => !tank)
    .flatMap(({ device = '', channel = 1, quantity, while: gate }) =>
      [{ device, channel, quantity }, gate ?? []].flat(),
    );
  const ofTanks = new Set(tanks.flatMap((tank) => [...devicesOf(tank), tank.idleWhile?.device]));
  const ofAlarms = new Set(inputs.map(({ device }) => device));
  return new Set([
    ...inputs.flatMap((input) => [BUILT_IN.input(inputKey(input)), BUILT_IN.unwatched('input', inputKey(input))]),
    ...[...ofAlarms].flatMap((device) => [BUILT_IN.device(device), BUILT_IN.unwatched('device', device)]),
    ...buses.flatMap(({ id: bus, devices }) => [
      BUILT_IN.worker(bus),
      ...(devices.some(({ id }) => ofAlarms.has(id) || !ofTanks.has(id)) ? [BUILT_IN.line(bus)] : []),
    ]),
  ]);
}

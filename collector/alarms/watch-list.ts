import { groupBy } from '../platform/group-by.ts';
import type { Input, Quantity } from '../records/readings.ts';
import { inputKey } from '../records/readings.ts';
import { hasDatedTables, type TankConfig } from '../tanks/settings.ts';
import { INPUT_QUANTITIES, type InputName, offeredByGauge, plainReading, readingFor } from '../tanks/tank-inputs.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { BUILT_IN, GAPS, PLAN_ALARMS, PUBLISHERS, type Publisher, STORES } from './built-in.ts';
import type { AlarmConfig, AlarmSettings } from './settings.ts';

/** An input, with the tank that it measures and the alarms that depend on it. */
export interface WatchedInput extends Input {
  tank?: { id: string; product?: string };
  alarms: AlarmConfig[];
}

/** The settings without the tanks and alarms whose values cannot be acted on. */
export function usablePart<Settings extends AlarmSettings>(config: Settings): Settings {
  const unusable = new Set(config.tanks.flatMap(({ id, unusable }) => (unusable ? id : [])));
  return {
    ...config,
    tanks: config.tanks.filter(({ id }) => !unusable.has(id)),
    alarms: config.alarms.filter((alarm) => !alarm.unusable && !unusable.has(alarm.tank ?? '')),
  };
}

/** Whether a bus's worker can judge an alarm on one of its readings alone. */
export const isForWorker = (alarm: AlarmConfig) => !alarm.while;

/** Everything on one bus that must never go unread, with the alarms that its worker judges. */
export function watchList(config: AlarmSettings, bus: AlarmSettings['buses'][number]): WatchedInput[] {
  const devices = new Set(bus.devices.map(({ id }) => id));
  return watchesOn(usablePart(config), (device) => devices.has(device)).map((watch) => ({
    ...watch,
    alarms: watch.alarms.filter(isForWorker),
  }));
}

/** Each tank's configured inputs, and each alarm's. */
export function watchesOn(config: AlarmSettings, isWanted: (device: string) => boolean = () => true): WatchedInput[] {
  const watches = new Map<string, WatchedInput>();
  const watch = (input: Input | undefined, tank?: TankConfig, alarm?: AlarmConfig) => {
    if (!input || !isWanted(input.device)) return;
    const { device, channel, quantity } = input;
    const known = watches.get(inputKey(input)) ?? { device, channel, quantity, alarms: [] };
    known.tank ??= tank && { id: tank.id, product: tank.product };
    if (alarm) known.alarms.push(alarm);
    watches.set(inputKey(input), known);
  };
  for (const tank of config.tanks) {
    for (const name of Object.keys(INPUT_QUANTITIES) as InputName[]) watch(readingFor(tank, name), tank);
    watch(tank.idleWhile);
  }
  const tanks = new Map(config.tanks.map((tank) => [tank.id, tank]));
  const wantedTanks = new Set(config.tanks.filter((tank) => devicesOf(tank).some(isWanted)));
  for (const alarm of config.alarms) {
    const tank = tanks.get(alarm.tank ?? '');
    if (!tank || wantedTanks.has(tank)) watch(readingOf(config, alarm, tank), tank, alarm);
    watch(alarm.while);
  }
  return [...watches.values()];
}

export function devicesOf({ source, inputs }: TankConfig): string[] {
  return [source, ...Object.values(inputs)].flatMap((one) => (typeof one === 'object' ? one.device : []));
}

/** The reading that an alarm is on. Undefined if its quantity is worked out. */
export function readingOf(config: AlarmSettings, alarm: AlarmConfig, tank?: TankConfig): Input | undefined {
  const { device = '', channel = 1, quantity } = alarm;
  return tank ? plainReading(tank, quantity, offeredByGauge(config, tank)) : { device, channel, quantity };
}

export function isOnReading(config: AlarmSettings, alarm: AlarmConfig): boolean {
  const tank = config.tanks.find(({ id }) => id === alarm.tank);
  return readingOf(config, alarm, tank) !== undefined;
}

/** Each tank, with its alarms that no worker can judge, as their quantity is worked out. */
export function figureAlarms<Tank extends TankConfig>(config: AlarmSettings & { tanks: Tank[] }) {
  const byTank = groupBy(config.alarms, ({ tank }) => tank);
  return config.tanks.map((tank: Tank) => ({
    tank,
    alarms: byTank.get(tank.id)?.filter((alarm) => !readingOf(config, alarm, tank)) ?? [],
  }));
}

/** Such as "Tank T1 (diesel): level". */
export function nameOf({ tank: first, device, channel, quantity }: WatchedInput, alarm?: AlarmConfig): Phrase {
  // Several tanks may share an input, and an alarm speaks of its own.
  const tank: WatchedInput['tank'] = alarm?.tank && alarm.tank !== first?.id ? { id: alarm.tank } : first;
  const owner = tank ? phrase('tank', tank.id, tank.product) : phrase('device_channel', device, channel);
  return phrase('about', owner, phrase('quantity', quantity as Quantity));
}

/** Every alarm that this configuration can raise, but for those under `unwatched/`. */
export function alarmIds(
  config: AlarmSettings & {
    recipients: { id: string }[];
    reports?: { id: string }[];
    heartbeat?: object;
    publish?: Partial<Record<Publisher, object>>;
  },
): Set<string> {
  return new Set([
    ...config.alarms.map(({ id }) => id),
    ...config.recipients.map(({ id }) => BUILT_IN.recipient(id)),
    ...(config.reports ?? []).map(({ id }) => BUILT_IN.report(id)),
    ...STORES.map(BUILT_IN.store),
    ...GAPS.map(BUILT_IN.unguarded),
    BUILT_IN.reload,
    BUILT_IN.fallback,
    BUILT_IN.console,
    BUILT_IN.hubClock,
    ...(config.heartbeat ? [BUILT_IN.heartbeat] : []),
    ...PUBLISHERS.filter((publisher) => config.publish?.[publisher]).map(BUILT_IN.publisher),
    ...figureAlarms(config).flatMap(({ tank, alarms }) => [
      BUILT_IN.movement(tank.id),
      ...(tank.leakDetection ? [BUILT_IN.leak(tank.id)] : []),
      BUILT_IN.stuck(tank.id),
      ...(hasDatedTables(tank) ? [BUILT_IN.table(tank.id)] : []),
      BUILT_IN.calibration(tank.id),
      ...PLAN_ALARMS.map((kind) => BUILT_IN.plan(kind, tank.id)),
      ...alarms.map(({ quantity }) => BUILT_IN.figure(tank.id, quantity)),
    ]),
    ...config.buses.flatMap((bus) => [
      BUILT_IN.line(bus.id),
      BUILT_IN.worker(bus.id),
      BUILT_IN.journal(bus.id),
      ...(bus.remote ? [BUILT_IN.clock(bus.id)] : []),
      ...bus.devices.map(({ id }) => BUILT_IN.device(id)),
    ]),
    ...watchesOn(config).map((watch) => BUILT_IN.input(inputKey(watch))),
  ]);
}

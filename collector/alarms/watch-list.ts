import type { AlarmConfig, BusConfig, Config } from '../config/schema.ts';
import type { TankConfig } from '../config/tank-schema.ts';
import type { Input } from '../polling/bus.ts';
import { INPUT_QUANTITIES, type InputName, offeredByGauge, plainReading, readingFor } from '../tanks/tank-inputs.ts';
import { BUILT_IN, STORES } from './events.ts';
import type { Phrases } from './phrases.ts';

/** An input, with the tank that it measures and the alarms that depend on it. */
export interface Watch extends Input {
  tank?: { id: string; product?: string };
  alarms: AlarmConfig[];
}

export function inputKey({ device, channel, quantity }: Input): string {
  return `${device}/${channel}/${quantity}`;
}

/** Everything on one bus that must never go unread: each tank's configured inputs, and each alarm's. */
export function watchList(config: Config, bus: BusConfig): Watch[] {
  const devices = new Set(bus.devices.map(({ id }) => id));
  const watches = new Map<string, Watch>();
  const watch = (input: Input | undefined, tank?: TankConfig, alarm?: AlarmConfig) => {
    if (!input || !devices.has(input.device)) return;
    const known = watches.get(inputKey(input)) ?? { ...input, alarms: [] };
    known.tank ??= tank && { id: tank.id, product: tank.product };
    if (alarm) known.alarms.push(alarm);
    watches.set(inputKey(input), known);
  };
  for (const tank of config.tanks) {
    for (const name of Object.keys(INPUT_QUANTITIES) as InputName[]) watch(readingFor(tank, name), tank);
  }
  const tanks = new Map(config.tanks.map((tank) => [tank.id, tank]));
  for (const alarm of config.alarms) {
    const { device = '', channel = 1, quantity } = alarm;
    const tank = tanks.get(alarm.tank ?? '');
    watch(
      tank ? plainReading(tank, quantity, offeredByGauge(config, tank)) : { device, channel, quantity },
      tank,
      alarm,
    );
  }
  return [...watches.values()];
}

/** A tank's alarms that no worker can judge, as their quantity is worked out. */
export function figureAlarms(config: Config, tank: TankConfig): AlarmConfig[] {
  return config.alarms.filter(
    (alarm) => alarm.tank === tank.id && !plainReading(tank, alarm.quantity, offeredByGauge(config, tank)),
  );
}

/** Such as "Tank T1 (diesel): level". */
export function nameOf({ tank, device, channel, quantity }: Watch, say: Phrases): string {
  return `${tank ? say.tank(tank.id, tank.product) : say.channel(device, channel)}: ${say.quantity(quantity)}`;
}

/** Every alarm that this configuration can raise. */
export function alarmIds(config: Config): Set<string> {
  return new Set([
    ...config.alarms.map(({ id }) => id),
    ...config.recipients.map(({ id }) => BUILT_IN.recipient(id)),
    ...STORES.map(BUILT_IN.store),
    ...config.tanks.flatMap((tank) => [
      ...(tank.leakDetection ? [BUILT_IN.leak(tank.id)] : []),
      ...figureAlarms(config, tank).map(({ quantity }) => BUILT_IN.figure(tank.id, quantity)),
    ]),
    ...config.buses.flatMap((bus) => [
      BUILT_IN.line(bus.id),
      BUILT_IN.worker(bus.id),
      BUILT_IN.journal(bus.id),
      ...bus.devices.map(({ id }) => BUILT_IN.device(id)),
      ...watchList(config, bus).map((watch) => BUILT_IN.input(inputKey(watch))),
    ]),
  ]);
}

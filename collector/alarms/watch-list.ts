import type { AlarmConfig, BusConfig, Config } from '../config/schema.ts';
import { DRIVERS } from '../drivers/registry.ts';
import type { Input } from '../polling/bus.ts';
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

/** Everything on one bus that must never go unread: each tank's level, and each alarm's input. */
export function watchList(config: Config, bus: BusConfig): Watch[] {
  const devices = new Map(bus.devices.map((device) => [device.id, device]));
  const watches = new Map<string, Watch>();
  const watch = (input: Input): Watch => {
    const known = watches.get(inputKey(input)) ?? { ...input, alarms: [] };
    watches.set(inputKey(input), known);
    return known;
  };
  for (const tank of config.tanks) {
    const device = devices.get(tank.source.device);
    if (device && DRIVERS[device.driver].quantities(device.settings).includes('level')) {
      watch({ ...tank.source, quantity: 'level' }).tank ??= tank;
    }
  }
  for (const alarm of config.alarms) {
    const tank = config.tanks.find(({ id }) => id === alarm.tank);
    const source = tank?.source ?? { device: alarm.device ?? '', channel: alarm.channel ?? 1 };
    if (!devices.has(source.device)) continue;
    const watched = watch({ ...source, quantity: alarm.quantity });
    watched.tank ??= tank;
    watched.alarms.push(alarm);
  }
  return [...watches.values()];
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
    ...config.buses.flatMap((bus) => [
      BUILT_IN.line(bus.id),
      BUILT_IN.worker(bus.id),
      BUILT_IN.journal(bus.id),
      ...bus.devices.map(({ id }) => BUILT_IN.device(id)),
      ...watchList(config, bus).map((watch) => BUILT_IN.input(inputKey(watch))),
    ]),
  ]);
}

/** What the site file says of each reading. It is worked out once, as a large farm has tens of thousands. */

import { BUILT_IN } from '../../collector/alarms/built-in.ts';
import type { AlarmConfig } from '../../collector/alarms/settings.ts';
import { usablePart, watchesOn } from '../../collector/alarms/watch-list.ts';
import type { Config } from '../../collector/config/schema.ts';
import type { DeviceConfig } from '../../collector/drivers/device-settings.ts';
import { DRIVERS } from '../../collector/drivers/registry.ts';
import { findById, hintFor } from '../../collector/input/suggest.ts';
import { InputMap } from '../../collector/records/input-map.ts';
import { baseOf, type Input, inputKey, type Quantity } from '../../collector/records/readings.ts';
import { patienceFor } from '../../collector/tanks/patience.ts';
import type { TankConfig } from '../../collector/tanks/settings.ts';
import { INPUT_QUANTITIES, type InputName, readingFor } from '../../collector/tanks/tank-inputs.ts';
import { UsageError } from '../../collector/words/errors.ts';
import { phrase, worded } from '../../collector/words/phrase.ts';
import { searchKey } from '../../collector/words/search.ts';
import { LANGUAGES } from '../../collector/words/words.ts';
import type { ReadingView } from './trend-views.ts';

/** What a gauge says of the product in its tank. Its gas sensors, pressures, relays and codes are not among them. */
const OF_CONTENTS = /(?<!coolant_|limit_)(level|temperature)$|(ullage|depth|height|volume|capacity|mass|density)$/;
/** A controller gives these on its first channel, whichever tanks they act for. */
const OF_CONTROLLER = /^(relay|relay_source|contact|input|output|regulator)$/;

export interface Indexed {
  input: Input & { quantity: Quantity };
  device: DeviceConfig;
  /** The tank whose gauge gives it. */
  tank?: string;
  patience: number;
  limits: ReadingView['limits'];
  /** The ids of the alarms on it, and on all that it passes through. */
  alarms: string[];
  /** Its names in every language, as keys for a search. */
  names: string[];
}

const indexes = new WeakMap<Config, ReadingIndex>();

const channelOf = ({ device, channel }: Pick<Input, 'device' | 'channel'>) => `${device}/${channel}`;

const limitsOf = (alarm: AlarmConfig) =>
  (['above', 'below'] as const).flatMap((side) => {
    const value = alarm[side];
    return value === undefined || alarm.while ? [] : { alarm: alarm.id, side, value };
  });

export class ReadingIndex {
  /** In the order of the site file. */
  readonly devices: Map<string, DeviceConfig & { bus: string; place: number }>;
  /** The readings that alarms are on. */
  readonly awaited: Input[];

  private readonly configured = new InputMap<AlarmConfig[]>();
  private readonly gauged = new Map<string, TankConfig>();
  private readonly thermometerChannels = new Set<string>();
  private readonly tankInputs = new Set<string>();
  private readonly known = new InputMap<{ indexed?: Indexed }>();

  static of(config: Config): ReadingIndex {
    const index = indexes.get(config) ?? new ReadingIndex(config);
    indexes.set(config, index);
    return index;
  }

  private constructor(config: Config) {
    const devices = config.buses.flatMap(({ id: bus, devices }) => devices.map((device) => ({ ...device, bus })));
    this.devices = new Map(devices.map((device, place) => [device.id, { ...device, place }]));
    const watches = watchesOn(usablePart(config)).filter(({ alarms }) => alarms.length > 0);
    for (const watch of watches) this.configured.set(watch, watch.alarms);
    this.awaited = watches;
    for (const tank of config.tanks) {
      const points = tank.thermometers && tank.inputs.temperature;
      if (typeof tank.source === 'object') this.gauged.set(channelOf(tank.source), tank);
      if (typeof points === 'object') this.thermometerChannels.add(channelOf(points));
      for (const name of Object.keys(INPUT_QUANTITIES) as InputName[]) {
        // The air is no part of the tank that is corrected for it.
        const input = name !== 'air' && readingFor(tank, name);
        if (input) this.tankInputs.add(inputKey(input));
      }
    }
  }

  /** Undefined if it belongs to a tank, or its device has been taken out of the site file. */
  find(input: Input): Indexed | undefined {
    const known = this.known.get(input);
    if (known) return known.indexed;
    const device = this.devices.get(input.device);
    const indexed = device && !this.belongsToTank(input) ? this.describe(input, device) : undefined;
    this.known.set(input, { indexed });
    return indexed;
  }

  isAwaited(input: Input): boolean {
    return this.configured.get(input) !== undefined;
  }

  /** By its key, as typed. Throws a `UsageError` if the device cannot give it. */
  named(key: string): Indexed {
    const [, id, channel, quantity = ''] = /^([^/]+)\/([1-9]\d{0,2})\/([^/]+)$/.exec(key) ?? [];
    if (!id) throw new UsageError(phrase('reading_unknown', key));
    const device = findById([...this.devices.values()], id, 'device');
    const driver = DRIVERS[device.driver];
    const offered: string[] = driver.quantities(device.settings);
    if (!offered.includes(quantity)) throw new UsageError(phrase('reading_unknown', key, hintFor(quantity, offered)));
    if (!driver.channels(device.settings).includes(Number(channel)))
      throw new UsageError(phrase('reading_unknown', key));
    return this.describe({ device: id, channel: Number(channel), quantity }, device);
  }

  /** The built-in alarms on a device and on all that its readings pass through. */
  alarmsAbove(id = ''): string[] {
    const bus = this.devices.get(id)?.bus;
    return bus === undefined ? [] : [BUILT_IN.device(id), BUILT_IN.line(bus), BUILT_IN.worker(bus)];
  }

  /** Whether it goes into a tank's figures, or is another measure of the same contents. */
  private belongsToTank(input: Input): boolean {
    const isInTank = this.gauged.has(channelOf(input)) || this.thermometerChannels.has(channelOf(input));
    const isOfContents = (isInTank && OF_CONTENTS.test(baseOf(input.quantity))) || this.tankInputs.has(inputKey(input));
    // An alarm that names no tank has no other page to show its reading on.
    return isOfContents && (this.configured.get(input) ?? []).every(({ tank }) => tank);
  }

  private describe({ channel, quantity }: Input, device: DeviceConfig): Indexed {
    const input = { device: device.id, channel, quantity: quantity as Quantity };
    const key = inputKey(input);
    const tank = OF_CONTROLLER.test(baseOf(quantity)) ? undefined : this.gauged.get(channelOf(input));
    const configured = this.configured.get(input) ?? [];
    const choreEvery = DRIVERS[device.driver].choreEvery?.(device.settings, input.quantity) ?? 0;
    const ids = configured.map(({ id }) => id);
    const inWords = [phrase('quantity', input.quantity), phrase('device_channel', device.id, channel)].flatMap((name) =>
      LANGUAGES.map((language) => worded(name, language)),
    );
    return {
      input,
      device,
      tank: tank?.id,
      // What an alarm is on is read in every poll.
      patience: patienceFor(Math.max(device.every, configured.length > 0 ? 0 : choreEvery)),
      limits: configured.flatMap(limitsOf),
      alarms: [...ids, BUILT_IN.input(key), ...this.alarmsAbove(device.id)],
      names: [key, tank?.id ?? '', tank?.name ?? '', ...ids, ...inWords].map(searchKey),
    };
  }
}

/** What a tank's configuration says about where its figures come from. */
import type { DeviceConfig } from '../drivers/device-settings.ts';
import { DRIVERS } from '../drivers/registry.ts';
import type { Group } from '../records/accounts.ts';
import type { FigureName } from '../records/figures.ts';
import type { Input } from '../records/readings.ts';
import type { TankConfig } from './settings.ts';

/** The tanks, and the devices that measure them. */
export interface Equipment {
  buses: { id: string; remote?: boolean; timeout: number; devices: DeviceConfig[] }[];
  tanks: TankConfig[];
}

/** The quantity that each input reads, unless its source names another. */
export const INPUT_QUANTITIES = {
  level: 'level',
  water: 'water_level',
  temperature: 'temperature',
  density: 'density',
  air: 'temperature',
} as const;
export type InputName = keyof typeof INPUT_QUANTITIES;

export function sourceOf(tank: TankConfig, name: InputName) {
  return name === 'level' ? tank.source : tank.inputs[name];
}

/** The reading that an input was configured to take. Undefined if it is entered, left to the gauge, or a mean of points. */
export function readingFor(tank: TankConfig, name: InputName): Input | undefined {
  const source = sourceOf(tank, name);
  if (typeof source !== 'object' || (name === 'temperature' && tank.thermometers)) return undefined;
  const { device, channel, quantity = INPUT_QUANTITIES[name] } = source;
  return { device, channel, quantity };
}

export function gaugeOf({ buses }: Equipment, { source }: TankConfig) {
  const isGauge = ({ id }: { id: string }) => typeof source === 'object' && id === source.device;
  return buses.find(({ devices }) => devices.some(isGauge))?.devices.find(isGauge);
}

/** Asked several times for each alarm, while a reload holds up the watch. */
const offers = new WeakMap<DeviceConfig, string[]>();

export function offeredByGauge(config: Equipment, tank: TankConfig): string[] {
  const gauge = gaugeOf(config, tank);
  if (!gauge) return [];
  const offered = offers.get(gauge) ?? DRIVERS[gauge.driver].quantities(gauge.settings);
  offers.set(gauge, offered);
  return offered;
}

const GROUP_NAMES = {
  lpg: /lpg|propane|butane|суг|пропан|бутан/i,
  water: /water|antifreeze|вода|тосол/i,
  crude: /crude|нефть/i,
  lubricant: /lubric|масло/i,
};

/** Asked at every poll, and a site has few products. */
const groupsByProduct = new Map<string, Group>();

/** Unless it is given, the group follows the product's name. */
export function groupOf({ productGroup, product = '' }: TankConfig): Group {
  const known = productGroup ?? groupsByProduct.get(product);
  if (known) return known;
  const named = (Object.keys(GROUP_NAMES) as (keyof typeof GROUP_NAMES)[]).find((one) =>
    GROUP_NAMES[one].test(product),
  );
  groupsByProduct.set(product, named ?? 'refined');
  return named ?? 'refined';
}

/** Whether the standards give its density at another temperature. */
export const isCorrectable = (group: Group) => group !== 'lpg' && group !== 'water';

/** The figures that a tank can have, given the quantities that its gauge offers. */
export function figuresOf(tank: TankConfig, offered: string[]): FigureName[] {
  const has = (name: InputName) => sourceOf(tank, name) !== undefined || offered.includes(INPUT_QUANTITIES[name]);
  const hasCurve = Boolean(tank.table ?? tank.geometry);
  const hasVolume = hasCurve || offered.includes('volume');
  const isCorrected = has('density') && has('temperature') && isCorrectable(groupOf(tank));
  const moves = hasVolume && typeof tank.source === 'object';
  const groups: [boolean, FigureName[]][] = [
    [true, ['level']],
    [has('water'), ['water_level']],
    [has('temperature'), ['temperature']],
    [has('density'), ['density']],
    [hasVolume, ['volume']],
    [hasCurve, ['total_volume']],
    [hasCurve && has('water'), ['water_volume']],
    [
      hasCurve || (hasVolume && (tank.capacity !== undefined || offered.includes('capacity'))),
      ['room', 'percent_full'],
    ],
    [isCorrected, ['density_15', 'density_20']],
    [isCorrected && hasVolume, ['volume_15', 'volume_20']],
    [(hasVolume && has('density')) || (!hasCurve && offered.includes('mass')), ['mass']],
    [moves, ['flow', 'moving', 'time_to_empty']],
    [moves && tank.highLevel !== undefined, ['time_to_high']],
    [moves && tank.limits?.HH !== undefined, ['time_to_hh']],
  ];
  return groups.flatMap(([isThere, names]) => (isThere ? names : []));
}

/**
 * The device reading that a tank's quantity is, unchanged. An alarm on it is judged in the worker, at once; one on any
 * other figure is judged in the hub.
 */
export function plainReading(tank: TankConfig, quantity: string, offered: string[]): Input | undefined {
  const input = (['level', 'water', 'temperature', 'density'] as const).find(
    (name) => INPUT_QUANTITIES[name] === quantity,
  );
  const hasCurve = Boolean(tank.table ?? tank.geometry);
  const isWorkedOut =
    (quantity === 'temperature' && tank.thermometers) ||
    (quantity === 'volume' && hasCurve) ||
    (quantity === 'mass' && (hasCurve || tank.inputs.density));
  if (isWorkedOut) return undefined;
  if (input && sourceOf(tank, input)) {
    // A meter's own value may be in another unit.
    const reading = readingFor(tank, input);
    return reading?.quantity === 'value' ? undefined : reading;
  }
  return typeof tank.source === 'object' && offered.includes(quantity) ? { ...tank.source, quantity } : undefined;
}

/** What a tank's configuration says about where its figures come from. */
import type { DeviceConfig } from '../drivers/device-settings.ts';
import { DRIVERS } from '../drivers/registry.ts';
import type { FigureName } from '../records/figures.ts';
import type { Input } from '../records/readings.ts';
import { groupOf } from './product-groups.ts';
import { hasCurve, type TankConfig, tablesOf } from './settings.ts';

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

/** The figures that a tank can have, given the quantities that its gauge offers. */
export function figuresOf(tank: TankConfig, offered: string[]): FigureName[] {
  const has = (name: InputName) => sourceOf(tank, name) !== undefined || offered.includes(INPUT_QUANTITIES[name]);
  const isByCurve = hasCurve(tank);
  const hasVolume = isByCurve || offered.includes('volume');
  // A name alone takes no figure away from an alarm that an earlier release accepted.
  const isCorrected =
    has('density') && has('temperature') && groupOf(tank) !== 'water' && tank.productGroup !== 'other';
  const hasMass = (hasVolume && has('density')) || (!isByCurve && offered.includes('mass'));
  const hasRoof = [tank, ...tablesOf(tank)].some(({ roof }) => roof);
  const moves = hasVolume && typeof tank.source === 'object';
  const groups: [boolean, FigureName[]][] = [
    [true, ['level']],
    [has('water'), ['water_level']],
    [has('temperature'), ['temperature']],
    [has('density'), ['density']],
    [hasVolume, ['volume']],
    [isByCurve, ['total_volume']],
    [isByCurve && has('water'), ['water_volume']],
    [
      isByCurve || (hasVolume && (tank.capacity !== undefined || offered.includes('capacity'))),
      ['room', 'percent_full'],
    ],
    [isCorrected, ['density_15', 'density_20']],
    [isCorrected && hasVolume, ['volume_15', 'volume_20']],
    [hasRoof, ['roof_volume']],
    [hasMass, ['mass']],
    [tank.sedimentAndWater !== undefined, ['sediment']],
    [hasMass && tank.sedimentAndWater !== undefined, ['net_mass']],
    [hasMass && hasVolume && Boolean(tank.weightInAir), ['mass_in_air']],
    [hasMass && Boolean(tank.vapour), ['vapour_mass', 'total_mass']],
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
  const isWorkedOut =
    (quantity === 'temperature' && tank.thermometers) ||
    (quantity === 'volume' && hasCurve(tank)) ||
    (quantity === 'mass' && (hasCurve(tank) || tank.inputs.density)) ||
    (quantity === 'net_mass' && tank.sedimentAndWater !== undefined);
  if (isWorkedOut) return undefined;
  if (input && sourceOf(tank, input)) {
    // A meter's own value may be in another unit.
    const reading = readingFor(tank, input);
    return reading?.quantity === 'value' ? undefined : reading;
  }
  return typeof tank.source === 'object' && offered.includes(quantity) ? { ...tank.source, quantity } : undefined;
}

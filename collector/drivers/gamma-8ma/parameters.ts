import { points, type Quantity } from '../../records/readings.ts';
import { isDuu6 } from './sensor-types.ts';

export const SENSOR_CHANNELS = [1, 2, 3, 4];

export interface Parameter {
  channel: number;
  quantity: Quantity;
}

/** Tables 17 and 29: a sensor's parameters, from index 1. */
const SENSOR_PARAMETERS: Quantity[] = [
  ...(['level', 'level_2', 'level_3', 'level_4', 'pressure'] as const),
  ...points('temperature', 16),
  ...(['temperature', 'volume', 'volume_2', 'volume_3', 'volume_4', 'density'] as const),
  ...(['mass', 'net_mass', 'standard_volume', 'standard_density', 'value'] as const),
];

const FIRST_MODULE_PARAMETER = 65;
const MODULE_GROUPS = [
  ['output', 2],
  ['relay_source', 4],
  ['regulator', 6],
] as const;

/** Where a parameter is published. Modules and their channels count from 0; a module's own points go on channel 1. */
export function parameterAt(module: number, channel: number, index: number): Parameter | undefined {
  if (module > 1 || channel > 1) return undefined;
  const ofSensor = SENSOR_PARAMETERS[index - 1];
  if (ofSensor) return { channel: 2 * module + channel + 1, quantity: ofSensor };
  const ofModule = MODULE_GROUPS.flatMap(([base, count]) =>
    points(base, 2 * count).slice(module * count, (module + 1) * count),
  );
  const quantity = ofModule[index - FIRST_MODULE_PARAMETER];
  return quantity && { channel: 1, quantity };
}

/** The four bytes of a pointer (section 6.5.2.3). */
export const parameterIn = ([, module = 0, channel = 0, index = 0]: Buffer) => parameterAt(module, channel, index);

/** Index 5 is a DUU6's hydrostatic pressure. The gas pressure, which is its live `pressure`, has no index. */
export const asLive = (quantity: Quantity, type?: number): Quantity =>
  quantity === 'pressure' && type !== undefined && isDuu6(type) ? 'hydrostatic_pressure' : quantity;

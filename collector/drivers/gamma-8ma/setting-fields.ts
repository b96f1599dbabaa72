/** Tables 25, 26 and 28, by register offset. */

import { type Codec, choice, float, optionIn, unsigned } from '../codecs.ts';
import { numbered } from '../driver.ts';
import type { Field } from '../settings.ts';
import { parameterAt } from './parameters.ts';

const any = float('high-first');
const positive = float('high-first', 0);
const percent = float('high-first', 0, 100);
const currentRange = choice(2, ['0-5mA', '0-20mA', '4-20mA']);

/** A pointer, written as channel/quantity. `allows` narrows the parameter indices (after tables 26 and 29). */
export function pointer(allows: (index: number) => boolean): Codec {
  const targets = new Map([['none', [0, 0, 0, 0]]]);
  for (const [module = 0, channel = 0] of [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ]) {
    for (const index of numbered(76).filter(allows)) {
      const parameter = parameterAt(module, channel, index);
      const name = `${parameter?.channel}/${parameter?.quantity}`;
      if (parameter && !targets.has(name)) targets.set(name, [0, module, channel, index]);
    }
  }
  return {
    size: 4,
    decode([, module = 0, channel = 0, index = 0]) {
      const parameter = parameterAt(module, channel, index);
      return parameter
        ? `${parameter.channel}/${parameter.quantity}`
        : index === 0
          ? 'none'
          : `code ${module}.${channel}.${index}`;
    },
    encode: (text) => Buffer.from([...targets.values()][optionIn(text, [...targets.keys()])] ?? []),
  };
}

const toSensor = pointer((index) => index <= 32);
const toSensorOrRegulator = pointer((index) => index <= 32 || index >= 71);

const OF_EVERY_SENSOR: Field[] = [
  [0x00, 'link_speed', choice(2, ['2400', '4800']), 'baud'],
  [0x01, 'averaging', choice(2, ['off', '8', '16', '32', '64'])],
  [0x02, 'poll_period', unsigned(4), 'ms'],
];

const OF_OTHER_SENSORS: Field[] = [
  [0x04, 'mounting_base', any, 'm'],
  [0x06, 'effective_length', positive, 'm'],
  [0x08, 'sound_speed', positive, 'm/s'],
  [0x0a, 'level_2_correction', any, 'm'],
  [0x0c, 'level_3_correction', any, 'm'],
  [0x0e, 'level_4_correction', any, 'm'],
  [0x10, 'pressure_gain', any, 'kPa/bit'],
  [0x12, 'pressure_offset', any, 'kPa'],
  [0x14, 'float_type', choice(2, ['I', 'II'])],
  [0x15, 'float_immersed_height', positive, 'mm'],
  [0x17, 'float_magnet_offset', any, 'mm'],
  [0x19, 'float_density', positive, 'kg/m3'],
  [0x1b, 'float_diameter', positive, 'mm'],
  [0x1d, 'wall_temperature_at_calibration', any, '°C'],
  [0x1f, 'product_temperature', any, '°C'],
  [0x21, 'water_content', percent, '%'],
  [0x23, 'salt_content', percent, '%'],
  [0x25, 'sediment_content', percent, '%'],
  [0x27, 'tank_type', choice(2, ['vertical', 'horizontal'])],
  [0x2a, 'product', choice(2, ['crude', 'gasoline', 'jet-fuel', 'fuel-oil'])],
  [0x2b, 'standard_density', positive, 'kg/m3'],
  [0x2f, 'temperature_source', pointer((index) => index >= 6 && index <= 22)],
  [0x31, 'density_source', pointer((index) => index === 27 || index === 31)],
  [0x33, 'flange_height', any, 'mm'],
  [0x35, 'pressure_cell_offset', any, 'mm'],
  [0x37, 'hydrostatic_gain', any, 'kPa/bit'],
  [0x39, 'hydrostatic_offset', any, 'kPa'],
  [0x3b, 'wall_temperature_at_mounting', any, '°C'],
  [0x3d, 'least_level_for_mass', positive, 'm'],
  [0x3f, 'radar_correction', any],
  [0x41, 'density_gain', any, 'kg/m3/bit'],
  [0x43, 'density_offset', any, 'kg/m3'],
  [0x45, 'input_range', currentRange],
  [0x46, 'input_at_0_percent', any],
  [0x48, 'input_at_100_percent', any],
  [0x4d, 'upper_float_immersed_height', positive, 'mm'],
  [0x4f, 'upper_float_density', positive, 'kg/m3'],
  [0x51, 'upper_float_magnet_offset', any, 'mm'],
  [0x53, 'lower_float_immersed_height', positive, 'mm'],
  [0x55, 'lower_float_density', positive, 'kg/m3'],
  [0x57, 'lower_float_magnet_offset', any, 'mm'],
  [0x59, 'tank_expansion', any, '1e-6/°C'],
  [0x5b, 'sensor_expansion', any, '1e-6/°C'],
  [0x5d, 'sound_speed_coefficient', any, '1e-6/°C'],
  [0x5f, 'calibration_temperature', any, '°C'],
  [0x61, 'wall_temperature', any, '°C'],
];

/** DTM2 keeps the heights of its thermometers where the others keep the figures of their floats. */
const OF_DTM2 = numbered(16).map(
  (point): Field => [point <= 11 ? 0x4b + 2 * point : 0x15 + 2 * (point - 12), `thermometer_${point}_height`, any, 'm'],
);

export const SENSOR_REGISTERS = 0x63;
export const sensorFields = (type: number): Field[] => [
  ...OF_EVERY_SENSOR,
  ...(type === 0x9f ? OF_DTM2 : OF_OTHER_SENSORS),
];

/** `count` copies of a structure, `stride` registers apart. */
function repeated(name: string, count: number, first: number, stride: number, fields: Field[]): Field[] {
  return numbered(count).flatMap((copy) =>
    fields.map(
      ([offset, part, codec, unit]): Field => [
        first + (copy - 1) * stride + offset,
        `${name}_${copy}.${part}`,
        codec,
        unit,
      ],
    ),
  );
}

export const MODULE_SETTING_REGISTERS = 0xde;
const RELAY_MODES = 0xda;

export const moduleFields = (relays: number): Field[] => [
  ...repeated('output', 2, 0, 9, [
    [0, 'range', currentRange],
    [1, 'at_0_percent', any],
    [3, 'at_100_percent', any],
    [5, 'fixed_value', any],
    [7, 'source', toSensorOrRegulator],
  ]),
  ...repeated('relay', relays, 0x12, 0x14, [
    [0, 'threshold_1', any],
    [2, 'hysteresis_1', positive],
    [4, 'threshold_2', any],
    [6, 'hysteresis_2', positive],
    [8, 'fixed_value', any],
    [10, 'source', toSensorOrRegulator],
    [12, 'control', choice(2, ['on-off', 'continuous'])],
    [13, 'logic', choice(2, ['direct', 'inverse'])],
    [14, 'at_0_percent', any],
    [16, 'at_100_percent', any],
    [18, 'pwm_period', positive, 'ms'],
  ]),
  ...repeated('relay', relays, RELAY_MODES, 1, [[0, 'mode', choice(2, ['manual', 'automatic'])]]),
  ...repeated('regulator', 6, 0x62, 0x14, [
    [0, 'gain', any],
    [2, 'derivative_time', positive, 'ms'],
    [4, 'integral_time', positive, 'ms'],
    [6, 'dead_zone', positive],
    [8, 'output_offset', any],
    [10, 'setpoint', any],
    [12, 'source', toSensor],
    [14, 'output_min', any],
    [16, 'output_max', any],
  ]),
];

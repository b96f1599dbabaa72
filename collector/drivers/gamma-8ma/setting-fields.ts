/** Tables 25, 26 and 28, by register offset. */

import { choice, float, unsigned } from '../codecs.ts';
import { numbered } from '../driver.ts';
import type { Field } from '../settings.ts';
import { pointer, type TypeOf } from './pointers.ts';

const any = float('high-first');
const positive = float('high-first', 0);
const percent = float('high-first', 0, 100);
const currentRange = choice(2, ['0-5mA', '0-20mA', '4-20mA']);

export const sensorSettingsAt = (sensor: number) => 0x300 + sensor * 0x100;
export const moduleSettingsAt = (module: number) => 0x700 + module * 0x100;

/** The run of a sensor's settings that says where its temperature and density come from. */
export const OF_SOURCES = {
  start: 0x1f,
  count: 0x20,
  temperature: 0x1f,
  standardDensity: 0x2b,
  temperatureSource: 0x2f,
  densitySource: 0x31,
  leastLevel: 0x3d,
};
export const MOUNTING_BASE = 0x04;

const OF_EVERY_SENSOR: Field[] = [
  [0x00, 'link_speed', choice(2, ['2400', '4800']), 'baud'],
  [0x01, 'averaging', choice(2, ['off', '8', '16', '32', '64'])],
  [0x02, 'poll_period', unsigned(4), 'ms'],
];

const OF_OTHER_SENSORS: Field[] = [
  [MOUNTING_BASE, 'mounting_base', any, 'm'],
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
  [OF_SOURCES.temperature, 'product_temperature', any, '°C'],
  [0x21, 'water_content', percent, '%'],
  [0x23, 'salt_content', percent, '%'],
  [0x25, 'sediment_content', percent, '%'],
  [0x27, 'tank_type', choice(2, ['vertical', 'horizontal'])],
  [0x2a, 'product', choice(2, ['crude', 'gasoline', 'jet-fuel', 'fuel-oil'])],
  [OF_SOURCES.standardDensity, 'standard_density', positive, 'kg/m3'],
  [OF_SOURCES.temperatureSource, 'temperature_source', pointer((index) => index >= 6 && index <= 22)],
  [OF_SOURCES.densitySource, 'density_source', pointer((index) => index === 27 || index === 31)],
  [0x33, 'flange_height', any, 'mm'],
  [0x35, 'pressure_cell_offset', any, 'mm'],
  [0x37, 'hydrostatic_gain', any, 'kPa/bit'],
  [0x39, 'hydrostatic_offset', any, 'kPa'],
  [0x3b, 'wall_temperature_at_mounting', any, '°C'],
  [OF_SOURCES.leastLevel, 'least_level_for_mass', positive, 'm'],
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
const isSensor = (index: number) => index <= 32;
const isSensorOrRegulator = (index: number) => isSensor(index) || index >= 71;

export const moduleFields = (relays: number, typeOf: TypeOf): Field[] => [
  ...repeated('output', 2, 0, 9, [
    [0, 'range', currentRange],
    [1, 'at_0_percent', any],
    [3, 'at_100_percent', any],
    [5, 'fixed_value', any],
    [7, 'source', pointer(isSensorOrRegulator, typeOf)],
  ]),
  ...repeated('relay', relays, 0x12, 0x14, [
    [0, 'threshold_1', any],
    [2, 'hysteresis_1', positive],
    [4, 'threshold_2', any],
    [6, 'hysteresis_2', positive],
    [8, 'fixed_value', any],
    [10, 'source', pointer(isSensorOrRegulator, typeOf)],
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
    [12, 'source', pointer(isSensor, typeOf)],
    [14, 'output_min', any],
    [16, 'output_max', any],
  ]),
];

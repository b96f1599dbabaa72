/** The data registers of one sensor (section 6.5.1.4). */

import { hexCode } from '../../line/frame.ts';
import type { Registers } from '../../line/registers.ts';
import { bad, GOOD, type Measurement, measure, points, type Quantity, type Verdict } from '../../records/readings.ts';

/** The block is 127 registers, two more than one read may take. Leaving out the type keeps values and diagnoses together. */
export const BLOCK = { start: 2, count: 125 };

const METRES = 1000;
const TONNES = 1000;
const SENSOR_DIAGNOSIS = 2;
const NO_SUCH_CHANNEL = 4;

interface Row {
  quantity: Quantity;
  value: number;
  diagnosis: number;
  scale?: number;
}

/** Table 18, without the pressures. */
const ROWS: Row[] = [
  { quantity: 'level', value: 0x13, diagnosis: 0x57, scale: METRES },
  { quantity: 'level_2', value: 0x15, diagnosis: 0x58, scale: METRES },
  { quantity: 'level_3', value: 0x17, diagnosis: 0x59, scale: METRES },
  { quantity: 'level_4', value: 0x19, diagnosis: 0x5a, scale: METRES },
  ...points('temperature', 16).map((quantity, index) => ({
    quantity,
    value: 0x1d + 2 * index,
    diagnosis: 0x5c + index,
  })),
  { quantity: 'volume', value: 0x3d, diagnosis: 0x6c },
  { quantity: 'volume_2', value: 0x3f, diagnosis: 0x6d },
  { quantity: 'volume_3', value: 0x41, diagnosis: 0x6e },
  { quantity: 'volume_4', value: 0x43, diagnosis: 0x6f },
  { quantity: 'standard_volume', value: 0x45, diagnosis: 0x70 },
  { quantity: 'density', value: 0x47, diagnosis: 0x71 },
  { quantity: 'standard_density', value: 0x49, diagnosis: 0x72 },
  { quantity: 'mass', value: 0x4b, diagnosis: 0x73, scale: TONNES },
  { quantity: 'net_mass', value: 0x4d, diagnosis: 0x74, scale: TONNES },
  { quantity: 'float_depth', value: 0x4f, diagnosis: 0x75, scale: METRES },
  { quantity: 'temperature', value: 0x7d, diagnosis: 0x76 },
  { quantity: 'value', value: 0x55, diagnosis: 0x78 },
];
const COMMON_ROWS: Row[] = [...ROWS, { quantity: 'pressure', value: 0x1b, diagnosis: 0x5b }];
/** DUU6 keeps the pressure of the liquid column where the others keep the gas pressure. */
const DUU6_ROWS: Row[] = [
  ...ROWS,
  { quantity: 'hydrostatic_pressure', value: 0x1b, diagnosis: 0x5b },
  { quantity: 'pressure', value: 0x53, diagnosis: 0x77 },
];
export const isDuu6 = (type: number) => type === 0x50 || type === 0x51;

export const SENSOR_QUANTITIES: Quantity[] = [...DUU6_ROWS.map(({ quantity }) => quantity), 'water_level'];

/** Table 21. */
const SENSOR_FAULTS: Record<number, string> = {
  0x01: 'the sensor does not support the command',
  0x03: 'the controller does not support this type of sensor',
  0x06: 'checksum error between the controller and the sensor',
  0x07: 'the sensor does not answer the controller',
  0x09: 'the sensor failed its self-test',
  0x0b: 'sensor failure',
  0x0d: 'the measurement is not ready yet',
  0x13: 'the sensor is powered off: its safety barrier overheated',
};

export function sensorFault(block: Registers): string | undefined {
  const code = block.word(SENSOR_DIAGNOSIS - BLOCK.start);
  return code === 0 ? undefined : (SENSOR_FAULTS[code] ?? `sensor diagnosis ${hexCode(code)}`);
}

/** Table 22. */
function judgeDiagnosis(code: number): Verdict {
  if (code === 0) return GOOD;
  return bad(code === 0x0a ? 'measuring channel failure' : `channel diagnosis ${hexCode(code)}`);
}

export function decodeSensor(channel: number, type: number, block: Registers): Measurement[] {
  const fault = sensorFault(block);
  const measurements = (isDuu6(type) ? DUU6_ROWS : COMMON_ROWS).flatMap((row) => {
    const diagnosis = block.word(row.diagnosis - BLOCK.start);
    if (diagnosis === NO_SUCH_CHANNEL) return [];
    const value = block.float(row.value - BLOCK.start, 'high-first', row.scale);
    return [measure(channel, row.quantity, value, fault ? bad(fault) : judgeDiagnosis(diagnosis))];
  });
  const onWater = lowestFloat(measurements);
  return onWater ? [...measurements, { ...onWater, quantity: 'water_level' }] : measurements;
}

/** Water is the heaviest layer, so the lowest of the interface floats rides on it. */
export function lowestFloat(measurements: Measurement[]): Measurement | undefined {
  return measurements.findLast(({ quantity }) => quantity.startsWith('level_'));
}

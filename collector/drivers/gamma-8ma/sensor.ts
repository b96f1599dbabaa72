/** The data registers of one sensor (section 6.5.1.4). */

import { hexCode } from '../../line/frame.ts';
import type { Registers } from '../../line/registers.ts';
import { bad, GOOD, type Measurement, measure, points, type Quantity, type Verdict } from '../../records/readings.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import { numbered } from '../driver.ts';
import { isDuu6 } from './sensor-types.ts';

/** The block is 127 registers, two more than one read may take. Leaving out the type keeps values and diagnoses together. */
export const BLOCK = { start: 2, count: 125 };

const METRES = 1000;
const TONNES = 1000;
const SENSOR_DIAGNOSIS = 2;
const NO_SUCH_CHANNEL = 4;
const LEAST_LEVEL = 0x79;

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

export const SENSOR_QUANTITIES: Quantity[] = [...DUU6_ROWS.map(({ quantity }) => quantity), 'water_level'];

/** Messages 14 to 16 of table 2. Tables 21 and 22 leave them out, but give the others under the same numbers. */
const SHARED_FAULTS: Record<number, Phrase> = {
  0x0e: phrase('gamma_out_of_range'),
  0x0f: phrase('gamma_module_silent'),
  0x10: phrase('gamma_negative'),
};

/** Table 21. */
const SENSOR_FAULTS: Record<number, Phrase> = {
  ...SHARED_FAULTS,
  0x01: phrase('gamma_command_unsupported'),
  0x03: phrase('gamma_sensor_unsupported'),
  0x06: phrase('gamma_sensor_checksum'),
  0x07: phrase('gamma_sensor_timeout'),
  0x09: phrase('gamma_sensor_test_failed'),
  0x0b: phrase('gamma_sensor_failure'),
  0x0d: phrase('gamma_not_ready'),
  0x13: phrase('gamma_barrier_overheated'),
};

export function sensorFault(code: number): Phrase | undefined {
  return code === 0 ? undefined : (SENSOR_FAULTS[code] ?? phrase('gamma_sensor_diagnosis', hexCode(code)));
}

/** Table 22. */
const CHANNEL_FAULTS: Record<number, Phrase> = { ...SHARED_FAULTS, 0x0a: phrase('gamma_channel_failure') };

function judgeDiagnosis(code: number): Verdict {
  return code === 0 ? GOOD : bad(CHANNEL_FAULTS[code] ?? phrase('gamma_channel_diagnosis', hexCode(code)));
}

/** The sensor's own, those of its sixteen raw channels, and those of its values. */
const DIAGNOSES = [...numbered(17).map((place) => 1 + place), ...DUU6_ROWS.map(({ diagnosis }) => diagnosis)];

/** Whether registers read from `start` have codes where the diagnoses belong. One strange code spoils only its value. */
export function hasDiagnoses(registers: Registers, start: number): boolean {
  return DIAGNOSES.filter((register) => registers.high(register - start) !== 0).length <= 1;
}

export const leastLevelIn = (block: Registers) => block.float(LEAST_LEVEL - BLOCK.start, 'high-first', METRES);

export function decodeSensor(channel: number, type: number, block: Registers): Measurement[] {
  const fault = sensorFault(block.word(SENSOR_DIAGNOSIS - BLOCK.start));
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
function lowestFloat(measurements: Measurement[]): Measurement | undefined {
  return measurements.findLast(({ quantity }) => quantity.startsWith('level_'));
}

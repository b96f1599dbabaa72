/** Decodes the three-register cells of tables 7.1 to 7.3: a float, low word first, and a status. */

import type { Registers } from '../../line/registers.ts';
import {
  type BaseQuantity,
  bad,
  type Measurement,
  measure,
  points,
  type Quantity,
  uncertain,
} from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { isSet } from '../driver.ts';
import { judgeStatus, type SensorKind } from './status.ts';

export const CELL = 3;
/** Register 30004, from which at most 42 can be read at once. */
export const FIRST_CELL = 3;
export const LEVEL_REGISTERS = 42;
/** Registers 30037 to 30039. */
export const SERIAL_NUMBER = { start: 0x24, count: CELL };
/** Register 30040, counted from the first cell: the product, and the probe's firmware. */
const PROBE_VERSION = 12 * CELL;
const LITRES = 0.001;
export const GRAMS_PER_CM3 = 1000;

interface Cell {
  quantity: Quantity;
  scale?: number;
  kind?: SensorKind;
}

/** Table 7.1 from register 30004. The mask's bits (table 7.8) come in another order than the cells. */
const LEVEL_CELLS: (Cell & { cell: number; bit: number })[] = [
  { cell: 0, bit: 6, quantity: 'level' },
  { cell: 1, bit: 8, quantity: 'mass' },
  { cell: 2, bit: 7, quantity: 'volume', scale: LITRES },
  { cell: 3, bit: 0, quantity: 'density', scale: GRAMS_PER_CM3 },
  { cell: 4, bit: 3, quantity: 'temperature' },
  { cell: 5, bit: 9, quantity: 'water_level', kind: 'water' },
  { cell: 6, bit: 1, quantity: 'surface_density', scale: GRAMS_PER_CM3 },
  { cell: 7, bit: 4, quantity: 'surface_temperature' },
  { cell: 8, bit: 2, quantity: 'vapour_density', scale: GRAMS_PER_CM3 },
  { cell: 9, bit: 5, quantity: 'vapour_temperature' },
  { cell: 10, bit: 10, quantity: 'pressure', kind: 'pressure' },
  { cell: 13, bit: 11, quantity: 'capacity', scale: LITRES },
];
export const AUXILIARY_BIT = 12;
export const GAS_BIT = 13;
export const MOST_PRESSURE_SENSORS = 9;
export const MOST_GAS_SENSORS = 5;

export const LIVE_QUANTITIES: Quantity[] = [
  ...LEVEL_CELLS.map(({ quantity }) => quantity),
  ...(['coolant_level', 'coolant_temperature', 'limit_level', 'limit_state', 'gas', 'methane'] as const),
  ...points('pressure', MOST_PRESSURE_SENSORS),
  ...points('gas', MOST_GAS_SENSORS),
  ...points('methane', MOST_GAS_SENSORS),
];

export const GAS_RANGES: Quantity[] = ['gas_range', ...points('gas_range', MOST_GAS_SENSORS)];

/** Table 7.7. */
const PRODUCTS = [
  'AI-76',
  'AI-80',
  'AI-92',
  'AI-95',
  'AI-98',
  'diesel',
  'LPG',
  'water',
  'antifreeze',
  'kerosene',
  'oil',
];

/** One measurement, or none if the sensor is switched off. */
export function decodeCell(channel: number, registers: Registers, cell: number, layout: Cell): Measurement[] {
  const verdict = judgeStatus(registers.low(cell * CELL + 2), layout.kind ?? 'none');
  if (!verdict) return [];
  return [measure(channel, layout.quantity, registers.float(cell * CELL, 'low-first', layout.scale), verdict)];
}

export function decodeLevelCells(channel: number, registers: Registers, mask: number): Measurement[] {
  const measurements: Measurement[] = [];
  for (const layout of LEVEL_CELLS)
    if (isSet(mask, layout.bit)) measurements.push(...decodeCell(channel, registers, layout.cell, layout));
  return measurements;
}

/** `start` is the address that the registers were read from. */
export function serialNumberIn(registers: Registers, start: number): string {
  return registers.text(SERIAL_NUMBER.start - start, SERIAL_NUMBER.count, 'swapped');
}

/** All that `describeProbe` looks at, to tell cheaply whether it has changed. */
export const probeIdentity = ({ bytes }: Registers) =>
  bytes.toString('latin1', 2 * (SERIAL_NUMBER.start - FIRST_CELL), 2 * (PROBE_VERSION + 1));

/** Registers 30037 to 30040. */
export function describeProbe(registers: Registers): string {
  const [serial, firmware] = [serialNumberIn(registers, FIRST_CELL), registers.low(PROBE_VERSION)];
  return `level probe ${serial}, firmware ${firmware}, ${productName(registers.high(PROBE_VERSION))}`;
}

export function productName(index: number): string {
  return PRODUCTS[index] ?? `sample type ${index - PRODUCTS.length + 1}`;
}

/** Register 30046 holds either the coolant level of a double-walled tank or a limit switch (table 7.6.2). */
export function decodeAuxiliary(channel: number, registers: Registers): Measurement[] {
  const isLimitSwitch = registers.high(2) === 1;
  const verdict = judgeStatus(registers.low(2), isLimitSwitch ? 'limit' : 'coolant');
  if (!verdict) return [];
  if (!isLimitSwitch) {
    return [
      measure(channel, 'coolant_level', registers.signed(0), verdict),
      measure(channel, 'coolant_temperature', registers.signed(1) / 10, verdict),
    ];
  }
  const state = registers.low(1);
  const checked = isSet(state, 5) ? bad(phrase('struna_calculation_error')) : verdict;
  return [
    measure(channel, 'limit_level', registers.signed(0), checked),
    measure(channel, 'limit_state', Math.max(0, (state & 0b11) - 1), checked),
  ];
}

/** Table 7.6.1. Any other purpose is measured in per cent of the lower explosive limit, not by volume. */
const METHANE_PURPOSE = 2;
/** The others are under 20 %, 20 to 40 % and 40 to 100 %. */
const RANGE_OVER_100 = 3;

export function decodeGas(
  channel: number,
  registers: Registers,
  { cell, point, withRange }: { cell: number; point?: number; withRange: boolean },
): Measurement[] {
  const verdict = judgeStatus(registers.low(cell * CELL + 2), 'gas');
  if (!verdict) return [];
  const state = registers.high(cell * CELL + 2);
  const [purpose, range] = [state & 0x0f, (state >> 4) & 0b11];
  const named = (base: BaseQuantity): Quantity => (point ? `${base}_${point}` : base);
  // The true figure may be any higher, but this one must still raise its alarm.
  const ofValue =
    range === RANGE_OVER_100 && verdict.quality === 'good' ? uncertain(phrase('struna_gas_over_range')) : verdict;
  return [
    measure(
      channel,
      named(purpose === METHANE_PURPOSE ? 'methane' : 'gas'),
      registers.float(cell * CELL, 'low-first'),
      ofValue,
    ),
    ...(withRange ? [measure(channel, named('gas_range'), range, verdict)] : []),
  ];
}

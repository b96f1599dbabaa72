/** How a user describes an instrument that has no driver of its own. */
import type { Fields } from '../../input/fields.ts';
import { suggest } from '../../input/suggest.ts';
import type { Fence } from '../../line/modbus-device.ts';
import type { WordOrder } from '../../line/registers.ts';
import { baseOf, type Quantity, UNITS, unitOf } from '../../records/readings.ts';

/** The registers that each type takes. */
export const SIZES = { uint16: 1, int16: 1, uint32: 2, int32: 2, float32: 2, bit: 1 };
const TABLES = { 1: 'coils', 2: 'discrete', 3: 'holding', 4: 'input' } as const;
export const MOST_REGISTERS = 125;

export interface DeclaredValue {
  address: number;
  type: keyof typeof SIZES;
  /** Which bit of a register, for the type `bit`. */
  bit: number;
  wordOrder?: WordOrder;
  scale: number;
  offset: number;
  /** Compared with the raw bits, and with the number before it is scaled. */
  noValue?: number;
  quantity: Quantity;
  channel: number;
  unit?: string;
}

/** Values that may be read together, because no unmapped address lies between them. */
export interface Group {
  table: Fence['table'];
  maxCount: number;
  values: DeclaredValue[];
}

export const isBitTable = (table: Group['table']) => table === 'coils' || table === 'discrete';

export function groupsSchema(field: Fields) {
  const quantity = field.scalar(
    (text) => (Object.hasOwn(UNITS, baseOf(text)) ? (text as Quantity) : undefined),
    (text) => `"${text}" is not a quantity${suggest(baseOf(text), Object.keys(UNITS))}`,
  );
  const value = field
    .section({
      address: field.integer(0, 65_535),
      type: field.keyOf(SIZES).default('uint16'),
      bit: field.integer(0, 15).default(0),
      wordOrder: field.choice(['high-first', 'low-first']).optional(),
      scale: field.number().default(1),
      offset: field.number().default(0),
      noValue: field.number().optional(),
      quantity,
      channel: field.integer(1, 255).default(1),
      unit: field.text().optional(),
    })
    // A guessed word order gives a plausible wrong number.
    .refine(({ type, wordOrder }) => SIZES[type] === 1 || wordOrder, {
      path: ['wordOrder'],
      error: 'is needed for a 32-bit type: high-first or low-first',
    })
    .refine(({ address, type }) => address + SIZES[type] <= 65_536, {
      path: ['address'],
      error: 'leaves no room for two registers',
    })
    .refine(({ quantity, unit }) => unit === undefined || unitOf(quantity) === '', {
      path: ['unit'],
      error: 'is fixed for this quantity; use scale to convert to it',
    });
  const group = field
    .section({
      function: field.choice(['1', '2', '3', '4']),
      maxCount: field.integer(2, MOST_REGISTERS).default(MOST_REGISTERS),
      values: field.distinct(value),
    })
    .transform(({ function: code, ...rest }): Group => ({ table: TABLES[code], ...rest }))
    .refine(
      ({ table, values }) => !isBitTable(table) || values.every(({ type }) => SIZES[type] === 1),
      'functions 1 and 2 read single bits, not 32-bit types',
    );
  return field.distinct(group).refine((groups) => {
    const series = groups.flatMap(({ values }) => values.map(({ channel, quantity }) => `${channel}/${quantity}`));
    return new Set(series).size === series.length;
  }, 'a quantity is declared twice on one channel');
}

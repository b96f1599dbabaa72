/** How a user describes an instrument that has no driver of its own. */
import type { Fields } from '../../input/fields.ts';
import { suggest } from '../../input/suggest.ts';
import type { Block } from '../../line/modbus-device.ts';
import type { WordOrder } from '../../line/registers.ts';
import { baseOf, type Quantity, UNITS, unitOf } from '../../records/readings.ts';

/** The registers that each type takes, unless a `bcd` says otherwise. */
const SIZES = { uint16: 1, int16: 1, uint32: 2, int32: 2, float32: 2, uint64: 4, int64: 4, float64: 4, bcd: 1, bit: 1 };
const TABLES = { 1: 'coils', 2: 'discrete', 3: 'holding', 4: 'input' } as const;
const ORDERS = ['high-first', 'low-first'] as const;
export const MOST_REGISTERS = 125;
const ADDRESSES = 65_536;

export type ValueType = keyof typeof SIZES;

/** A register, or a bit, that says whether a value may be believed. */
export interface DeclaredStatus {
  address: number;
  /** Without it, the status is one of the group's own registers. */
  table?: Block['table'];
  bit?: number;
  mask: number;
  good: number[];
  uncertain: number[];
}

export interface DeclaredValue {
  address: number;
  type: ValueType;
  /** In registers. */
  size: number;
  /** Set if only this bit is wanted. */
  bit?: number;
  wordOrder?: WordOrder;
  byteOrder: WordOrder;
  scale: number;
  offset: number;
  /** Compared with the raw bits, and with the number before it is scaled. */
  noValue?: number;
  status?: DeclaredStatus;
  quantity: Quantity;
  channel: number;
  unit?: string;
  /** As it stands in the file, where that is not what is used. */
  written: { bit?: number };
}

/** Values that may be read together, because no unmapped address lies between them. */
export interface Group {
  table: Block['table'];
  maxCount: number;
  values: DeclaredValue[];
}

export interface Declaration {
  groups: Group[];
  fences?: Block[];
}

export const isBitTable = (table: Group['table']) => table === 'coils' || table === 'discrete';

const functionSchema = (field: Fields) => field.choice(['1', '2', '3', '4']);

export function declarationSchema(field: Fields) {
  const fence = field
    .section({
      function: functionSchema(field),
      address: field.integer(0, ADDRESSES - 1),
      count: field.integer(1, MOST_REGISTERS).default(1),
    })
    .transform(({ function: code, address, count }): Block => ({ table: TABLES[code], start: address, count }));
  return { groups: groupsSchema(field), fences: field.list(fence).optional() };
}

function groupsSchema(field: Fields) {
  const group = field
    .section({
      function: functionSchema(field),
      maxCount: field.integer(1, MOST_REGISTERS).default(MOST_REGISTERS),
      values: field.distinct(valueSchema(field)),
    })
    .transform(({ function: code, maxCount, values }): Group => {
      const table = TABLES[code];
      return { table, maxCount, values: values.map((value) => resolved(table, value)) };
    })
    .refine(
      ({ table, values }) => !isBitTable(table) || values.every(({ size }) => size === 1),
      'functions 1 and 2 read single bits, not 32-bit types or longer ones',
    );
  return field.distinct(group).refine((groups) => {
    const series = groups.flatMap(({ values }) => values.map(({ channel, quantity }) => `${channel}/${quantity}`));
    return new Set(series).size === series.length;
  }, 'a quantity is declared twice on one channel');
}

type WrittenValue = Omit<DeclaredValue, 'size' | 'written'> & { registers?: number };

const sizeOf = ({ type, registers }: Pick<WrittenValue, 'type' | 'registers'>) => registers ?? SIZES[type];

function resolved(table: Group['table'], { registers, ...value }: WrittenValue): DeclaredValue {
  const { type, bit } = value;
  const common = { ...value, size: sizeOf({ type, registers }), written: { bit } };
  if (isBitTable(table)) return { ...common, bit: 0, byteOrder: 'high-first' };
  const hasBits = !type.startsWith('float') && type !== 'bcd';
  return { ...common, bit: type === 'bit' ? (bit ?? 0) : hasBits ? bit : undefined };
}

function valueSchema(field: Fields) {
  const quantity = field.scalar(
    (text) => (Object.hasOwn(UNITS, baseOf(text)) ? (text as Quantity) : undefined),
    (text) => `"${text}" is not a quantity${suggest(baseOf(text), Object.keys(UNITS))}`,
  );
  return (
    field
      .section({
        address: field.integer(0, ADDRESSES - 1),
        type: field.keyOf(SIZES).default('uint16'),
        bit: field.integer(0, 15).optional(),
        registers: field.integer(1, 4).optional(),
        wordOrder: field.choice(ORDERS).optional(),
        byteOrder: field.choice(ORDERS).default('high-first'),
        scale: field.number().default(1),
        offset: field.number().default(0),
        noValue: field.number().optional(),
        status: statusSchema(field).optional(),
        quantity,
        channel: field.integer(1, 255).default(1),
        unit: field.text().optional(),
      })
      .refine(({ type, registers }) => type === 'bcd' || registers === undefined, {
        path: ['registers'],
        error: 'goes with "type: bcd"; the other types have their own sizes',
      })
      // A guessed word order gives a plausible wrong number.
      .refine((value) => sizeOf(value) === 1 || value.wordOrder, {
        path: ['wordOrder'],
        error: 'is needed for a 32-bit type or a longer one: high-first or low-first',
      })
      .refine((value) => value.address + sizeOf(value) <= ADDRESSES, {
        path: ['address'],
        error: "leaves no room for the value's registers",
      })
      .refine(({ quantity, unit }) => unit === undefined || unitOf(quantity) === '', {
        path: ['unit'],
        error: 'is fixed for this quantity; use scale to convert to it',
      })
  );
}

function statusSchema(field: Fields) {
  const codes = () => field.oneOrMore(field.integer(0, 0xffff));
  const section = field.section({
    address: field.integer(0, ADDRESSES - 1),
    function: functionSchema(field).optional(),
    bit: field.integer(0, 15).optional(),
    mask: field.integer(1, 0xffff).optional(),
    // It has no default, as a guess would turn the meaning round.
    good: codes(),
    uncertain: codes().default([]),
  });
  return section
    .refine(({ bit, mask }) => bit === undefined || mask === undefined, { path: ['mask'], error: 'cannot go with bit' })
    .refine(
      ({ bit, mask = 0xffff, good, uncertain }) =>
        [...good, ...uncertain].every((code) => (code & ~(bit === undefined ? mask : 1)) === 0),
      {
        path: ['good'],
        error: 'and uncertain must be 0 or 1 for a bit, and lie within the mask',
      },
    )
    .transform(
      ({ function: code, mask = 0xffff, ...rest }): DeclaredStatus => ({ ...rest, mask, table: code && TABLES[code] }),
    );
}

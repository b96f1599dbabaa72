import type { Dialect, Fence, Modbus } from '../../line/modbus-device.ts';
import { Registers } from '../../line/registers.ts';
import { bad, GOOD, type Measurement, measure, seriesOf, tidy } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { type Driver, isSet, numbered, type Read } from '../driver.ts';
import { type DeclaredValue, type Group, groupsSchema, isBitTable, SIZES } from './declaration.ts';

interface Span extends Fence {
  values: DeclaredValue[];
}

const valuesOf = (groups: Group[]) => groups.flatMap(({ values }) => values);

export const declaredModbus: Driver<{ groups: Group[] }> = {
  title: 'Modbus device',
  addresses: { modbus: [1, 247] },
  settings: (field) => ({ groups: groupsSchema(field) }),
  dialect: ({ groups }) => ({ fences: fencesFor(spansOf(groups)) }),
  channels: ({ groups }) => [...new Set(valuesOf(groups).map(({ channel }) => channel))],
  quantities: ({ groups }) => [...new Set(valuesOf(groups).map(({ quantity }) => quantity))],
  plan: ({ groups }) => spansOf(groups).map(({ table, count }) => (isBitTable(table) ? Math.ceil(count / 16) : count)),
  connect({ groups }, { modbus }) {
    const reads = spansOf(groups).map(
      (span, index): Read => ({
        name: `read ${index + 1} (${span.table} from ${span.start})`,
        expects: span.values.map(({ channel, quantity, unit }) => ({
          ...seriesOf(channel, quantity),
          ...(unit && { unit }),
        })),
        async run() {
          const registers = await readSpan(modbus, span);
          return span.values.map((value) => decode(registers, value.address - span.start, value));
        },
      }),
    );
    return { reads: () => reads };
  },
};

/** Merges the values of each group into as few reads as it allows, and never those of two groups. */
function spansOf(groups: Group[]): Span[] {
  return groups.flatMap(({ table, maxCount, values }) => {
    const spans: Span[] = [];
    for (const value of values.toSorted((one, other) => one.address - other.address)) {
      const end = value.address + SIZES[value.type];
      const open = spans.at(-1);
      if (open && end - open.start <= maxCount) {
        open.count = Math.max(open.count, end - open.start);
        open.values.push(value);
      } else {
        spans.push({ table, start: value.address, count: SIZES[value.type], values: [value] });
      }
    }
    return spans;
  });
}

/**
 * Reads of lengths that no poll uses, from the longest span, where they are likeliest to be allowed. If both are refused,
 * a read by another function still gets a reply of its own shape, be it only an exception.
 */
function fencesFor(spans: Span[]): Dialect['fences'] {
  const { table = 'holding', start = 0 } = spans.toSorted((one, other) => other.count - one.count)[0] ?? {};
  const step = isBitTable(table) ? 8 : 1;
  const used = spans.filter((span) => span.table === table).map(({ count }) => Math.ceil(count / step));
  const [first = 1, second = 2] = numbered(used.length + 2).filter((length) => !used.includes(length));
  const ofLength = (length: number): Fence => ({ table, start, count: 1 + (length - 1) * step });
  return [ofLength(first), ofLength(second), { table: table === 'holding' ? 'input' : 'holding', start, count: 1 }];
}

/** Bits come back as registers of 0 and 1. */
async function readSpan(modbus: Modbus, { table, start, count }: Span): Promise<Registers> {
  if (!isBitTable(table)) return table === 'input' ? modbus.readInput(start, count) : modbus.readHolding(start, count);
  const bits = await (table === 'coils' ? modbus.readCoils(start, count) : modbus.readDiscrete(start, count));
  return new Registers(Buffer.from(bits.flatMap((bit) => [0, Number(bit)])));
}

function decode(registers: Registers, at: number, value: DeclaredValue): Measurement {
  const { type, wordOrder = 'high-first', noValue, channel, quantity, unit } = value;
  const [high, low] = wordOrder === 'high-first' ? [at, at + 1] : [at + 1, at];
  const bits = SIZES[type] === 1 ? registers.word(at) : registers.word(high) * 0x1_0000 + registers.word(low);
  const numbers = {
    uint16: () => bits,
    uint32: () => bits,
    int16: () => registers.signed(at),
    int32: () => bits | 0,
    float32: () => registers.float(at, wordOrder),
    bit: () => Number(isSet(bits, value.bit)),
  };
  const raw = numbers[type]();
  const isMarker =
    noValue !== undefined &&
    (bits === noValue || raw === noValue || (type === 'float32' && Math.fround(raw) === Math.fround(noValue)));
  const scaled = tidy(raw * value.scale + value.offset);
  return {
    ...measure(channel, quantity, scaled, isMarker ? bad(phrase('reading_no_value_marker')) : GOOD),
    ...(unit && { unit }),
  };
}

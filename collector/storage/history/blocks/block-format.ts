/** A block: a checksum, and some columns for each of its series. docs/history-format.md has the layout. */
import { crc32 } from 'node:zlib';
import type { Rollups } from '../rollups.ts';
import { GOOD, type Mark, MarkList, type Tracks } from '../samples.ts';
import { ColumnReader, ColumnWriter } from './columns.ts';

/** The step of samples as they were read. */
export const RAW = 0;

export interface BlockKey {
  /** `RAW`, or that of its roll-ups. */
  step: number;
  /** When its hour or its day begins. */
  time: number;
  family: number;
}

/** Undefined selects all. */
export type Wanted = ReadonlySet<number> | undefined;

const CHECKSUM_SIZE = 4;
const ROLLUP_VALUES = ['min', 'max', 'last', 'sum', 'count', 'uncertain'] as const;

/** The key is covered too, so that a block cannot pass for another hour's. */
const checksumOf = ({ step, time, family }: BlockKey, body: Uint8Array) =>
  crc32(body, crc32(`${step}/${time}/${family}`));

export function isIntact(key: BlockKey, block: unknown): block is Uint8Array {
  if (!(block instanceof Uint8Array) || block.length <= CHECKSUM_SIZE) return false;
  return new DataView(block.buffer, block.byteOffset).getUint32(0) === checksumOf(key, block.subarray(CHECKSUM_SIZE));
}

export function packSamples(key: BlockKey, tracks: Tracks): Buffer {
  const list = new MarkList();
  list.numberOf(GOOD);
  const columns = [...tracks].map(([series, { times, values, marks }]): SeriesColumns => {
    const numbers = marks.map((mark, at) => 2 * list.numberOf(mark) + Number(Number.isNaN(values[at])));
    return [series, [times.map((time) => time - key.time), numbers, values.filter((value) => !Number.isNaN(value))]];
  });
  const others = list.marks.slice(1).map(({ quality, reason, archived }) => [quality, reason, archived]);
  return pack(key, columns, others.length > 0 ? JSON.stringify(others) : '');
}

export function unpackSamples(key: BlockKey, block: Uint8Array, wanted?: Wanted): Tracks {
  const { columns, text } = unpack(block, 3, wanted);
  const others: [number, string | null, number][] = JSON.parse(text || '[]');
  const list = [GOOD, ...others.map(([quality, reason, archived]): Mark => ({ quality, reason, archived }))];
  return new Map(
    columns.map(([series, [times = [], numbers = [], values = []]]) => {
      let next = 0;
      const track = {
        times: times.map((time) => key.time + time),
        values: numbers.map((number) => (number % 2 === 0 ? (values[next++] ?? 0) : Number.NaN)),
        marks: numbers.map((number) => list[number >> 1] ?? GOOD),
      };
      return [series, track];
    }),
  );
}

export function packRollups(key: BlockKey, rollups: Rollups): Buffer {
  const columns = [...rollups].map(
    ([series, list]): SeriesColumns => [
      series,
      [
        list.map(({ time }) => time - key.time),
        list.map(({ time, lastTime }) => lastTime - time),
        ...ROLLUP_VALUES.map((name) => list.map((rollup) => rollup[name])),
      ],
    ],
  );
  return pack(key, columns);
}

export function unpackRollups(key: BlockKey, block: Uint8Array, wanted?: Wanted): Rollups {
  const { columns } = unpack(block, 2 + ROLLUP_VALUES.length, wanted);
  return new Map(
    columns.map(([series, [times = [], lastTimes, min, max, last, sum, count, uncertain]]) => [
      series,
      times.map((time, at) => ({
        time: key.time + time,
        series,
        min: min?.[at] ?? 0,
        sum: sum?.[at] ?? 0,
        max: max?.[at] ?? 0,
        last: last?.[at] ?? 0,
        lastTime: key.time + time + (lastTimes?.[at] ?? 0),
        count: count?.[at] ?? 0,
        uncertain: uncertain?.[at] ?? 0,
      })),
    ]),
  );
}

type SeriesColumns = [series: number, columns: number[][]];

/** The directory lists the series, then the first column of each, then the second, and so on. */
function pack(key: BlockKey, all: SeriesColumns[], text?: string): Buffer {
  const writer = new ColumnWriter();
  const entries = all
    .toSorted(([one], [other]) => one - other)
    .map(([series, columns]) => [series, ...columns.map((column) => writer.add(column))]);
  const directory = (entries[0] ?? []).flatMap((_, field) => entries.map((entry) => entry[field] ?? 0));
  const body = writer.pack(directory, text);
  const checksum = Buffer.alloc(CHECKSUM_SIZE);
  checksum.writeUInt32BE(checksumOf(key, body));
  return Buffer.concat([checksum, body]);
}

function unpack(block: Uint8Array, width: number, wanted: Wanted): { columns: SeriesColumns[]; text: string } {
  const reader = new ColumnReader(block.subarray(CHECKSUM_SIZE));
  const { directory, text } = reader;
  const count = directory.length / (1 + width);
  const columnsAt = (at: number) =>
    Array.from({ length: width }, (_, field) => reader.column(directory[(1 + field) * count + at] ?? 0));
  const columns = directory
    .slice(0, count)
    .flatMap((series, at): SeriesColumns[] => (wanted?.has(series) === false ? [] : [[series, columnsAt(at)]]));
  return { columns, text };
}

/** The archive's records (table 16), which vary in length and wrap around a ring. */

import { hex } from '../../line/frame.ts';
import { Registers } from '../../line/registers.ts';
import { baseOf, type Measurement, measure, uncertain } from '../../records/readings.ts';
import { type DatePart, decodeBcdTime } from '../../time/local-time.ts';
import { phrase } from '../../words/phrase.ts';
import type { ArchiveRecord, Damage, Decoded } from '../capabilities.ts';
import { parameterAt } from './parameters.ts';

export const RING_BYTES = 1_500_000;
export const TIME_LAYOUT: DatePart[] = ['hour', 'minute', 'second', 'day', 'month', 'year'];
const HEADER = 12;
const PARAMETER = 6;
/** Table 29: a pointer that is set to nothing still takes its place in each record. */
const UNBOUND = 0;
export const MOST_PARAMETERS = 200;
export const LONGEST_RECORD = HEADER + MOST_PARAMETERS * PARAMETER;
/** Metres and tonnes. */
const SCALES: Record<string, number> = { level: 1000, mass: 1000, net_mass: 1000 };
const UNDIAGNOSED = uncertain(phrase('gamma_archive_undiagnosed'));

export interface Found {
  offset: number;
  length: number;
  /** Undefined if the date is impossible. */
  time?: number;
  measurements: Measurement[];
}

function recordAt(bytes: Buffer, offset: number): Found | undefined {
  if (bytes.readInt32BE(offset) !== -1 || bytes[offset + 10] !== 0) return undefined;
  const count = bytes.readUInt8(offset + 11);
  const length = HEADER + count * PARAMETER;
  if (count === 0 || count > MOST_PARAMETERS || offset + length > bytes.length) return undefined;
  const measurements: Measurement[] = [];
  for (let at = offset + HEADER; at < offset + length; at += PARAMETER) {
    const [place, index] = [bytes.readUInt8(at), bytes.readUInt8(at + 1)];
    if (index === UNBOUND) continue;
    const parameter = parameterAt(place >> 4, place & 15, index);
    if (!parameter) return undefined;
    const value = new Registers(bytes.subarray(at + 2)).float(0, 'high-first', SCALES[baseOf(parameter.quantity)]);
    measurements.push(measure(parameter.channel, parameter.quantity, value, UNDIAGNOSED));
  }
  return { offset, length, time: decodeBcdTime(bytes.subarray(offset + 4), TIME_LAYOUT), measurements };
}

/** The whole records that start before `end`. */
export function findRecords(bytes: Buffer, end = bytes.length): Found[] {
  const found: Found[] = [];
  for (let offset = 0; offset < end && offset + HEADER <= bytes.length; ) {
    const record = recordAt(bytes, offset);
    if (record) found.push(record);
    offset += record?.length ?? 2;
  }
  return found;
}

/** Memory that was never written holds zeros or ones. */
const isWritten = (byte: number) => byte !== 0 && byte !== 0xff;
export const isBlank = (bytes: Buffer) => !bytes.some(isWritten);

/** The records in order of time, and the bytes between them that are neither blank nor the remains of an overwritten record. */
export function assess(bytes: Buffer, found: Found[]): Decoded<ArchiveRecord> {
  const damage: Damage[] = [];
  for (const [index, record] of found.entries()) {
    if (record.time === undefined) {
      damage.push({
        offset: record.offset,
        problem: `impossible date ${hex(bytes.subarray(record.offset + 4, record.offset + 10))}`,
      });
    }
    const next = found[index + 1];
    if (next) damage.push(...damageBetween(bytes, record, next));
  }
  const records = found.flatMap(({ time, measurements }) => (time === undefined ? [] : [{ time, measurements }]));
  return { records: records.sort((one, other) => one.time - other.time), damage };
}

function damageBetween(bytes: Buffer, record: Found, next: Found): Damage[] {
  const start = record.offset + record.length;
  // Where the newest record meets the oldest, the tail of an overwritten one is left between them.
  const isSeam = next.offset - start < LONGEST_RECORD && (next.time ?? 0) < (record.time ?? 0);
  return isSeam ? [] : damageIn(bytes, start, next.offset);
}

function damageIn(bytes: Buffer, start: number, end: number): Damage[] {
  return isBlank(bytes.subarray(start, end))
    ? []
    : [{ offset: start, problem: `${end - start} bytes hold no whole record` }];
}

/** An `.arc` file from the USB drive, which is a copy of the ring. */
export function decodeArchiveFile(file: Buffer): Decoded<ArchiveRecord> {
  const end = Math.min(file.length, RING_BYTES);
  const isWhole = end === RING_BYTES;
  const bytes = isWhole ? Buffer.concat([file.subarray(0, end), file.subarray(0, LONGEST_RECORD)]) : file;
  const found = findRecords(bytes, end);
  const { records, damage } = assess(bytes, found);
  const [first, last] = [found[0], found.at(-1)];
  if (!first || !last) {
    damage.push(...damageIn(bytes, 0, end));
  } else if (isWhole) {
    const ring = Buffer.concat([file.subarray(0, end), file.subarray(0, first.offset)]);
    const across = damageBetween(ring, last, { ...first, offset: first.offset + end });
    damage.push(...across.map(({ offset, problem }) => ({ offset: offset % end, problem })));
  } else {
    damage.push(...damageIn(bytes, 0, first.offset), ...damageIn(bytes, last.offset + last.length, end));
  }
  if (file.length !== RING_BYTES)
    damage.push({ offset: end, problem: `the file has ${file.length} bytes, but an archive has ${RING_BYTES}` });
  return { records, damage: damage.sort((one, other) => one.offset - other.offset) };
}

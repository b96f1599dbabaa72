/** Turns the registers of a declared value into a measurement. */
import { shortestDecimal } from '../../line/registers.ts';
import { bad, GOOD, type Measurement, measure, tidy, uncertain, type Verdict } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import type { DeclaredStatus, DeclaredValue, ValueType } from './declaration.ts';

const unsigned = (bytes: Buffer) => BigInt(`0x${bytes.toString('hex')}`);
const signed = (bytes: Buffer) => Number(BigInt.asIntN(8 * bytes.length, unsigned(bytes)));
const whole = (bytes: Buffer) => Number(unsigned(bytes));

/** Each takes its bytes with the most significant first. Undefined if they are no number of that type. */
const DECODERS: Record<ValueType, (bytes: Buffer) => number | undefined> = {
  uint16: whole,
  uint32: whole,
  uint64: whole,
  bit: whole,
  int16: signed,
  int32: signed,
  int64: signed,
  float32: (bytes) => shortestDecimal(bytes.readFloatBE()),
  float64: (bytes) => bytes.readDoubleBE(),
  bcd: (bytes) => (/^\d+$/.test(bytes.toString('hex')) ? Number(bytes.toString('hex')) : undefined),
};

/** `registers` are as they came on the wire. */
export function decodeValue(registers: Buffer, value: DeclaredValue, verdict: Verdict): Measurement {
  const { type, bit, noValue, scale, offset, channel, quantity, unit } = value;
  const bytes = mostSignificantFirst(registers, value);
  const raw = bit === undefined ? DECODERS[type](bytes) : Number((unsigned(bytes) >> BigInt(bit)) & 1n);
  const isMarker =
    noValue !== undefined &&
    (whole(bytes) === noValue ||
      raw === noValue ||
      (type === 'float32' && bytes.readFloatBE() === Math.fround(noValue)));
  const fault = isMarker
    ? phrase('reading_no_value_marker')
    : raw === undefined && phrase('reading_not_bcd', hexOf(bytes));
  // Tidying would cost a long counter its last digits.
  const scaled = scale === 1 && offset === 0 ? (raw ?? 0) + 0 : tidy((raw ?? 0) * scale + offset);
  return {
    ...measure(channel, quantity, scaled, fault && verdict.quality !== 'bad' ? bad(fault) : verdict),
    ...(unit && { unit }),
  };
}

function mostSignificantFirst(registers: Buffer, { wordOrder, byteOrder }: DeclaredValue): Buffer {
  const bytes = Buffer.from(registers);
  if (wordOrder === 'low-first') bytes.reverse().swap16();
  return byteOrder === 'low-first' ? bytes.swap16() : bytes;
}

const hexOf = (bytes: Buffer) => `${bytes.toString('hex').toUpperCase()}h`;

/** The worst verdict among the register's contents, as it may have been read more than once. */
export function judgeStatus(status: DeclaredStatus, byteOrder: DeclaredValue['byteOrder'], seen: Buffer[]): Verdict {
  const words = seen.map((bytes) => (byteOrder === 'low-first' ? bytes.readUInt16LE() : bytes.readUInt16BE()));
  const codes = words.map((word) => (status.bit === undefined ? word & status.mask : (word >> status.bit) & 1));
  const doubted = codes.filter((code) => !status.good.includes(code));
  const worst = doubted.find((code) => !status.uncertain.includes(code)) ?? doubted[0];
  if (worst === undefined) return GOOD;
  const cause = phrase('reading_status', status.address, status.bit, worst);
  return status.uncertain.includes(worst) ? uncertain(cause) : bad(cause);
}

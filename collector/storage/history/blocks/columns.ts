/** Columns of numbers, packed so that one can be read without the others. */
import { BitReader, BitWriter } from './bits.ts';
import { DECIMALS_BITS, joined, type Split, split } from './decimals.ts';
import { type Lead, readIntegers, writeIntegers } from './integers.ts';
import { RangeDecoder, RangeEncoder } from './range-coder.ts';

/** How many columns back a lead is looked for. */
const LEADS_TRIED = 20;
/** A shorter column cannot repay a lead. */
const SHORTEST_LED = 12;

export class ColumnWriter {
  private readonly columns: number[][] = [];
  private readonly leads: Lead[] = [];
  /** Two for each column: its plain bits, and its coded ones. */
  private readonly parts: number[][] = [];

  /** Returns the column's number. Equal columns, such as the times of one gauge's series, share one. */
  add(numbers: number[]): number {
    const same = this.columns.findIndex((column) => areEqual(column, numbers));
    return same >= 0 ? same : this.append(numbers);
  }

  /** `directory` becomes the last column, and `text` follows as it is. */
  pack(directory: number[], text = ''): Buffer {
    this.append(directory);
    const lengths = new BitWriter();
    lengths.whole(this.parts.length);
    for (const part of this.parts) lengths.whole(part.length);
    return Buffer.concat([...[lengths.finish(), ...this.parts].map((part) => Buffer.from(part)), Buffer.from(text)]);
  }

  private append(numbers: number[]): number {
    const { decimals, integers, corrections } = split(numbers);
    const writers = { plain: new BitWriter(), coded: new RangeEncoder() };
    writers.plain.whole(numbers.length);
    writers.plain.bits(decimals, DECIMALS_BITS);
    writers.plain.bits(Number(corrections !== undefined), 1);
    const leads = this.leads.slice(-LEADS_TRIED).filter((lead) => lead.integers.length === numbers.length);
    writeIntegers(writers, integers, leads);
    for (const half of corrections ?? []) writeIntegers(writers, half);
    this.parts.push(writers.plain.finish(), writers.coded.finish());
    const number = this.columns.push(numbers);
    if (numbers.length >= SHORTEST_LED) this.leads.push({ number, integers });
    return number - 1;
  }
}

function areEqual(one: number[], other: number[]): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (!Object.is(one[at], other[at])) return false;
  return true;
}

export class ColumnReader {
  private readonly bytes: Uint8Array;
  /** Where each part begins, and then the text. */
  private readonly starts = [0];
  private readonly read: Split[] = [];

  constructor(packed: Uint8Array) {
    const lengths = new BitReader(packed);
    for (let left = lengths.whole(), end = 0; left > 0; left--) {
      end += lengths.whole();
      this.starts.push(end);
    }
    this.bytes = lengths.rest;
  }

  get directory(): number[] {
    return this.column((this.starts.length - 1) / 2 - 1);
  }

  get text(): string {
    return Buffer.from(this.bytes.subarray(this.starts.at(-1))).toString();
  }

  /** The list may be shared, and must not be changed. */
  column(number: number): number[] {
    return joined(this.splitOf(number));
  }

  private splitOf(number: number): Split {
    const known = this.read[number];
    if (known) return known;
    const part = (index: number) => this.bytes.subarray(this.starts[index], this.starts[index + 1]);
    const readers = { plain: new BitReader(part(2 * number)), coded: new RangeDecoder(part(2 * number + 1)) };
    const count = readers.plain.whole();
    const [decimals, isCorrected] = [readers.plain.bits(DECIMALS_BITS), readers.plain.bits(1) === 1];
    const column: Split = {
      decimals,
      integers: readIntegers(readers, count, (lead) => this.splitOf(lead - 1).integers),
    };
    if (isCorrected) column.corrections = [readIntegers(readers, count), readIntegers(readers, count)];
    this.read[number] = column;
    return column;
  }
}

/** Samples in the order that they came, in a form that is quick to write and to scan. */
import { gunzipSync, gzipSync } from 'node:zlib';
import { GOOD, type Mark, MarkList } from '../samples.ts';

/** A value of NaN is none. */
export type Visitor = (series: number, time: number, value: number, mark: Mark) => void;

const SAMPLE_SIZE = 24;

export class SampleBatch {
  size = 0;
  first = Number.POSITIVE_INFINITY;
  last = Number.NEGATIVE_INFINITY;

  private bytes = Buffer.allocUnsafe(16 * SAMPLE_SIZE);
  private view = viewOf(this.bytes);
  private readonly marks = new MarkList();
  private previousSeries = 0;

  readonly add: Visitor = (series, time, value, mark) => {
    const at = this.size++ * SAMPLE_SIZE;
    if (at === this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], 2 * at);
      this.view = viewOf(this.bytes);
    }
    // In this order, all but the value mostly repeats the sample before.
    this.view.setFloat64(at, time, true);
    this.view.setUint32(at + 8, this.marks.numberOf(mark), true);
    this.view.setInt32(at + 12, series - this.previousSeries, true);
    this.view.setFloat64(at + 16, value, true);
    this.previousSeries = series;
    this.first = Math.min(this.first, time);
    this.last = Math.max(this.last, time);
  };

  pack(): Buffer {
    const marks = Buffer.from(`${JSON.stringify(this.marks.marks)}\n`);
    return gzipSync(Buffer.concat([marks, this.bytes.subarray(0, this.size * SAMPLE_SIZE)]), { level: 1 });
  }
}

const viewOf = (bytes: Buffer) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Returns false, having visited nothing, if the bytes are damaged. */
export function visitBatch(packed: Uint8Array, visit: Visitor): boolean {
  let bytes: Buffer;
  try {
    bytes = gunzipSync(packed);
  } catch {
    return false;
  }
  const start = bytes.indexOf('\n') + 1;
  const marks: Mark[] = JSON.parse(bytes.toString('utf8', 0, start));
  const view = viewOf(bytes);
  for (let at = start, series = 0; at < bytes.length; at += SAMPLE_SIZE) {
    series += view.getInt32(at + 12, true);
    visit(
      series,
      view.getFloat64(at, true),
      view.getFloat64(at + 16, true),
      marks[view.getUint32(at + 8, true)] ?? GOOD,
    );
  }
  return true;
}

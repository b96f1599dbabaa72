/**
 * A binary range coder that learns its odds as it goes. Deflate and its kin store a table of codes, and spend a whole
 * bit on the commonest value, and both weigh on an hour of one series.
 */

const WINDOW = 2 ** 32;
const LEAST_RANGE = 2 ** 24;
const CHANCE_BITS = 12;
const CERTAIN = 2 ** CHANCE_BITS;
/** The odds follow about this many of the latest bits. */
const MEMORY = 60;

/** For each of some questions, the chance that its next answer is 0. */
export class Odds {
  private readonly chances: number[];
  private readonly seen: number[];

  constructor(questions: number) {
    this.chances = new Array(questions).fill(0.5);
    this.seen = new Array(questions).fill(0);
  }

  /** The part of a range that stands for 0. */
  share(question: number, range: number): number {
    return (range >>> CHANCE_BITS) * (1 + (((this.chances[question] ?? 0) * (CERTAIN - 2)) | 0));
  }

  learn(question: number, bit: number): void {
    const chance = this.chances[question] ?? 0;
    const seen = this.seen[question] ?? 0;
    this.chances[question] = chance + (1 - bit - chance) / (seen + 1.5);
    if (seen < MEMORY) this.seen[question] = seen + 1;
  }
}

export class RangeEncoder {
  private readonly bytes: number[] = [];
  private low = 0;
  private range = WINDOW - 1;

  bit(odds: Odds, question: number, bit: number): void {
    const share = odds.share(question, this.range);
    odds.learn(question, bit);
    this.range = bit === 0 ? share : this.range - share;
    if (bit === 1) this.raise(share);
    for (; this.range < LEAST_RANGE; this.range *= 256) {
      this.bytes.push(this.low >>> 24);
      this.low = (this.low << 8) >>> 0;
    }
  }

  /** The decoder supplies the zeros at the end. */
  finish(): number[] {
    this.raise(LEAST_RANGE - 1);
    this.bytes.push(this.low >>> 24);
    while (this.bytes.at(-1) === 0) this.bytes.pop();
    return this.bytes;
  }

  private raise(by: number): void {
    this.low += by;
    if (this.low < WINDOW) return;
    this.low -= WINDOW;
    let at = this.bytes.length - 1;
    for (; this.bytes[at] === 255; at--) this.bytes[at] = 0;
    this.bytes[at] = (this.bytes[at] ?? 0) + 1;
  }
}

export class RangeDecoder {
  private at = 0;
  private code = 0;
  private range = WINDOW - 1;

  constructor(private readonly bytes: Uint8Array) {
    while (this.at < 4) this.takeByte();
  }

  bit(odds: Odds, question: number): number {
    const share = odds.share(question, this.range);
    const bit = this.code < share ? 0 : 1;
    odds.learn(question, bit);
    this.range = bit === 0 ? share : this.range - share;
    if (bit === 1) this.code -= share;
    for (; this.range < LEAST_RANGE; this.range *= 256) this.takeByte();
    return bit;
  }

  private takeByte(): void {
    this.code = this.code * 256 + (this.at < this.bytes.length ? (this.bytes[this.at] ?? 0) : 0);
    this.at += 1;
  }
}

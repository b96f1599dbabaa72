/** Seeded random numbers, by Mulberry32. Streams of one seed are unrelated. */
export class Random {
  private state: number;

  constructor(seed: number, stream = 0) {
    this.state = Math.imul(seed, 0x85ebca6b) ^ Math.imul(stream, 0xc2b2ae35);
  }

  uniform(from = 0, to = 1): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return from + ((to - from) * ((bits ^ (bits >>> 14)) >>> 0)) / 2 ** 32;
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}

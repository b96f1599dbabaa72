/** Plain bits, the highest first. Numbers may have up to 52 of them. */

const WORD = 2 ** 32;
/** The most that is moved at once. */
const PART = 16;
const LENGTH_BITS = 6;

export const bitLength = (size: number) => (size < WORD ? 32 - Math.clz32(size) : 64 - Math.clz32(size / WORD));

/** `**` is slow. */
export const powerOfTwo = (power: number) => (power < 31 ? 1 << power : 2 ** power);

export class BitWriter {
  private readonly bytes: number[] = [];
  private held = 0;
  private heldCount = 0;

  bits(value: number, count: number): void {
    if (count > PART) this.bits(Math.floor(value / 2 ** PART), count - PART);
    const taken = Math.min(count, PART);
    this.held = (this.held << taken) | (value & ((1 << taken) - 1));
    for (this.heldCount += taken; this.heldCount >= 8; this.heldCount -= 8)
      this.bytes.push((this.held >>> (this.heldCount - 8)) & 255);
  }

  /** One bit for zero. Any other gives its length, and then all but its first bit. */
  whole(value: number): void {
    this.bits(Number(value > 0), 1);
    if (value === 0) return;
    this.bits(bitLength(value), LENGTH_BITS);
    this.bits(value, bitLength(value) - 1);
  }

  signed(value: number): void {
    this.whole(Math.abs(value));
    if (value !== 0) this.bits(Number(value < 0), 1);
  }

  finish(): number[] {
    this.bits(0, (8 - this.heldCount) % 8);
    return this.bytes;
  }
}

export class BitReader {
  private at = 0;
  private held = 0;
  private heldCount = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** The bytes after the last that was begun. */
  get rest(): Uint8Array {
    return this.bytes.subarray(this.at);
  }

  bits(count: number): number {
    if (count > PART) return this.bits(count - PART) * 2 ** PART + this.bits(PART);
    for (; this.heldCount < count; this.heldCount += 8) this.held = (this.held << 8) | (this.bytes[this.at++] ?? 0);
    this.heldCount -= count;
    return (this.held >>> this.heldCount) & ((1 << count) - 1);
  }

  whole(): number {
    if (this.bits(1) === 0) return 0;
    const rest = this.bits(LENGTH_BITS) - 1;
    return powerOfTwo(rest) + this.bits(rest);
  }

  signed(): number {
    const size = this.whole();
    return size !== 0 && this.bits(1) === 1 ? -size : size;
  }
}

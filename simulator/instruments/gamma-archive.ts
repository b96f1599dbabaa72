import { bcdParts } from './instrument.ts';

const SIZE = 1_500_000;

/** Module and channel from 0, the parameter's index in table 17, and its value. */
export type Parameter = [module: number, channel: number, index: number, value: number];

/** The archive memory of a GAMMA-8MA, which is also what an `.arc` file holds. */
export class GammaRing {
  /** The byte at which the next record goes. */
  position = 0;
  private memory?: Buffer;

  /** Made when it is first wanted, as most simulations never touch it. */
  get bytes(): Buffer {
    this.memory ??= Buffer.alloc(SIZE, 0xff);
    return this.memory;
  }

  /** `time` is what the device's clock shows, counted as if it were UTC. */
  append(time: number, parameters: Parameter[]): void {
    const { hour, minute, second, day, month, year } = bcdParts(time);
    const record = [255, 255, 255, 255, hour, minute, second, day, month, year, 0, parameters.length];
    for (const [module, channel, index, value] of parameters) {
      const float = Buffer.alloc(4);
      float.writeFloatBE(value);
      record.push((module << 4) | channel, index, ...float);
    }
    for (const byte of record) {
      this.bytes[this.position] = byte;
      this.position = (this.position + 1) % SIZE;
    }
  }

  /** Undefined past the end of the memory. */
  page(page: number, start: number, count: number): Buffer | undefined {
    const first = 2 * ((page - 1) * 65_536 + start);
    return start + count > 65_536 || first + 2 * count > SIZE
      ? undefined
      : this.bytes.subarray(first, first + 2 * count);
  }
}

import { isException, LineFault } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import type { Registers } from '../../line/registers.ts';
import { phrase } from '../../words/phrase.ts';

export type Specification = '1.0' | '1.1';

/** The three registers in front of each group of cells (30001, 30129, 30257). */
export interface Header {
  /** 0 is a level probe, 1 a group of pressure sensors, 2 a group of gas sensors. */
  type: number;
  count: number;
  /** One bit for each sensor that is switched on. */
  mask: number;
}

const ILLEGAL_ADDRESS = 2;

/** One of the 64 measuring channels, addressed by either specification. */
export class Channel {
  constructor(
    private readonly modbus: Modbus,
    readonly number: number,
    /** Left out, it is found by trying 1.1 first. */
    public specification?: Specification,
  ) {}

  /**
   * Reads the header at `start`. Under specification 1.0 this also selects the channel, so it must open every hold
   * of the line.
   */
  async open(start: number): Promise<Registers> {
    if (this.specification) return this.openBy(this.specification, start);
    try {
      return await this.openBy('1.1', start);
    } catch (error) {
      if (!isException(error, ILLEGAL_ADDRESS)) throw error;
      return this.openBy('1.0', start);
    }
  }

  read(start: number, count: number): Promise<Registers> {
    return this.readBy(this.specification, start, count);
  }

  private async openBy(specification: Specification, start: number): Promise<Registers> {
    if (specification === '1.0') await this.modbus.writeRegister(0, this.number - 1);
    const header = await this.readBy(specification, start, 3);
    // The selection is the device's state, which another master or a restart can change.
    if (specification === '1.0' && header.low(0) !== this.number - 1) {
      throw new LineFault('refused', phrase('struna_other_channel', this.number, header.low(0) + 1));
    }
    this.specification = specification;
    return header;
  }

  /** Section 9.2: from specification 1.1 the channel is part of the address. */
  private readBy(specification: Specification | undefined, start: number, count: number): Promise<Registers> {
    return this.modbus.readInput(specification === '1.0' ? start : start + 1024 + 512 * (this.number - 1), count);
  }
}

export function decodeHeader(registers: Registers): Header {
  const count = Math.min(registers.high(2), 24);
  // Bits past the count are junk (example 4).
  const mask = ((registers.low(2) << 16) | registers.word(1)) & (2 ** count - 1);
  return { type: registers.high(0), count, mask };
}

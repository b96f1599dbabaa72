import { isException, LineFault, unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import { ILLEGAL_ADDRESS } from '../../line/modbus-protocol.ts';
import type { Registers } from '../../line/registers.ts';
import type { Measurement } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { byMajority } from './majority.ts';

export type Specification = '1.0' | '1.1';

/** The three registers in front of each group of cells (30001, 30129, 30257). */
export interface Header {
  /** 0 is a level probe, 1 a group of pressure sensors, 2 a group of gas sensors. */
  type: number;
  count: number;
  /** One bit for each sensor that is switched on. */
  mask: number;
}

/** What the channels of one unit share. Left out, the specification is found by trying 1.1 first. */
export interface Addressing {
  specification?: Specification;
}

export const MAIN_HEADER = 0;
const HEADER_REGISTERS = 3;
const SELECTION = 0;

/**
 * One of the 64 measuring channels, addressed by either specification.
 *
 * Under 1.0 the channel is selected by a write (section 8.1), which another master or a restart can undo at any moment.
 * Only a header names its channel, so every other read stands between two headers.
 */
export class Channel {
  constructor(
    private readonly modbus: Modbus,
    readonly number: number,
    private readonly addressing: Addressing,
  ) {}

  get specification(): Specification | undefined {
    return this.addressing.specification;
  }

  get needsSelecting(): boolean {
    return this.specification !== '1.1';
  }

  /** Reads the header at `start`. Under 1.0 this also selects the channel, so it must open every hold of the line. */
  async open(start: number): Promise<Registers> {
    if (!this.needsSelecting) return this.readAddressed(start, HEADER_REGISTERS);
    if (!this.specification) {
      const header = await unlessRefused(this.readAddressed(start, HEADER_REGISTERS), ILLEGAL_ADDRESS);
      if (header) {
        this.addressing.specification = '1.1';
        return header;
      }
    }
    await this.modbus.writeRegister(SELECTION, this.number - 1);
    const header = await this.confirmSelection(start);
    this.addressing.specification = '1.0';
    return header;
  }

  async read(start: number, count: number): Promise<Registers> {
    if (!this.needsSelecting) return this.readAddressed(start, count);
    const registers = await this.modbus.readInput(start, count).catch(async (error) => {
      // The refusal may be another channel's too.
      if (isException(error)) await this.confirmSelection();
      throw error;
    });
    await this.confirmSelection();
    return registers;
  }

  /** For values that do not say whose they are: no header shows a selection that was changed and at once changed back. */
  corroborated(read: () => Promise<Measurement[]>): Promise<Measurement[]> {
    return this.needsSelecting ? byMajority(read) : read();
  }

  private async confirmSelection(start = MAIN_HEADER): Promise<Registers> {
    const header = await this.modbus.readInput(start, HEADER_REGISTERS);
    const answered = header.low(0) + 1;
    if (answered !== this.number) throw new LineFault('refused', phrase('struna_other_channel', this.number, answered));
    return header;
  }

  /** Section 9.2: from specification 1.1 the channel is part of the address. */
  private readAddressed(start: number, count: number): Promise<Registers> {
    return this.modbus.readInput(start + 1024 + 512 * (this.number - 1), count);
  }
}

export function decodeHeader(registers: Registers): Header {
  const count = Math.min(registers.high(2), 24);
  // Bits past the count are junk (example 4).
  const mask = ((registers.low(2) << 16) | registers.word(1)) & (2 ** count - 1);
  return { type: registers.high(0), count, mask };
}

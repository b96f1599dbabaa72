import {
  highWordFirst,
  ILLEGAL,
  lowWordFirst,
  Refusal,
  readWithin,
  type SimulatedInstrument,
  textWords,
  writeWithin,
  zeros,
} from './instrument.ts';

export class ShchSimulator implements SimulatedInstrument {
  movedTo?: number;
  /** Register 5: the hardware bits, and the relays in bits 6 and 7. */
  status = 0;
  /** The runs of registers that can be written, by first address. Between them are holes. */
  readonly settings: Record<number, number[]>;

  constructor(
    private readonly value: () => number,
    unit: string,
    address = 16,
  ) {
    this.settings = {
      0x800: [address, 3, 0, 0],
      0x805: [1, 3, 0, 0, 0, 500, ...zeros(5)],
      0xa00: [...[0, 0, 0, 200, 4, 20].flatMap(lowWordFirst), 1, 3, ...textWords(unit, 3, 'swapped'), 0, 1],
      0xb00: textWords('Shch72P', 10, 'swapped'),
      0x1008: [500],
      0x100d: [0],
      0x100f: [...zeros(12), ...lowWordFirst(0.5)],
    };
  }

  /** 0 is the ordered range, 1 the input signal, 2 per cent. */
  set scaleType(type: number) {
    writeWithin(this.settings, 0xa11, [type]);
  }

  readCoils(start: number, count: number): boolean[] {
    if (start + count > 2) throw new Refusal(ILLEGAL.address);
    return [(this.status & 0x40) !== 0, (this.status & 0x80) !== 0].slice(start, start + count);
  }

  readHolding(start: number, count: number): number[] {
    const value = this.value();
    const shown = textWords(value.toFixed(1).padStart(8), 4, 'swapped');
    const results = [
      ...lowWordFirst(value),
      ...highWordFirst(value),
      Math.round(value * 10) & 0xffff,
      this.status,
      0,
      ...shown,
      10,
      ...zeros(4),
    ];
    return readWithin({ ...this.settings, 0: results, 0x100: textWords('1.07', 10, 'swapped') }, start, count);
  }

  readInput(start: number, count: number): number[] {
    return this.readHolding(start, count);
  }

  /** It is reached through its first port. */
  writeRegisters(start: number, values: number[]): void {
    writeWithin(this.settings, start, values);
    if (start === 0x800) this.movedTo = values[0];
  }
}

import {
  highWordFirst,
  ILLEGAL,
  lowWordFirst,
  Refusal,
  readWithin,
  type SimulatedInstrument,
  textWords,
  zeros,
} from './instrument.ts';

export class ShchSimulator implements SimulatedInstrument {
  /** Register 5: the hardware bits, and the relays in bits 6 and 7. */
  status = 0;
  /** 0 is the ordered range, 1 the input signal, 2 per cent. */
  scaleType = 0;

  constructor(
    private readonly value: () => number,
    private readonly unit: string,
  ) {}

  readCoils(start: number, count: number): boolean[] {
    if (start + count > 2) throw new Refusal(ILLEGAL.address);
    return [(this.status & 0x40) !== 0, (this.status & 0x80) !== 0].slice(start, start + count);
  }

  readHolding(start: number, count: number): number[] {
    const value = this.value();
    const shown = textWords(value.toFixed(1).padStart(8), 4, 'swapped');
    const groups = {
      0: () => [
        ...lowWordFirst(value),
        ...highWordFirst(value),
        Math.round(value * 10) & 0xffff,
        this.status,
        0,
        ...shown,
        10,
        ...zeros(4),
      ],
      2048: () => [1, 3, 0, 0],
      2053: () => [1, 3, ...zeros(9)],
      2560: () => [...zeros(14), ...textWords(this.unit, 3, 'swapped'), this.scaleType, 1],
    };
    return readWithin(groups, start, count);
  }

  readInput(start: number, count: number): number[] {
    return this.readHolding(start, count);
  }
}

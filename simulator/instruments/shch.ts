import {
  highWordFirst,
  ILLEGAL,
  lowWordFirst,
  Refusal,
  readWithin,
  type SimulatedInstrument,
  textWords,
  wordsToFloat,
  writeWithin,
  zeros,
} from './instrument.ts';

export class ShchSimulator implements SimulatedInstrument {
  /** Register 5: the hardware bits, and the relays in bits 6 and 7. */
  status = 0;
  /** Register 6. */
  eepromErrors = 0;
  /** No signal reaches the input. */
  isLoopBroken = false;
  /** The runs of registers that can be written, by first address. Between them are holes. */
  readonly settings: Record<number, number[]>;

  /** Its input is 4–20 mA. It was ordered for 0 to 200, or in millimetres for a tank of 12 m. */
  constructor(
    private readonly value: () => number,
    unit: string,
    address = 16,
  ) {
    const [high, decimals] = unit === 'mm' ? [12_000, 0] : [200, 1];
    this.settings = {
      0x800: [address, 3, 0, 0],
      0x805: [1, 3, 0, 0, 0, 500, ...zeros(5)],
      0xa00: [...[0, 0, 0, high, 4, 20].flatMap(lowWordFirst), decimals, 3, ...textWords(unit, 3, 'swapped'), 0, 1],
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

  set range(ends: [low: number, high: number]) {
    writeWithin(this.settings, 0xa04, ends.flatMap(lowWordFirst));
  }

  set signal(ends: [low: number, high: number]) {
    writeWithin(this.settings, 0xa08, ends.flatMap(lowWordFirst));
  }

  /** A new address applies only now. `devices` are those of its line, which reaches it through its first port. */
  powerCycle(devices: Record<number, SimulatedInstrument>): void {
    for (const [address, device] of Object.entries(devices)) if (device === this) delete devices[Number(address)];
    const [address = 0] = readWithin(this.settings, 0x800, 1);
    devices[address] = this;
  }

  readCoils(start: number, count: number): boolean[] {
    if (start + count > 2) throw new Refusal(ILLEGAL.address);
    return [(this.status & 0x40) !== 0, (this.status & 0x80) !== 0].slice(start, start + count);
  }

  readHolding(start: number, count: number): number[] {
    const value = this.isLoopBroken ? this.resultWithoutSignal() : this.value();
    const shown = textWords(value.toFixed(1).padStart(8), 4, 'swapped');
    const results = [
      ...lowWordFirst(value),
      ...highWordFirst(value),
      Math.round(value * 10) & 0xffff,
      this.status,
      this.eepromErrors,
      ...shown,
      10,
      ...zeros(4),
    ];
    return readWithin({ ...this.settings, 0: results, 0x100: textWords('1.07', 10, 'swapped') }, start, count);
  }

  readInput(start: number, count: number): number[] {
    return this.readHolding(start, count);
  }

  writeRegisters(start: number, values: number[]): void {
    writeWithin(this.settings, start, values);
  }

  private resultWithoutSignal(): number {
    const floatAt = (start: number) => wordsToFloat(readWithin(this.settings, start, 2).reverse());
    const share = floatAt(0xa08) / (floatAt(0xa08) - floatAt(0xa0a));
    const [type = 0] = readWithin(this.settings, 0xa11, 1);
    return [floatAt(0xa04) + share * (floatAt(0xa06) - floatAt(0xa04)), 0, 100 * share][type] ?? 0;
  }
}

import {
  ILLEGAL,
  lowWordFirst,
  Refusal,
  readWithin,
  type SimulatedInstrument,
  wordsToFloat,
  zeros,
} from './instrument.ts';

const DISPLAY = 5;
const RANGE = 22;

export class PiuSimulator implements SimulatedInstrument {
  movedTo?: number;
  /** Registers 0 to 27. */
  readonly settings: number[];

  /** The level is in mm. The range starts as 10 m. */
  constructor(
    private readonly level: () => number,
    address = 1,
  ) {
    const calibration = [12_000, 60_000, ...zeros(6), 4000, 20_000, ...zeros(6)];
    this.settings = [(address << 8) | 1, 0x0405, 0, 0, 0, 0, ...calibration, ...[10, 0, 10].flatMap(lowWordFirst)];
  }

  /** Register 5: 0 is metres, 1 decimetres, 2 centimetres, 3 millimetres; higher codes show other things. */
  set display(code: number) {
    this.settings[DISPLAY] = code;
    this.settings.splice(RANGE, 2, ...lowWordFirst([10, 100, 1000, 10_000][code] ?? 10));
  }

  readHolding(start: number, count: number): number[] {
    const milliamperes = 4 + (16 * this.level()) / 10_000;
    const level = 0.0625 * (milliamperes - 4) * wordsToFloat(this.settings.slice(RANGE, RANGE + 2).reverse());
    const results = [milliamperes * 3000, milliamperes * 1000, level, level].flatMap(lowWordFirst);
    return readWithin({ 0: () => [...this.settings, ...results] }, start, count);
  }

  writeRegister(register: number, value: number): void {
    this.writeRegisters(register, [value]);
  }

  writeRegisters(start: number, values: number[]): void {
    if (start + values.length > this.settings.length) throw new Refusal(ILLEGAL.address);
    this.settings.splice(start, values.length, ...values);
    if (start === 0) this.movedTo = (values[0] ?? 0) >> 8;
  }
}

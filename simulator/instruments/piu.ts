import { lowWordFirst, readWithin, type SimulatedInstrument, zeros } from './instrument.ts';

export class PiuSimulator implements SimulatedInstrument {
  /** Register 5: 0 is metres, 1 decimetres, 2 centimetres, 3 millimetres; higher codes show other things. */
  display = 0;
  loopBroken = false;

  /** The level and the range are in mm. */
  constructor(
    private readonly level: () => number,
    private readonly range = 10_000,
  ) {}

  readHolding(start: number, count: number): number[] {
    const unit = [1000, 100, 10, 1][this.display] ?? 1000;
    const milliamperes = this.loopBroken ? 0 : 4 + (16 * this.level()) / this.range;
    const level = (0.0625 * (milliamperes - 4) * this.range) / unit;
    const floats = [this.range / unit, 0, this.range / unit, milliamperes * 3000, milliamperes * 1000, level, level];
    return readWithin(
      { 0: () => [0x0101, 0, 0, 0, 0, this.display, ...zeros(16), ...floats.flatMap(lowWordFirst)] },
      start,
      count,
    );
  }
}

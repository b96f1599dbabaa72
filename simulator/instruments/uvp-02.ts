import { type Contents, highWordFirst, readWithin, type SimulatedInstrument, zeros } from './instrument.ts';

const GAUGE_HEIGHT = 12_000;

export class UvpSimulator implements SimulatedInstrument {
  ownError = 0;
  gaugeError = 0;
  relays = [0, 0, 0, 0];

  /** Its volume is in m³. */
  constructor(
    private readonly firmware: string,
    private readonly contents: () => Contents,
  ) {}

  readInput(start: number, count: number): number[] {
    return readWithin({ 0: () => Object.assign(zeros(1000), this.registers()) }, start, count);
  }

  private registers(): number[] {
    const { level, volume, density, temperature } = this.contents();
    const ullage = highWordFirst(GAUGE_HEIGHT - level);
    const common = [...ullage, ...ullage, ...highWordFirst(level), ...highWordFirst(volume), ...this.relays];
    if (!this.firmware.startsWith('bars-351m')) return [(this.gaugeError << 8) | this.ownError, ...common];
    if (this.firmware === 'bars-351m') return [this.gaugeError, ...common, this.ownError];
    const tenths = (offset: number) => (Math.round(10 * temperature) + offset) & 0xffff;
    return [
      ...[this.gaugeError, ...common, this.ownError, 0, 0, 0, 0, 1],
      ...[density, volume * density, 500, 100].flatMap(highWordFirst),
      ...[tenths(1), tenths(-1), tenths(0), 3, 1, 3, 3],
      ...[tenths(-1), tenths(0), tenths(1)],
    ];
  }
}

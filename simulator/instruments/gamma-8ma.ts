import {
  type Contents,
  highWordFirst,
  ILLEGAL,
  Refusal,
  readWithin,
  type SimulatedInstrument,
  textWords,
  zeros,
} from './instrument.ts';

export interface GammaSensor {
  /** Table 19; the default has two floats and a thermometer. */
  type?: number;
  contents(): Contents;
  /** Registers to set by their offset, such as diagnoses. */
  overrides?: Record<number, number>;
}

const NO_MODULE = 0xfe;

export class GammaSimulator implements SimulatedInstrument {
  /** Holding register 2. Any page but 0 shows the archive. */
  page = 0;
  /** One bit a relay. */
  relays = 0;
  /** The type of each module: 0 is MVV1, 1 is MVV2, 2 is MVV3. */
  modules: (number | undefined)[] = [0, 0];

  /** Sensors count from 1. */
  constructor(readonly sensors: Record<number, GammaSensor>) {}

  readCoils(start: number, count: number): boolean[] {
    if (start !== 0) throw new Refusal(ILLEGAL.address);
    if (count !== 8) throw new Refusal(ILLEGAL.value);
    return zeros(8).map((_, bit) => ((this.relays >> bit) & 1) === 1);
  }

  readHolding(start: number, count: number): number[] {
    return readWithin(
      { 0: () => [...highWordFirst(9.81), this.page, 3600, ...zeros(0x198)] },
      start,
      count,
      ILLEGAL.value,
    );
  }

  readInput(start: number, count: number): number[] {
    // An archive full of the float 3.0 would pass for plausible live data.
    if (this.page !== 0) return zeros(count).map((_, index) => ((start + index) % 2 === 1 ? 0x4040 : 0x0011));
    const groups = {
      0: () => [5, 0, 0, 0, 0x8c6d, 0x0102, ...zeros(10)],
      256: () => sensorBlock(this.sensors[1]),
      512: () => sensorBlock(this.sensors[2]),
      768: () => sensorBlock(this.sensors[3]),
      1024: () => sensorBlock(this.sensors[4]),
      1280: () => this.moduleBlock(0),
      1536: () => this.moduleBlock(1),
    };
    return readWithin(groups, start, count, ILLEGAL.value);
  }

  private moduleBlock(slot: number): number[] {
    const outputs = [...highWordFirst(4 + slot), ...highWordFirst(12 + slot)];
    return [
      ...textWords('1.02', 4, 'in-order'),
      this.modules[slot] ?? NO_MODULE,
      ...outputs,
      this.relays >> (4 * slot),
      ...zeros(20),
    ];
  }
}

function sensorBlock(sensor: GammaSensor | undefined): number[] {
  const block = zeros(0x7f).fill(4, 0x57, 0x79);
  if (!sensor) return block;
  const { level, water, volume, density, temperature } = sensor.contents();
  const put = (offset: number, diagnosis: number, value: number) => {
    block.splice(offset, 2, ...highWordFirst(value));
    block[diagnosis] = 0;
  };
  block[0] = sensor.type ?? 0x13;
  put(0x13, 0x57, level / 1000);
  put(0x15, 0x58, water / 1000);
  put(0x1d, 0x5c, temperature);
  put(0x3d, 0x6c, volume);
  put(0x47, 0x71, density);
  put(0x4b, 0x73, (volume * density) / 1000);
  put(0x7d, 0x76, temperature);
  return Object.assign(block, sensor.overrides);
}

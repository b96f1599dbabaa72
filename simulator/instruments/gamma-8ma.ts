import { GammaRing } from './gamma-archive.ts';
import {
  bcdParts,
  type Contents,
  DeviceClock,
  highWordFirst,
  ILLEGAL,
  Refusal,
  readWithin,
  type SimulatedInstrument,
  textWords,
  type WallClock,
  wordsIn,
  writeWithin,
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
const ACKNOWLEDGE = 5;
const PAGE = 2;
const CLOCK = 4;

/** Table 24. */
function factorySettings(): Record<number, number[]> {
  const sized = (bases: number[], words: () => number[]) => Object.fromEntries(bases.map((base) => [base, words()]));
  const anchor = [0, 0x0001, 0x0126];
  return {
    0: [...highWordFirst(9.81), 0, 3600, 0, 0, 0, ...anchor, ...zeros(0x192)],
    ...sized([0x400, 0x500, 0x600, 0x700], () => zeros(0x63)),
    ...sized([0x800, 0x900], () => [...zeros(0xda), 1, 1, 1, 1]),
    ...sized(
      zeros(8).map((_, column) => 0x2000 + column * 0x1800),
      () => zeros(6000),
    ),
  };
}

export class GammaSimulator implements SimulatedInstrument {
  readonly loopsBack = true;
  readonly settings = factorySettings();
  readonly ring = new GammaRing();
  readonly clock: DeviceClock;
  /** One bit a relay. */
  relays = 0;
  /** The type of each module: 0 is MVV1, 1 is MVV2, 2 is MVV3. */
  modules: (number | undefined)[] = [0, 0];
  /** How long a write takes to have effect; the manual allows two seconds. */
  private readonly writeTakes = 300;

  private readonly pending: { at: number; start: number; values: number[] }[] = [];

  /** Sensors count from 1. */
  constructor(
    readonly sensors: Record<number, GammaSensor>,
    wall?: WallClock,
  ) {
    this.clock = new DeviceClock(wall);
  }

  /** Holding register 2. Any page but 0 shows the archive. */
  get page(): number {
    return this.readHolding(PAGE, 1)[0] ?? 0;
  }

  set page(page: number) {
    writeWithin(this.settings, PAGE, [page]);
  }

  readStatus(): number {
    return 0x1f;
  }

  readCoils(start: number, count: number): boolean[] {
    requireAllRelays(start, count);
    return zeros(8).map((_, bit) => ((this.relays >> bit) & 1) === 1);
  }

  /** A relay in automatic mode ignores the write. */
  writeCoil(coil: number, on: boolean): void {
    if (coil > 7) throw new Refusal(ILLEGAL.address);
    const [mode] = this.readHolding(0x8da + 0x100 * (coil >> 2) + (coil & 3), 1);
    if (mode === 0) this.relays = (this.relays & ~(1 << coil)) | (Number(on) << coil);
  }

  writeCoils(start: number, count: number, bits: number): void {
    requireAllRelays(start, count);
    for (let coil = 0; coil < 8; coil++) this.writeCoil(coil, ((bits >> coil) & 1) === 1);
  }

  readHolding(start: number, count: number): number[] {
    this.applyWrites();
    writeWithin(this.settings, CLOCK, this.clockWords());
    return readWithin(this.settings, start, count, ILLEGAL.value);
  }

  writeRegisters(start: number, values: number[]): void {
    readWithin(this.settings, start, values.length, ILLEGAL.value);
    this.pending.push({ at: this.clock.wall() + this.writeTakes, start, values });
    throw new Refusal(ACKNOWLEDGE);
  }

  readInput(start: number, count: number): number[] {
    const { page } = this;
    if (page !== 0) {
      const archived = this.ring.page(page, start, count);
      if (!archived) throw new Refusal(ILLEGAL.address);
      return wordsIn(archived);
    }
    const index = this.ring.position / 2;
    const groups = {
      0: () => [5, 0, 0, 0, 0x8c6d, 0x0102, 0x2010, 0x1100, ...this.clockWords(), 0, 0, 0, index >> 16, index & 0xffff],
      0x100: () => sensorBlock(this.sensors[1]),
      0x200: () => sensorBlock(this.sensors[2]),
      0x300: () => sensorBlock(this.sensors[3]),
      0x400: () => sensorBlock(this.sensors[4]),
      0x500: () => this.moduleBlock(0),
      0x600: () => this.moduleBlock(1),
    };
    return readWithin(groups, start, count, ILLEGAL.value);
  }

  private applyWrites(): void {
    while (this.pending[0] && this.pending[0].at <= this.clock.wall()) {
      const { start, values } = this.pending[0];
      this.pending.shift();
      writeWithin(this.settings, start, values);
      const [hour = 0, minute = 0, second = 0, day = 0, month = 0, year = 0] = values.flatMap((word) => [
        word >> 8,
        word & 0xff,
      ]);
      if (start === CLOCK) this.clock.set({ hour, minute, second, day, month, year });
    }
  }

  private clockWords(): number[] {
    const { hour, minute, second, day, month, year } = bcdParts(this.clock.shows);
    return wordsIn(Buffer.from([hour, minute, second, day, month, year]));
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

function requireAllRelays(start: number, count: number): void {
  if (start !== 0) throw new Refusal(ILLEGAL.address);
  if (count !== 8) throw new Refusal(ILLEGAL.value);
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

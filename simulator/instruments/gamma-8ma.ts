import { GammaRing } from './gamma-archive.ts';
import { type GammaSensor, sensorBlock } from './gamma-sensor.ts';
import {
  bcdParts,
  DeviceClock,
  highWordFirst,
  ILLEGAL,
  Refusal,
  readWithin,
  type SimulatedInstrument,
  textWords,
  type WallClock,
  wordsIn,
  wordsToFloat,
  writeWithin,
  zeros,
} from './instrument.ts';

const NO_MODULE = 0xfe;
const ACKNOWLEDGE = 5;
const PAGE = 2;
const CLOCK = 4;

/** Of table 9, the mounting base and the typed-in temperature and density. */
function sensorSettings(): number[] {
  const settings = zeros(0x63);
  for (const [offset, value] of Object.entries({ 4: 6, 0x1f: 25, 0x2b: 800 }))
    settings.splice(Number(offset), 2, ...highWordFirst(value));
  return settings;
}

/** Table 24. */
function factorySettings(): Record<number, number[]> {
  const sized = (bases: number[], words: () => number[]) => Object.fromEntries(bases.map((base) => [base, words()]));
  const anchor = [0, 0x0001, 0x0126];
  return {
    0: [...highWordFirst(9.81), 0, 3600, 0, 0, 0, ...anchor, ...zeros(0x192)],
    ...sized([0x400, 0x500, 0x600, 0x700], sensorSettings),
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
  /** The type of each module: 0 is MVV1, 1 is MVV2, 2 is MVV3. */
  modules: (number | undefined)[] = [0, 0];
  /** How long a write takes to have effect; the manual allows two seconds. */
  writeTakes = 300;
  /** The same for a command to a relay (section 3). */
  switchTakes = 0;
  /** Works out volumes from the calibration tables, as the device does, instead of taking the tanks' own. */
  usesTables = false;

  private relayBits = 0;
  private readonly pending: { at: number; apply(): void }[] = [];
  /** The live page as it was when a USB drive was put in. */
  private frozen?: Record<number, number[]>;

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

  /** One bit a relay. */
  get relays(): number {
    this.applyWrites();
    return this.relayBits;
  }

  set relays(bits: number) {
    this.relayBits = bits;
  }

  /** Section 8.3: over TCP it goes on answering while it works with a USB drive, but updates nothing. Writes wait for the end. */
  set isUsingUsb(isUsing: boolean) {
    const groups = Object.entries(this.liveGroups());
    this.frozen = isUsing ? Object.fromEntries(groups.map(([base, words]) => [base, words()])) : undefined;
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
    if (mode !== 0) return;
    this.later(this.switchTakes, () => {
      this.relayBits = (this.relayBits & ~(1 << coil)) | (Number(on) << coil);
    });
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
    const landsAt = this.clock.wall() + this.writeTakes;
    this.later(this.writeTakes, () => {
      writeWithin(this.settings, start, values);
      if (start === CLOCK) this.setClock(values, landsAt);
    });
    throw new Refusal(ACKNOWLEDGE);
  }

  readInput(start: number, count: number): number[] {
    const { page } = this;
    if (page !== 0) {
      const archived = this.ring.page(page, start, count);
      if (!archived) throw new Refusal(ILLEGAL.address);
      return wordsIn(archived);
    }
    return readWithin(this.frozen ?? this.liveGroups(), start, count, ILLEGAL.value);
  }

  /** Table 14. */
  private liveGroups(): Record<number, () => number[]> {
    const index = this.ring.position / 2;
    return {
      0: () => [5, 0, 0, 0, 0x8c6d, 0x0102, 0x2010, 0x1100, ...this.clockWords(), 0, 0, 0, index >> 16, index & 0xffff],
      0x100: () => this.sensorBlock(1),
      0x200: () => this.sensorBlock(2),
      0x300: () => this.sensorBlock(3),
      0x400: () => this.sensorBlock(4),
      0x500: () => this.moduleBlock(0),
      0x600: () => this.moduleBlock(1),
    };
  }

  private later(delay: number, apply: () => void): void {
    this.pending.push({ at: this.clock.wall() + delay, apply });
  }

  private applyWrites(): void {
    if (this.frozen) return;
    while (this.pending[0] && this.pending[0].at <= this.clock.wall()) this.pending.shift()?.apply();
  }

  private setClock(values: number[], setAt: number): void {
    const bytes = values.flatMap((word) => [word >> 8, word & 0xff]);
    const [hour = 0, minute = 0, second = 0, day = 0, month = 0, year = 0] = bytes;
    this.clock.set({ hour, minute, second, day, month, year });
    this.clock.ahead += this.clock.wall() - setAt;
  }

  private sensorBlock(channel: number): number[] {
    return sensorBlock(this.sensors[channel], {
      settings: this.settings[0x300 + 0x100 * channel] ?? [],
      sensorAt: (other) => this.sensors[other],
      volumeAt: (level) => (this.usesTables ? this.volumeByTable(channel, level / 10) : undefined),
    });
  }

  /** Section 6.5.2.6: a straight line between the two rows on either side of the level, in cm. */
  private volumeByTable(channel: number, level: number): number | undefined {
    const cell = (column: number, row: number) =>
      wordsToFloat(this.settings[0x2000 + 0x3000 * (channel - 1) + 0x1800 * column]?.slice(2 * row, 2 * row + 2) ?? []);
    for (let row = 1; row < 3000; row++) {
      if (cell(0, row) < level) continue;
      const share = (level - cell(0, row - 1)) / (cell(0, row) - cell(0, row - 1));
      return cell(1, row - 1) + share * (cell(1, row) - cell(1, row - 1));
    }
    return undefined;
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
      // Table 23: what the four relays follow, and the outputs of the six regulators. Each tells its place.
      ...zeros(10).flatMap((_, place) => highWordFirst(100 * (slot + 1) + place)),
    ];
  }
}

function requireAllRelays(start: number, count: number): void {
  if (start !== 0) throw new Refusal(ILLEGAL.address);
  if (count !== 8) throw new Refusal(ILLEGAL.value);
}

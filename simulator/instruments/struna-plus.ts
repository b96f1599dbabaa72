import {
  type Contents,
  ILLEGAL,
  lowWordFirst,
  Refusal,
  readWithin,
  type SimulatedInstrument,
  textWords,
} from './instrument.ts';

const OFF = 0xc0;
const CHANNEL_OFF = 0x9c;
const NO_LINK_WITH_UNIT = 0x84;

export interface LevelChannel {
  type: 'level';
  contents(): Contents;
  /** Status bytes, by the name of the cell. */
  statuses?: Record<string, number>;
  /** Heights in mm. */
  thermometers?: number[];
  densitometers?: number[];
  gas?: number;
  /** A limit switch at this height, and how many of its thresholds are passed. */
  limitSwitch?: { level: number; passed: 0 | 1 | 2 };
  serialNumber?: string;
}

export type StrunaChannel =
  | LevelChannel
  /** kPa, or per cent of the lower explosive limit. */
  | { type: 'pressure' | 'gas'; values(): number[] }
  | { type: 'exception'; code: number };

const cell = (value: number, status = 0) => [...lowWordFirst(value), status];
/** Table 7.6.1: the range is in bits 4 and 5 of the status's high byte. */
const gasCell = (value: number, status = 0) =>
  cell(value, ([value >= 20, value >= 40, value > 100].filter(Boolean).length << 12) | status);
const header = (type: number, channel: number, count: number, mask: number) => [
  (type << 8) | (channel - 1),
  mask & 0xffff,
  (count << 8) | (mask >> 16),
];
const cells = (total: number, values: number[], encode = cell) =>
  Array.from({ length: total }, (_, index) => encode(values[index] ?? 0, index < values.length ? 0 : OFF)).flat();

export class StrunaSimulator implements SimulatedInstrument {
  readonly loopsBack = true;
  /** Another master on the same unit can change it between any two requests. */
  selected = 1;
  keyboardLocked = false;
  /** The bits of each section of BU2 outputs and BSP1 inputs that is fitted, from section 1. */
  outputs: number[] = [];
  inputs: number[] = [];
  /** The records of the event log, by slot. */
  readonly log: Buffer[] = [];
  eventCounter = 0;

  /** Channels count from 1; one that is left out is switched off. */
  constructor(
    readonly channels: Record<number, StrunaChannel>,
    private readonly specification: '1.0' | '1.1' = '1.1',
  ) {}

  readHolding(start: number, count: number): number[] {
    return readWithin({ 0: () => [0x3000 | (this.selected - 1)] }, start, count);
  }

  writeRegister(register: number, value: number): void {
    if (register !== 0) throw new Refusal(ILLEGAL.address);
    if ((value & 0xff) > 63) throw new Refusal(ILLEGAL.value);
    this.selected = (value & 0xff) + 1;
  }

  writeCoil(coil: number, on: boolean): void {
    if (coil !== 0x7f) throw new Refusal(ILLEGAL.address);
    this.keyboardLocked = on;
  }

  /** Appendix А.3. `head` is the record's first eight bytes; `time` counts as if the clock showed UTC. */
  logEvent(time: number, head: number[], data: number[] = []): void {
    const date = new Date(time);
    const clock = [
      date.getUTCSeconds(),
      date.getUTCMinutes(),
      date.getUTCHours(),
      date.getUTCDate(),
      date.getUTCMonth(),
      date.getUTCFullYear() - 1900,
    ];
    const record = Buffer.from([...head, this.eventCounter >> 8, this.eventCounter, ...clock, ...data]);
    this.log[this.eventCounter % 2048] = Buffer.concat([record], 32);
    this.eventCounter = (this.eventCounter + 1) & 0xffff;
  }

  readFileRecord(file: number, record: number, count: number): Buffer {
    if (file !== 1 || record >= 2048 || count !== 16) throw new Refusal(ILLEGAL.address);
    const bytes = this.log[record];
    if (!bytes) throw new Refusal(4);
    return bytes;
  }

  /** Sections 10.3 and 11.3: a longer read repeats one section. */
  private readSection(address: number, count: number): number[] {
    const section = address % 8;
    const bits = (address < 0x198 ? this.outputs : this.inputs)[section];
    if (section + count > 8) throw new Refusal(ILLEGAL.address);
    if (bits === undefined) throw new Refusal(NO_LINK_WITH_UNIT);
    return Array(count).fill((section << 8) | bits);
  }

  readInput(address: number, count: number): number[] {
    if (count > 42) throw new Refusal(ILLEGAL.value);
    if (address >= 0x190 && address < 0x1a0 && this.specification !== '1.0') return this.readSection(address, count);
    if (address >= 1024 && (this.specification === '1.0' || address >= 1024 + 64 * 512))
      throw new Refusal(ILLEGAL.address);
    const number = address < 1024 ? this.selected : Math.floor((address - 1024) / 512) + 1;
    const start = address < 1024 ? address : address % 512;
    const channel = this.channels[number];
    if (!channel) throw new Refusal(CHANNEL_OFF);
    if (channel.type === 'exception') throw new Refusal(channel.code);
    const isOneWordEach = (start >= 0xc2 && start < 0x100) || start >= 0x127;
    const words = readWithin(
      channel.type === 'level' ? levelGroups(number, channel) : sensorGroups(number, channel),
      start,
      count,
    );
    if (!isOneWordEach && count % 3 !== 0) throw new Refusal(ILLEGAL.value);
    return words;
  }
}

/** The mask's unused bits are set, as in the manual's examples. */
function sensorGroups(number: number, channel: { type: 'pressure' | 'gas'; values(): number[] }) {
  const [type, total] = channel.type === 'pressure' ? ([1, 9] as const) : ([2, 5] as const);
  const values = channel.values();
  return {
    0: () => header(type, number, total, 0xfe00 | (2 ** values.length - 1)),
    3: () => cells(total, values, type === 2 ? gasCell : cell),
  };
}

function levelGroups(
  number: number,
  { contents, statuses = {}, thermometers = [], densitometers = [], gas, limitSwitch, serialNumber }: LevelChannel,
) {
  const { level, water, volume, capacity = 0, density, temperature } = contents();
  const temperatureAt = (height: number) => temperature + height / 10_000;
  return {
    0: () => header(0, number, 15, 0x8bfb | (limitSwitch ? 0x1000 : 0) | (gas === undefined ? 0 : 0x2000)),
    3: () => [
      ...cell(level, statuses.level),
      ...cell(volume * density, statuses.mass),
      ...cell(volume * 1000, statuses.volume),
      ...cell(density / 1000, statuses.density),
      ...cell(temperature, statuses.temperature),
      ...cell(water, statuses.water),
      ...cell(density / 1000),
      ...cell(temperature),
      ...cell(0, OFF),
      ...cell(temperature),
      ...cell(0, OFF),
      ...textWords(serialNumber ?? `A${String(number).padStart(4, '0')}`, 3, 'swapped'),
      ...[0x0261, 0, 0],
      ...cell(capacity * 1000),
      ...(limitSwitch ? [limitSwitch.level, 0x10 | (limitSwitch.passed + 1), 0x0100] : [0, 0, OFF]),
      ...gasCell(gas ?? 0, gas === undefined ? OFF : 0),
    ],
    0x4e: [150, 5000, 0],
    0x51: [0, 300, 0],
    0x54: textWords('TP112', 3, 'swapped'),
    0x127: densitometers.map(() => -25 & 0xffff),
    0x80: () => header(0, number, thermometers.length, 2 ** thermometers.length - 1),
    0x83: () => cells(21, thermometers.map(temperatureAt)),
    0xc2: () => Array.from({ length: 21 }, (_, index) => thermometers[index] ?? 0),
    0x100: () => [number - 1, 2 ** densitometers.length - 1, (densitometers.length << 8) | 2],
    0x103: () => densitometers.flatMap((height) => cell(density / 1000, height > level ? 0x04 : 0)),
    0x118: () => densitometers.flatMap((height) => [height, ...lowWordFirst(temperatureAt(height))]),
  };
}

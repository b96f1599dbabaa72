import { isException, LineFault, unlessRefused } from '../../line/faults.ts';
import { type Measurement, seriesOf } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { type InstrumentContext, isSet, numbered, type Read } from '../driver.ts';
import {
  AUXILIARY_BIT,
  CELL,
  decodeAuxiliary,
  decodeCell,
  decodeGas,
  decodeLevelCells,
  describeProbe,
  FIRST_CELL,
  GAS_BIT,
  LEVEL_REGISTERS,
  MOST_GAS_SENSORS,
  MOST_PRESSURE_SENSORS,
  probeIdentity,
  serialNumberIn,
} from './cells.ts';
import { type Channel, decodeHeader, type Header, MAIN_HEADER } from './channel.ts';
import type { ProbeSerials } from './probe-serials.ts';
import { PROFILES } from './profiles.ts';

const AUXILIARY_CELLS = 0x2d;
const TYPE = { level: 0, pressure: 1, gas: 2 };
const SWITCHED_OFF = 0x9c;

export interface ChannelOptions extends Pick<InstrumentContext, 'watched' | 'identify'> {
  serials: ProbeSerials;
  gasRanges: boolean;
  /** Runs after the channel has refused a poll, in the same hold of the line. */
  afterRefusal(): Promise<void>;
}

/** What a level probe has beyond its first 42 registers. Each part is a read of its own. */
interface Part {
  name: string;
  /** Otherwise it is a chore. */
  isLive: boolean;
  isFitted(probe: Header): boolean;
  read(): Promise<Measurement[]>;
}

/** The reads of one channel. While it refuses its poll, all that it gave is bad, whichever read gave it. */
export class ChannelReader {
  /** The exception that the channel has answered with since it last gave values. */
  refusal?: LineFault;

  private readonly name: string;
  private readonly parts: Part[];
  private readonly partsWithValues = new Set<Part>();
  /** The header as last read, if this is a level channel. */
  private probe?: Header;
  private described?: string;

  constructor(
    readonly channel: Channel,
    private readonly options: ChannelOptions,
  ) {
    this.name = `channel ${channel.number}`;
    const watched = options.watched.filter((input) => input.channel === channel.number).map(({ quantity }) => quantity);
    this.parts = [
      {
        name: 'auxiliaries',
        isLive: true,
        isFitted: ({ mask }) => isSet(mask, AUXILIARY_BIT) || isSet(mask, GAS_BIT),
        read: () => this.readAuxiliaries(),
      },
      ...PROFILES.map(({ name, quantities, read }) => ({
        name,
        isLive: quantities.some((quantity) => watched.includes(quantity)),
        isFitted: () => true,
        read: () => read(channel),
      })),
    ];
  }

  *liveReads(): Iterable<Read> {
    const wasRefusing = this.refusal !== undefined;
    yield { name: this.name, expects: [seriesOf(this.channel.number, 'level')], run: () => this.poll() };
    const hasJustRefused = this.refusal !== undefined && !wasRefusing;
    yield* this.partReads(({ isLive }) => isLive || hasJustRefused);
  }

  *choreReads(): Iterable<Read> {
    // Sensors can be switched on in service, and only the header shows it. The live poll reports its exceptions.
    yield { name: `${this.name} header`, run: () => unlessRefused(this.readHeader()).then(() => []) };
    yield* this.partReads(({ isLive }) => !isLive);
  }

  private *partReads(isDue: (part: Part) => boolean): Iterable<Read> {
    for (const part of this.parts.filter(isDue)) {
      const isThere = this.refusal ? this.partsWithValues.has(part) : this.probe && part.isFitted(this.probe);
      if (isThere) yield { name: `${this.name} ${part.name}`, run: () => this.readPart(part) };
    }
  }

  private async readPart(part: Part): Promise<Measurement[]> {
    if (this.refusal) throw this.refusal;
    const measurements = await part.read();
    if (measurements.length > 0) this.partsWithValues.add(part);
    else this.partsWithValues.delete(part);
    return measurements;
  }

  private async poll(): Promise<Measurement[]> {
    const readUnlessOff = () => unlessRefused(this.readCells(), SWITCHED_OFF);
    try {
      // An exception names no channel, so the one that is off may be one that another master has just selected.
      const measurements = (await readUnlessOff()) ?? (this.channel.needsSelecting ? await readUnlessOff() : undefined);
      this.refusal = undefined;
      if (!measurements) this.probe = undefined;
      if (!this.probe) this.partsWithValues.clear();
      return measurements ?? [];
    } catch (error) {
      if (!isException(error)) throw error;
      this.refusal = error;
      this.probe = undefined;
      await this.options.afterRefusal();
      throw error;
    }
  }

  private async readHeader(): Promise<Header> {
    const header = decodeHeader(await this.channel.open(MAIN_HEADER));
    this.probe = header.type === TYPE.level ? header : undefined;
    return header;
  }

  /**
   * All three types of channel share their addresses, so a remembered type could mislabel a value. A level channel's
   * is safe to remember, because a group refuses reads beyond its own cells (examples 26 and 28).
   */
  private async open(): Promise<Header> {
    return (this.channel.needsSelecting ? undefined : this.probe) ?? this.readHeader();
  }

  private async readCells(): Promise<Measurement[]> {
    const { type, mask } = await this.open();
    if (type === TYPE.level) {
      const read = () => this.readProbe(mask);
      return this.options.serials.tellsApart(this.channel) ? read() : this.channel.corroborated(read);
    }
    if (type === TYPE.pressure || type === TYPE.gas) return this.readGroup(type === TYPE.gas, mask);
    throw new LineFault('refused', phrase('struna_channel_type_unknown', type));
  }

  private async readProbe(mask: number): Promise<Measurement[]> {
    const { channel } = this;
    const registers = await channel.read(FIRST_CELL, LEVEL_REGISTERS);
    const measurements = decodeLevelCells(channel.number, registers, mask);
    // A probe that is out of reach may have no serial number, and its statuses say more than that would.
    if (channel.needsSelecting && !measurements.every(({ quality }) => quality === 'bad'))
      await this.options.serials.verify(channel, serialNumberIn(registers, FIRST_CELL));
    const identity = probeIdentity(registers);
    if (identity !== this.described) this.identify(describeProbe(registers));
    this.described = identity;
    return measurements;
  }

  private async readGroup(isGas: boolean, mask: number): Promise<Measurement[]> {
    const { channel, options } = this;
    this.described = undefined;
    this.identify(isGas ? 'group of gas sensors' : 'group of pressure sensors');
    const active = numbered(isGas ? MOST_GAS_SENSORS : MOST_PRESSURE_SENSORS).filter((point) => isSet(mask, point - 1));
    if (active.length === 0) return [];
    return channel.corroborated(async () => {
      const registers = await channel.read(FIRST_CELL, Math.max(...active) * CELL);
      return active.flatMap((point) =>
        isGas
          ? decodeGas(channel.number, registers, { cell: point - 1, point, withRange: options.gasRanges })
          : decodeCell(channel.number, registers, point - 1, { quantity: `pressure_${point}`, kind: 'pressure' }),
      );
    });
  }

  /** The two cells that do not fit in the first 42 registers. */
  private async readAuxiliaries(): Promise<Measurement[]> {
    const { channel, options } = this;
    const { mask } = await this.open();
    return channel.corroborated(async () => {
      const registers = await channel.read(AUXILIARY_CELLS, 2 * CELL);
      const gas = { cell: 1, withRange: options.gasRanges };
      return [
        ...(isSet(mask, AUXILIARY_BIT) ? decodeAuxiliary(channel.number, registers) : []),
        ...(isSet(mask, GAS_BIT) ? decodeGas(channel.number, registers, gas) : []),
      ];
    });
  }

  private identify(description: string): void {
    this.options.identify(this.name, `${description} (specification ${this.channel.specification})`);
  }
}

import { isException, LineFault, unlessRefused } from '../../line/faults.ts';
import { type Measurement, seriesOf } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import type { EventLog, SettingGroup } from '../capabilities.ts';
import { type Chore, type Instrument, type InstrumentContext, isSet, numbered, type Read } from '../driver.ts';
import {
  AUXILIARY_BIT,
  CELL,
  decodeAuxiliary,
  decodeCell,
  decodeGas,
  decodeLevelCells,
  describeProbe,
  GAS_BIT,
  MOST_GAS_SENSORS,
  MOST_PRESSURE_SENSORS,
} from './cells.ts';
import { Channel, decodeHeader, type Header, type Specification } from './channel.ts';
import { eventLogOf } from './event-log.ts';
import { PROFILES, type Profile } from './profiles.ts';
import { type Sections, sectionReads } from './sections.ts';
import { strunaSettings } from './settings.ts';

export interface StrunaSettings extends Sections {
  eventLogEvery?: number;
  channels?: number[];
  specification?: Specification;
  profileEvery: number;
  discoverEvery: number;
}

export const MOST_CHANNELS = 64;
export const LEVEL_REGISTERS = 42;
const REGISTER = { header: 0, cells: 3, auxiliary: 0x2d };
const TYPE = { level: 0, pressure: 1, gas: 2 };
const SWITCHED_OFF = 0x9c;

export class StrunaInstrument implements Instrument {
  readonly chores: Chore[];
  readonly settings: SettingGroup[];
  readonly eventLog: EventLog;

  private readonly sections: Read[];
  private readonly channels: Channel[];
  /** The channels in the live poll. */
  private readonly polled = new Set<number>();
  /** The headers of the level channels, as last read. */
  private readonly probes = new Map<number, Header>();
  private discoveryTurn = 0;

  constructor(
    settings: StrunaSettings,
    private readonly context: InstrumentContext,
  ) {
    const numbers = settings.channels ?? numbered(MOST_CHANNELS);
    this.channels = numbers.map((number) => new Channel(context.modbus, number, settings.specification));
    for (const number of settings.channels ?? context.watched.map(({ channel }) => channel)) this.polled.add(number);
    const discovery = { every: settings.discoverEvery, reads: () => this.discoveryReads() };
    const profiles = { every: settings.profileEvery, reads: () => this.profileReads('unwatched') };
    this.chores = settings.channels ? [profiles] : [discovery, profiles];
    this.sections = sectionReads(context.modbus, settings);
    this.settings = strunaSettings(context.modbus, this.channels);
    this.eventLog = eventLogOf(context.modbus, settings.eventLogEvery);
  }

  *reads(): Iterable<Read> {
    // With no channel known yet, looking for one is also what shows whether the device is alive.
    const next = this.channels[this.discoveryTurn++ % this.channels.length];
    if (this.polled.size === 0 && next) yield this.discoveryRead(next);
    for (const channel of this.channels.filter(({ number }) => this.polled.has(number))) {
      const name = `channel ${channel.number}`;
      yield { name, expects: [seriesOf(channel.number, 'level')], run: () => this.readUnlessOff(channel) };
      if (this.hasAuxiliary(channel)) yield { name: `${name} auxiliaries`, run: () => this.readAuxiliaries(channel) };
    }
    yield* this.profileReads('watched');
    yield* this.sections;
  }

  private *discoveryReads(): Iterable<Read> {
    for (const channel of this.channels) if (!this.polled.has(channel.number)) yield this.discoveryRead(channel);
  }

  private discoveryRead(channel: Channel): Read {
    const run = async () => {
      // Section 8.2: a channel that is off, has no sensor or has no distribution unit answers with an exception.
      const header = await unlessRefused(channel.open(REGISTER.header));
      if (header && decodeHeader(header).count > 0) this.polled.add(channel.number);
      return [];
    };
    return { name: 'discovery', run };
  }

  private *profileReads(which: 'watched' | 'unwatched'): Iterable<Read> {
    for (const channel of this.channels.filter(({ number }) => this.polled.has(number))) {
      const name = `channel ${channel.number}`;
      // Sensors can be switched on in service, and only the header shows it.
      if (which === 'unwatched') yield { name: `${name} header`, run: () => this.refreshHeader(channel) };
      for (const profile of this.probes.has(channel.number) ? PROFILES : []) {
        if (this.isWatched(channel, profile) !== (which === 'watched')) continue;
        yield { name: `${name} ${profile.name}`, run: () => profile.read(channel) };
      }
    }
  }

  private isWatched({ number }: Channel, profile: Profile): boolean {
    const names: string[] = profile.quantities;
    return this.context.watched.some(({ channel, quantity }) => channel === number && names.includes(quantity));
  }

  private async refreshHeader(channel: Channel): Promise<Measurement[]> {
    // The live poll reports a channel's exceptions.
    await unlessRefused(this.readHeader(channel));
    return [];
  }

  private async readHeader(channel: Channel): Promise<Header> {
    const header = decodeHeader(await channel.open(REGISTER.header));
    if (header.type === TYPE.level) this.probes.set(channel.number, header);
    else this.probes.delete(channel.number);
    return header;
  }

  private async readUnlessOff(channel: Channel): Promise<Measurement[]> {
    try {
      return await this.readChannel(channel);
    } catch (error) {
      if (isException(error)) this.probes.delete(channel.number);
      if (isException(error, SWITCHED_OFF)) return [];
      throw error;
    }
  }

  /**
   * All three types of channel share their addresses, so a remembered type could mislabel a value. A level channel's
   * is safe to remember, because a group refuses reads beyond its own cells (examples 26 and 28).
   */
  private async openChannel(channel: Channel): Promise<Header> {
    const remembered = channel.specification === '1.1' ? this.probes.get(channel.number) : undefined;
    return remembered ?? this.readHeader(channel);
  }

  private async readChannel(channel: Channel): Promise<Measurement[]> {
    const { type, mask } = await this.openChannel(channel);
    const identify = (text: string) =>
      this.context.identify(`channel ${channel.number}`, `${text} (specification ${channel.specification})`);
    if (type === TYPE.level) {
      const registers = await channel.read(REGISTER.cells, LEVEL_REGISTERS);
      identify(describeProbe(registers));
      return decodeLevelCells(channel.number, registers, mask);
    }
    if (type !== TYPE.pressure && type !== TYPE.gas)
      throw new LineFault('refused', phrase('struna_channel_type_unknown', type));
    identify(type === TYPE.gas ? 'group of gas sensors' : 'group of pressure sensors');
    const most = type === TYPE.gas ? MOST_GAS_SENSORS : MOST_PRESSURE_SENSORS;
    const active = numbered(most).filter((point) => isSet(mask, point - 1));
    if (active.length === 0) return [];
    const registers = await channel.read(REGISTER.cells, Math.max(...active) * CELL);
    return active.flatMap((point) =>
      type === TYPE.gas
        ? decodeGas(channel.number, registers, point - 1, point)
        : decodeCell(channel.number, registers, point - 1, { quantity: `pressure_${point}`, kind: 'pressure' }),
    );
  }

  private hasAuxiliary({ number }: Channel): boolean {
    const mask = this.probes.get(number)?.mask ?? 0;
    return isSet(mask, AUXILIARY_BIT) || isSet(mask, GAS_BIT);
  }

  /** The two cells that do not fit in the first 42 registers. */
  private async readAuxiliaries(channel: Channel): Promise<Measurement[]> {
    const { mask } = await this.openChannel(channel);
    const registers = await channel.read(REGISTER.auxiliary, 2 * CELL);
    return [
      ...(isSet(mask, AUXILIARY_BIT) ? decodeAuxiliary(channel.number, registers) : []),
      ...(isSet(mask, GAS_BIT) ? decodeGas(channel.number, registers, 1) : []),
    ];
  }
}

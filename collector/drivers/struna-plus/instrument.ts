import { unlessRefused } from '../../line/faults.ts';
import type { EventLog, SettingGroup } from '../capabilities.ts';
import { type Chore, type Instrument, type InstrumentContext, numbered, type Read } from '../driver.ts';
import { type Addressing, Channel, decodeHeader, MAIN_HEADER } from './channel.ts';
import { ChannelReader } from './channel-reader.ts';
import { eventLogOf } from './event-log.ts';
import { ProbeSerials } from './probe-serials.ts';
import { type Sections, sectionReads } from './sections.ts';
import { strunaSettings } from './settings.ts';

export interface StrunaSettings extends Sections, Addressing {
  eventLogEvery?: number;
  channels?: number[];
  gasRanges: boolean;
  profileEvery: number;
  discoverEvery: number;
}

export const MOST_CHANNELS = 64;
/** Few enough not to keep the line's other devices waiting. */
const SEARCHED_AT_ONCE = 8;

/** Finds the channels, and gives each its turn. */
export class StrunaInstrument implements Instrument {
  readonly chores: Chore[];
  readonly settings: SettingGroup[];
  readonly eventLog: EventLog;

  private readonly sections: Read[];
  private readonly readers: ChannelReader[];
  /** The channels in the live poll. */
  private readonly polled = new Set<number>();
  private discoveryTurn = 0;
  private search = { left: [] as Channel[], dueAt: Number.NEGATIVE_INFINITY };

  constructor(
    private readonly config: StrunaSettings,
    private readonly context: InstrumentContext,
  ) {
    const { modbus, watched, identify } = context;
    const addressing = { specification: config.specification };
    const channels = (config.channels ?? numbered(MOST_CHANNELS)).map(
      (number) => new Channel(modbus, number, addressing),
    );
    const shared = {
      watched,
      identify,
      serials: new ProbeSerials(),
      gasRanges: config.gasRanges,
      afterRefusal: () => this.searchIfAllRefuse(),
    };
    this.readers = channels.map((channel) => new ChannelReader(channel, shared));
    for (const number of config.channels ?? watched.map(({ channel }) => channel)) this.polled.add(number);
    const discovery = {
      every: config.discoverEvery,
      reads: () => this.unknownChannels().map((channel) => this.discoveryRead(channel)),
    };
    const profiles = { every: config.profileEvery, reads: () => this.profileReads() };
    this.chores = config.channels ? [profiles] : [discovery, profiles];
    this.sections = sectionReads(modbus, config);
    this.settings = strunaSettings(modbus, channels);
    this.eventLog = eventLogOf(modbus, config.eventLogEvery);
  }

  *reads(): Iterable<Read> {
    // With no channel known yet, looking for one is also what shows whether the device is alive.
    const next = this.readers[this.discoveryTurn++ % this.readers.length];
    if (this.polled.size === 0 && next) yield this.discoveryRead(next.channel);
    for (const reader of this.readers) if (this.isPolled(reader)) yield* reader.liveReads();
    yield* this.sections;
  }

  private *profileReads(): Iterable<Read> {
    for (const reader of this.readers) if (this.isPolled(reader)) yield* reader.choreReads();
  }

  private isPolled({ channel }: ChannelReader): boolean {
    return this.polled.has(channel.number);
  }

  private unknownChannels(): Channel[] {
    return this.readers.filter((reader) => !this.isPolled(reader)).map(({ channel }) => channel);
  }

  private discoveryRead(channel: Channel): Read {
    return { name: 'discovery', run: () => this.discover(channel).then(() => []) };
  }

  private async discover(channel: Channel): Promise<void> {
    // Section 8.2: a channel that is off, has no sensor or has no distribution unit answers with an exception.
    const header = await unlessRefused(channel.open(MAIN_HEADER));
    if (header && decodeHeader(header).count > 0) this.polled.add(channel.number);
  }

  /** A device whose every read fails is given no chores, so discovery then goes on within its polls. */
  private async searchIfAllRefuse(): Promise<void> {
    if (this.readers.some((reader) => this.isPolled(reader) && !reader.refusal)) return;
    const now = this.context.clock.now();
    if (this.search.left.length === 0 && now >= this.search.dueAt)
      this.search = { left: this.unknownChannels(), dueAt: now + this.config.discoverEvery };
    for (const channel of this.search.left.splice(0, SEARCHED_AT_ONCE)) await this.discover(channel);
  }
}

import type { BusCoverage } from '../../collector/commissioning/background-jobs.ts';
import type { AlarmEvent } from '../../collector/records/alarm-changes.ts';
import type { Sample } from '../../collector/records/readings.ts';
import { sampleLine } from '../../collector/storage/influx/lines.ts';
import { INFLUX_READER, InfluxSink } from '../../collector/storage/influx/sink.ts';
import { Delivery, finishAll } from '../../collector/storage/journal/delivery.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import type { Clock } from '../../collector/time/clock.ts';
import type { Assignment, Batch } from '../links/messages.ts';

/** Samples are journalled in groups. A killed worker loses at most the group that it was gathering. */
const GROUP_FOR = 250;
const LARGEST_GROUP = 1000;
const HUB_READER = 'hub';

/** Everything that leaves a worker goes through here. Alarm events have a journal of their own, so no backlog delays one. */
export class Outbox {
  readonly influx?: InfluxSink<Sample>;
  /** Asked with each group of samples, and saved in the same transaction. */
  coverage: () => BusCoverage | undefined = () => undefined;

  private readonly samples: Journal<Sample, BusCoverage>;
  private readonly events: Journal<AlarmEvent>;
  private readonly readers: string[];
  private readonly deliveries: Pick<Delivery<unknown>, 'drain' | 'stop'>[];
  private group: Sample[] = [];
  private closed = false;
  private cancelGroupTimer?: () => void;

  constructor(
    { folder, influx, journal }: Pick<Assignment, 'folder' | 'influx' | 'journal'>,
    store: (batch: Batch) => Promise<void>,
    private readonly clock: Clock,
  ) {
    const shared = { folder, maxBytes: journal.maxSize, clock };
    this.readers = influx ? [HUB_READER, INFLUX_READER] : [HUB_READER];
    this.samples = new Journal({ ...shared, name: 'samples', readers: this.readers });
    this.events = new Journal({ ...shared, name: 'events', readers: [HUB_READER] });
    this.influx = influx && new InfluxSink(this.samples, { config: influx, toLine: sampleLine, folder, clock });
    const toHub = { reader: HUB_READER, newestFirst: false, clock };
    this.deliveries = [
      new Delivery(this.events, { ...toHub, maxRecords: 1, send: (entries) => store({ kind: 'events', entries }) }),
      new Delivery(this.samples, {
        ...toHub,
        maxRecords: 2000,
        send: (entries) => store({ kind: 'samples', entries }),
      }),
      ...(this.influx ? [this.influx.delivery] : []),
    ];
  }

  get problem(): string | undefined {
    return this.events.problem ?? this.samples.concern ?? this.events.concern;
  }

  get droppedRecords(): number {
    return this.samples.dropped + this.events.dropped;
  }

  get backlog(): Record<string, number> {
    return Object.fromEntries(this.readers.map((reader) => [reader, this.samples.backlog(reader)]));
  }

  addSamples(samples: Sample[]): void {
    this.group.push(...samples);
    if (this.group.length >= LARGEST_GROUP) this.journalGroup();
    else this.cancelGroupTimer ??= this.clock.after(GROUP_FOR, () => this.journalGroup());
  }

  /** The coverage that was last saved. */
  get savedCoverage(): BusCoverage | undefined {
    return this.samples.state;
  }

  /** Resolves once the samples are on the disk. */
  keep(samples: Sample[]): Promise<void> {
    this.group.push(...samples);
    this.journalGroup();
    return this.samples.synced();
  }

  addEvents(events: AlarmEvent[]): void {
    this.events.append([events]);
  }

  /** Lets a journal whose disk failed try it again. */
  retryDisk(): void {
    this.samples.save();
    this.events.save();
  }

  async close(): Promise<void> {
    this.journalGroup();
    await finishAll(this.deliveries);
    this.closed = true;
    await Promise.all([this.samples.close(), this.events.close()]);
  }

  private journalGroup(): void {
    this.cancelGroupTimer?.();
    this.cancelGroupTimer = undefined;
    if (!this.closed) this.samples.append([this.group], this.coverage());
    this.group = [];
  }
}

import type { BusCoverage } from '../../collector/commissioning/background-jobs.ts';
import type { AlarmEvent } from '../../collector/records/alarm-changes.ts';
import type { Sample } from '../../collector/records/readings.ts';
import { type Standing, worstOf } from '../../collector/records/standing.ts';
import { sampleLine } from '../../collector/storage/influx/lines.ts';
import { INFLUX_READER, InfluxSink } from '../../collector/storage/influx/sink.ts';
import { Delivery, finishAll } from '../../collector/storage/journal/delivery.ts';
import type { Entry } from '../../collector/storage/journal/entry.ts';
import { Grouper } from '../../collector/storage/journal/grouper.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import { PATIENCE } from '../../collector/storage/journal/patience.ts';
import type { Clock } from '../../collector/time/clock.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { type Assignment, type Batch, isLive, liveIn, packSamples } from '../links/messages.ts';

/** Of the samples, it takes them for the history. */
const HUB_READER = 'hub';
const WATCH_READER = 'watch';

/** Everything that leaves a worker goes through here. Alarm events have a journal of their own, so no backlog delays one. */
export class Outbox {
  readonly influx?: InfluxSink<Sample>;
  /** Asked with each group of samples, and saved in the same transaction. */
  coverage: () => BusCoverage | undefined = () => undefined;

  private readonly samples: Journal<Sample, BusCoverage>;
  private readonly events: Journal<AlarmEvent>;
  private readonly readers: string[];
  private readonly eventsToHub: Delivery<AlarmEvent>;
  private readonly deliveries: Pick<Delivery<unknown>, 'drain' | 'stop'>[];
  private readonly grouper: Grouper<Sample>;

  constructor(
    { folder, influx, journal }: Pick<Assignment, 'folder' | 'influx' | 'journal'>,
    private readonly store: (batch: Batch) => Promise<void>,
    private readonly clock: Clock,
    clockMonitor: ClockMonitor,
  ) {
    const shared = { folder, maxBytes: journal.maxSize, clock, clockMonitor };
    const stores = influx ? [HUB_READER, INFLUX_READER] : [HUB_READER];
    this.readers = [...stores, WATCH_READER];
    const readersOf = (samples: Sample[]) => (samples.some(isLive) ? this.readers : stores);
    this.samples = new Journal({ ...shared, name: 'samples', readers: this.readers, readersOf, isStream: true });
    this.grouper = new Grouper(clock, clockMonitor, (group) =>
      this.samples.append([group.records], this.coverage(), group),
    );
    this.events = new Journal({ ...shared, name: 'events', readers: [HUB_READER] });
    this.influx = influx && new InfluxSink(this.samples, { config: influx, toLine: sampleLine, folder, clock });
    const inOrder = { newestFirst: false, maxRecords: 2000, clock };
    this.eventsToHub = new Delivery(this.events, {
      ...inOrder,
      reader: HUB_READER,
      // The hub commits them before anybody is told, so waiting for this disk too would only delay the alarm.
      kind: 'watch',
      send: (entries) => store({ kind: 'events', entries }),
    });
    this.deliveries = [
      this.eventsToHub,
      new Delivery(this.samples, {
        ...inOrder,
        reader: WATCH_READER,
        kind: 'watch',
        send: (entries) => this.sendLive(entries),
      }),
      new Delivery(this.samples, {
        ...inOrder,
        reader: HUB_READER,
        inStep: true,
        sendJson: (entries, isUrgent) => store(packSamples(entries, isUrgent)),
      }),
      ...(this.influx ? [this.influx.delivery] : []),
    ];
  }

  get standing(): Standing {
    const [first, second] = this.events.problem ? [this.events, this.samples] : [this.samples, this.events];
    return worstOf([first.standing, second.standing]);
  }

  get droppedRecords(): number {
    return this.samples.dropped + this.events.dropped;
  }

  get backlog(): Record<string, number> {
    return Object.fromEntries(this.readers.map((reader) => [reader, this.samples.backlog(reader)]));
  }

  /** Whether all is delivered that can be read. */
  get isEmpty(): boolean {
    return this.samples.isDelivered && this.events.isDelivered;
  }

  /** The coverage that was last saved, whenever the journal has been read. */
  async savedCoverage(): Promise<BusCoverage | undefined> {
    return (await this.samples.opened).state;
  }

  addSamples(samples: Sample[]): void {
    this.grouper.add(samples);
  }

  /** Resolves once the samples are on the disk, or the disk has had its chance. */
  keep(samples: Sample[]): Promise<void> {
    this.addSamples(samples);
    this.grouper.finish();
    return this.samples.synced(PATIENCE.store);
  }

  /** To be called before the readings that raised them are added. */
  addEvents(events: AlarmEvent[]): void {
    this.events.append([events]);
  }

  /** Delivers what can be delivered soon, and then does as `abandon`. */
  async close(): Promise<number> {
    this.grouper.finish();
    await finishAll(this.deliveries);
    return this.abandon();
  }

  /** Stops at once. Resolves with the number of records that no disk took, and that some reader never got. */
  async abandon(): Promise<number> {
    this.grouper.finish();
    for (const delivery of this.deliveries) delivery.stop();
    const [samples, events] = await Promise.all([this.samples.close(), this.events.close()]);
    return samples + events;
  }

  /** Readings follow the alarm events that they raised, so a fresh reading at the hub proves that its limits were judged. */
  private async sendLive(entries: Entry<Sample>[]): Promise<void> {
    await this.eventsToHub.caughtUp();
    await this.store({ kind: 'live', entries: liveIn(entries), sentAt: this.clock.wall() });
  }
}

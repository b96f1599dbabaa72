import type { Store } from '../../collector/alarms/built-in.ts';
import type { Config } from '../../collector/config/schema.ts';
import { Heartbeat } from '../../collector/notify/heartbeat.ts';
import type { Log } from '../../collector/platform/log.ts';
import type { Action, AlarmChange } from '../../collector/records/alarm-changes.ts';
import { Incident } from '../../collector/records/incident.ts';
import type { Sample } from '../../collector/records/readings.ts';
import { type Standing, standingOf, UNKNOWN, worstOf } from '../../collector/records/standing.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { diskStanding } from '../../collector/storage/disk.ts';
import { sampleLine } from '../../collector/storage/influx/lines.ts';
import type { InventoryState } from '../../collector/tanks/inventory.ts';
import type { Tank } from '../../collector/tanks/tank.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock, waitAtMost } from '../../collector/time/system-clock.ts';
import { Watch } from '../../collector/watch/watch.ts';
import type { SiteStatus } from '../../console/site-status.ts';
import type { Batch } from '../links/messages.ts';
import type { Origin } from '../supervision/bus-handle.ts';
import { AlarmJournal } from './alarm-journal.ts';
import { AlarmManager } from './alarm-manager.ts';
import type { BusPool } from './bus-pool.ts';
import { ClockSteps } from './clock-steps.ts';
import { EnteredFeed } from './entered-feed.ts';
import type { HistoryClient } from './history-client.ts';
import { InfluxFeed } from './influx-feed.ts';
import { followParts, type HubStandings } from './own-alarms.ts';
import { clockMarkIn, type Found, remembered } from './saved-alarms.ts';
import { StoreUpkeep } from './store-upkeep.ts';
import { TankJournal } from './tank-journal.ts';

export interface PipelineOptions {
  history: HistoryClient;
  clockMonitor: ClockMonitor;
  log: Log;
  changed(changes: AlarmChange[]): void;
}

/** How long a start waits for a file. What comes later is taken in then. */
const DISK_PATIENCE = 2000;

interface Journals {
  alarms: AlarmJournal;
  tanks: TankJournal;
}

/**
 * All that the hub does under one configuration: it feeds the watch, and hands what comes of it to the journals. A reload
 * replaces it whole.
 */
export class Pipeline {
  private readonly watch: Watch;
  private readonly manager: AlarmManager;
  private readonly entered: EnteredFeed;
  private readonly upkeep: StoreUpkeep;
  /** A remote worker reaches only Redis, so the hub writes its samples to InfluxDB. */
  private readonly relay: InfluxFeed<Sample>;
  private readonly heartbeat?: Heartbeat;
  private readonly clockSteps: ClockSteps;
  private readonly rebuilt: Incident;
  /** As of the latest review. */
  private stores: Partial<Record<Store, Standing>> = {};
  private isClosed = false;

  /** `previous` must have been closed. */
  static async open(config: Config, tanks: Tank[], options: PipelineOptions, previous?: Pipeline): Promise<Pipeline> {
    const { history, clockMonitor, log } = options;
    const alarms = new AlarmJournal(config, history, log);
    const found: Found = { journal: { state: alarms.journal.state, isWhole: true } };
    const mark = clockMarkIn(found, clock.wall());
    if (mark && !previous) clockMonitor.resume(mark);
    const journals = { alarms, tanks: new TankJournal(config, history) };
    const saved = journals.tanks.journal.state;
    for (const [bus, entry] of saved?.taken ?? []) journals.tanks.taken.set(bus, entry);
    const pipeline = new Pipeline(config, tanks, journals, options, saved, previous);
    if (!previous) pipeline.manager.restore(remembered(found, config.recipients));
    await waitAtMost(DISK_PATIENCE, pipeline.entered.refresh());
    return pipeline;
  }

  private constructor(
    readonly config: Config,
    readonly tanks: Tank[],
    private readonly journals: Journals,
    private readonly options: PipelineOptions,
    saved?: InventoryState,
    previous?: Pipeline,
  ) {
    const { history, clockMonitor, log } = options;
    const watch = new Watch({ ...config, tanks }, { clock, hasWorkers: true, saved, earlier: previous?.watch });
    this.watch = watch;
    this.manager = new AlarmManager(
      config,
      { ...options, journal: journals.alarms.journal, watch, clock },
      previous?.manager,
    );
    this.entered = new EnteredFeed(dataFolder.entered(config.dataDir), (all) => watch.enter(all), clock);
    this.upkeep = new StoreUpkeep(config, history, log, clockMonitor);
    this.relay = new InfluxFeed(config, 'relay', sampleLine);
    this.heartbeat = config.heartbeat && new Heartbeat(config.heartbeat, clock);
    this.clockSteps = previous?.clockSteps ?? new ClockSteps(clockMonitor, clock);
    this.rebuilt = previous?.rebuilt ?? new Incident(clock);
  }

  get isUnsaved(): boolean {
    return this.journalled.some(({ journal }) => journal.isUnsaved);
  }

  status(): Omit<SiteStatus, 'buses'> {
    const { watch, stores } = this;
    return {
      stores,
      alarms: watch.alarms.all,
      activeAlarms: watch.alarms.active,
      figures: watch.figures(),
      unwatched: watch.unwatched(),
    };
  }

  temperatureProfile(tank: Tank) {
    return this.watch.temperatureProfile(tank);
  }

  /** Resolves once the changes are on disk, or the disk has had its chance. */
  async act(action: Action): Promise<AlarmChange[]> {
    const changes = this.feed((watch) => watch.act(action));
    await this.journals.alarms.journal.synced();
    return changes;
  }

  /** Resolves once the worker may forget the batch. */
  async store(bus: string, batch: Batch, origin: Origin): Promise<void> {
    if (batch.kind === 'samples') {
      if (origin !== 'displaced')
        this.feed((watch) => {
          for (const { records, run } of this.journals.tanks.unseen(bus, batch.entries)) watch.observe(records, run);
        });
      // The relay is written first, as a reload may close it while the history is at work.
      const relayed = origin === 'local' ? undefined : this.relay.add(batch.entries.flatMap(({ records }) => records));
      await Promise.all([relayed, this.options.history.store(batch)]);
    } else if (origin === 'displaced') {
      for (const { alarm, state, text } of batch.entries.flatMap(({ records }) => records))
        this.options.log.warn(
          `a former worker of bus ${bus} saw ${alarm} ${state}, which changes nothing now: ${text}`,
        );
    } else {
      this.feed((watch) => {
        for (const { records } of this.manager.unseen(bus, batch.entries)) watch.report(records);
      });
      await this.journals.alarms.journal.synced();
    }
  }

  /** Does what is due, and raises or clears the hub's own built-in alarms. */
  review(pool: BusPool, hub: HubStandings): void {
    for (const { journal } of this.journalled) journal.save();
    void this.entered.refresh();
    const stores = this.storeStandings(pool);
    this.stores = stores;
    this.feed((watch) => {
      const heartbeat = this.heartbeat?.standing ?? UNKNOWN;
      const { recipients } = this.journals.alarms;
      followParts(watch, {
        ...hub,
        buses: pool.handles,
        stores,
        recipients,
        heartbeat,
        clock: this.clockSteps.standing,
      });
      watch.review();
    });
    this.manager.review();
    void this.heartbeat?.beat();
  }

  /** Resolves with the number of records that no disk took, and that are lost. */
  async close(): Promise<number> {
    this.feed(() => {});
    this.isClosed = true;
    this.manager.save();
    this.journals.tanks.add([], this.watch.state);
    await Promise.all([this.journals.alarms, this.journals.tanks, this.upkeep, this.relay].map((part) => part.close()));
    return 0;
  }

  private get journalled() {
    return [this.journals.alarms, this.journals.tanks, this.upkeep.feed, this.relay];
  }

  /** Every input goes to the watch through here, with the deadlines by the clock of now. Returns the alarm changes. */
  private feed(input: (watch: Watch) => void): AlarmChange[] {
    if (this.isClosed) return [];
    const step = this.clockSteps.take();
    if (step !== 0) this.manager.shift(step);
    input(this.watch);
    const { records, changes, state } = this.watch.collect();
    this.manager.record(changes);
    this.journals.tanks.add(records, state);
    return changes;
  }

  private storeStandings(pool: BusPool): Record<Store, Standing> {
    const { buses, dataDir, health } = this.config;
    const own = this.journalled;
    // The hub may have nothing to write to InfluxDB for a long time, so having written nothing yet says nothing.
    const ownInflux = own
      .flatMap(({ influx }) => influx?.delivery.standing ?? [])
      .filter(({ state }) => state === 'failing');
    const relayed = buses.some(({ remote }) => remote) ? (this.relay.influx?.delivery.standing ?? []) : [];
    return {
      influx: worstOf([pool.standingOf('influx'), ...ownInflux].concat(relayed)),
      redis: pool.standingOf('redis'),
      history: this.options.history.standing,
      journals: worstOf([...own.map(({ journal }) => standingOf(journal.concern)), this.rebuilt.standing]),
      entered: this.entered.standing,
      disk: diskStanding(dataDir, health.minFreeDisk),
    };
  }
}

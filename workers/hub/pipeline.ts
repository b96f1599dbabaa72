import type { Store } from '../../collector/alarms/built-in.ts';
import { unguardedTanks } from '../../collector/config/doubts/doubts.ts';
import type { Config } from '../../collector/config/schema.ts';
import { Heartbeat } from '../../collector/notify/heartbeat.ts';
import type { Log } from '../../collector/platform/log.ts';
import type { Publishers } from '../../collector/publish/publishers.ts';
import type { WatchedSite } from '../../collector/publish/snapshot.ts';
import type { Action, AlarmChange } from '../../collector/records/alarm-changes.ts';
import type { Sample } from '../../collector/records/readings.ts';
import { type Standing, UNKNOWN, worstOf } from '../../collector/records/standing.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { FreeSpace } from '../../collector/storage/disk.ts';
import { sampleLine } from '../../collector/storage/influx/lines.ts';
import { StatusWriter } from '../../collector/storage/influx/status-writer.ts';
import { START_PATIENCE } from '../../collector/storage/journal/patience.ts';
import type { Tank } from '../../collector/tanks/tank.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock, waitAtMost } from '../../collector/time/system-clock.ts';
import { Watch } from '../../collector/watch/watch.ts';
import type { SiteStatus } from '../../console/site-status.ts';
import type { Batch } from '../links/messages.ts';
import type { Origin } from '../supervision/bus-handle.ts';
import { AlarmJournal } from './alarm-journal.ts';
import { AlarmManager } from './alarm-manager.ts';
import { AlarmRecovery } from './alarm-recovery.ts';
import type { BusPool } from './bus-pool.ts';
import { ClockSteps } from './clock-steps.ts';
import { EnteredFeed } from './entered-feed.ts';
import type { HistoryClient } from './history-client.ts';
import { InfluxFeed } from './influx-feed.ts';
import { followParts, type HubStandings } from './own-alarms.ts';
import { remembered } from './saved-alarms.ts';
import { StoreUpkeep } from './store-upkeep.ts';
import { TankJournal } from './tank-journal.ts';
import { UnusedFolders } from './unused-folders.ts';

export interface PipelineOptions {
  history: HistoryClient;
  clockMonitor: ClockMonitor;
  publishers: Pick<Publishers, 'standings' | 'send'>;
  log: Log;
  changed(changes: AlarmChange[]): void;
}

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
  private readonly statusWriter?: StatusWriter;
  private readonly unusedFolders: UnusedFolders;
  private readonly freeSpace: FreeSpace;
  private readonly heartbeat?: Heartbeat;
  private readonly clockSteps: ClockSteps;
  /** As of the latest review. */
  private stores: Partial<Record<Store, Standing>> = {};

  /** `previous` must have been closed. */
  static async open(config: Config, tanks: Tank[], options: PipelineOptions, previous?: Pipeline): Promise<Pipeline> {
    const { history, clockMonitor, log } = options;
    const alarms = new AlarmJournal(config, history, log, clockMonitor, options.publishers);
    const recovery = previous?.recovery ?? new AlarmRecovery(history, clockMonitor);
    if (previous) void recovery.follow(alarms.journal.opened);
    else await recovery.begin(alarms.journal.opened, START_PATIENCE);
    const journals = { alarms, tanks: await TankJournal.open(config, options, previous?.journals.tanks) };
    const pipeline = new Pipeline(config, tanks, journals, recovery, options, previous);
    recovery.tell((found) => {
      pipeline.feed(() => pipeline.manager.restore(remembered(found, config.recipients)));
      pipeline.manager.save();
    });
    // Without the entered values, the first figures would be bad for no reason.
    if (!previous) await waitAtMost(START_PATIENCE, pipeline.entered.refresh());
    return pipeline;
  }

  private constructor(
    readonly config: Config,
    readonly tanks: Tank[],
    private readonly journals: Journals,
    private readonly recovery: AlarmRecovery,
    private readonly options: PipelineOptions,
    previous?: Pipeline,
  ) {
    const { history, clockMonitor, log } = options;
    this.clockSteps = previous?.clockSteps ?? new ClockSteps(clockMonitor, clock);
    const steppedClock = { ...clock, wall: this.clockSteps.wall };
    const watch = new Watch(
      { ...config, tanks, unguarded: unguardedTanks(config, tanks) },
      { clock: steppedClock, hasWorkers: true, saved: journals.tanks.saved, earlier: previous?.watch },
    );
    this.watch = watch;
    this.manager = new AlarmManager(
      config,
      { ...options, journal: journals.alarms.journal, watch, clock: steppedClock },
      previous?.manager,
    );
    journals.alarms.routeFallbacksBy(this.manager);
    this.entered = new EnteredFeed(dataFolder.entered(config.dataDir), (all) => watch.enter(all), clock);
    this.upkeep = new StoreUpkeep(config, history, log, clockMonitor, watch.ledger);
    this.relay = new InfluxFeed(config, 'relay', sampleLine);
    this.statusWriter =
      config.influx && new StatusWriter(config.influx, { site: config.site, tanks, watch }, clock, log);
    this.unusedFolders = new UnusedFolders(config, options);
    this.freeSpace = new FreeSpace(config.dataDir, config.health.minFreeDisk);
    this.heartbeat = config.heartbeat && new Heartbeat(config.heartbeat, clock);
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
      figures: watch.figuresByTank(),
      unwatched: watch.unwatched(),
      duties: watch.duties(),
      leaks: watch.leaks(),
    };
  }

  get watchedSite(): WatchedSite {
    return { tanks: this.tanks, alarms: this.config.alarms, watch: this.watch };
  }

  get ledger() {
    return this.watch.ledger;
  }

  /** A reading that is under way may have begun too early. */
  async rereadLedger(): Promise<void> {
    await this.entered.refresh();
    await this.entered.refresh();
    this.feed(() => {});
  }

  productOf({ id, product }: Tank): string | undefined {
    return this.watch.productOf(id) ?? product;
  }

  operations() {
    return this.watch.operationsReport();
  }

  readings() {
    return this.watch.readings();
  }

  temperatureProfile(tank: Tank) {
    return this.watch.temperatureProfile(tank);
  }

  /** Sends InfluxDB the figures and movements that wait for it. Resolves with whether it has them all. */
  async drainTanksToInflux(): Promise<boolean> {
    const delivery = this.journals.tanks.influx?.delivery;
    await delivery?.drain();
    return !delivery || delivery.standing.state === 'sound';
  }

  /** Resolves once the changes are on disk, or the disk has had its chance. */
  async act(action: Action): Promise<AlarmChange[]> {
    const changes = this.feed((watch) => watch.act(action));
    await this.journals.alarms.journal.synced();
    return changes;
  }

  /** Resolves once the worker may forget the batch. */
  async store(bus: string, batch: Batch, origin: Origin): Promise<void> {
    if (batch.kind === 'live') {
      if (origin !== 'displaced')
        this.feed((watch) => {
          for (const { records, run } of this.journals.tanks.unseen(bus, batch.entries))
            watch.observe(records, run, batch.sentAt);
        });
    } else if (batch.kind === 'packed') {
      await this.options.history.storePacked(batch);
    } else if (batch.kind === 'samples') {
      // The relay is written first, as a reload may close it while the history is at work.
      const relayed = this.relay.add(batch.entries.flatMap(({ records }) => records));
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
        publishers: this.publisherStandings(),
        heartbeat,
        clock: this.clockSteps.standing,
      });
      watch.review();
    });
    this.manager.review();
    void this.heartbeat?.beat();
    void this.statusWriter?.review();
  }

  /** Resolves with the number of records that no disk took, and that are lost. */
  async close(): Promise<number> {
    this.feed(() => {});
    this.recovery.tell(undefined);
    this.manager.save();
    this.journals.tanks.add([], this.watch.state);
    const parts = [
      this.journals.alarms,
      this.journals.tanks,
      this.upkeep,
      this.relay,
      this.unusedFolders,
      this.statusWriter,
    ];
    const lost = await Promise.all(parts.map((part) => part?.close()));
    return lost.reduce((sum: number, records) => sum + (records ?? 0), 0);
  }

  private get journalled() {
    return [this.journals.alarms, this.journals.tanks, this.upkeep.feed, this.relay];
  }

  /** Every input goes to the watch through here, with the deadlines by the clock of now. Returns the alarm changes. */
  private feed(input: (watch: Watch) => void): AlarmChange[] {
    const step = this.clockSteps.take();
    if (step !== 0) this.manager.shift(step);
    input(this.watch);
    const { records, changes, mustSave } = this.watch.collect();
    this.manager.record(changes);
    this.journals.tanks.add(records, mustSave ? this.watch.state : undefined);
    return changes;
  }

  /** The broker may take the state and yet refuse the changes. */
  private publisherStandings(): Publishers['standings'] {
    const { modbus, mqtt } = this.options.publishers.standings;
    const changes = this.journals.alarms.toBroker?.standing;
    return { modbus, mqtt: mqtt.state === 'sound' && changes?.state === 'failing' ? changes : mqtt };
  }

  private storeStandings(pool: BusPool): Record<Store, Standing> {
    const { buses } = this.config;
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
      journals: worstOf([...own.map(({ journal }) => journal.standing), pool.journalStanding, this.recovery.standing]),
      entered: this.entered.standing,
      disk: this.freeSpace.check(),
    };
  }
}

import { BUILT_IN, type Store } from '../../collector/alarms/built-in.ts';
import { Conditions } from '../../collector/alarms/conditions.ts';
import { alarmIds } from '../../collector/alarms/watch-list.ts';
import type { Config } from '../../collector/config/schema.ts';
import { Heartbeat } from '../../collector/notify/heartbeat.ts';
import type { Log } from '../../collector/platform/log.ts';
import type { Action, AlarmChange, AlarmEvent } from '../../collector/records/alarm-changes.ts';
import type { Sample } from '../../collector/records/readings.ts';
import { type Standing, standingOf, UNKNOWN, worstOf } from '../../collector/records/standing.ts';
import { diskStanding } from '../../collector/storage/disk.ts';
import { sampleLine } from '../../collector/storage/influx/lines.ts';
import type { Tank } from '../../collector/tanks/tank.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import type { SiteStatus } from '../../console/site-status.ts';
import type { Batch } from '../links/messages.ts';
import type { Origin } from '../supervision/bus-handle.ts';
import { AlarmJournal } from './alarm-journal.ts';
import { AlarmManager } from './alarm-manager.ts';
import type { BusPool } from './bus-pool.ts';
import type { HistoryClient } from './history-client.ts';
import { InfluxFeed } from './influx-feed.ts';
import { StoreUpkeep } from './store-upkeep.ts';
import { TankJournal } from './tank-journal.ts';

export interface PipelineOptions {
  history: HistoryClient;
  clockMonitor: ClockMonitor;
  log: Log;
  changed(changes: AlarmChange[]): void;
}

/** How the hub's own parts are doing. */
export type HubStandings = Record<'reload' | 'fallback' | 'console', Standing>;

/** All that the hub does with what its workers send, under one configuration. A reload replaces it whole. */
export class Pipeline {
  readonly manager: AlarmManager;
  readonly tankJournal: TankJournal;
  /** As of the latest review. */
  stores: Partial<Record<Store, Standing>> = {};

  private readonly alarmJournal: AlarmJournal;
  private readonly conditions: Conditions;
  private readonly upkeep: StoreUpkeep;
  /** A remote worker reaches only Redis, so the hub writes its samples to InfluxDB. */
  private readonly relay: InfluxFeed<Sample>;
  private readonly heartbeat?: Heartbeat;
  private readonly possibleAlarms: Set<string>;

  /** `previous` must have been closed. */
  static async open(config: Config, tanks: Tank[], options: PipelineOptions, previous?: Pipeline): Promise<Pipeline> {
    return new Pipeline(config, tanks, options, previous);
  }

  private constructor(
    readonly config: Config,
    readonly tanks: Tank[],
    private readonly options: PipelineOptions,
    previous?: Pipeline,
  ) {
    const { history, log, changed } = options;
    this.possibleAlarms = alarmIds(config);
    const known = previous?.manager.states.all.filter(
      ({ event, status }) => status !== 'normal' || this.possibleAlarms.has(event.alarm),
    );
    this.alarmJournal = new AlarmJournal(config, history, log);
    this.manager = new AlarmManager(this.alarmJournal.journal, { config, clock, log, changed, known });
    this.conditions = new Conditions(config.site, clock, (event) => this.manager.take([event]));
    this.tankJournal = new TankJournal(config, tanks, history, this.conditions);
    if (previous) this.tankJournal.inventory.inherit(previous.tankJournal.inventory);
    this.upkeep = new StoreUpkeep(config, history, log, options.clockMonitor);
    this.relay = new InfluxFeed(config, 'relay', sampleLine);
    this.heartbeat = config.heartbeat && new Heartbeat(config.heartbeat, clock);
    this.clearRemovedAlarms();
  }

  get isUnsaved(): boolean {
    return this.journalled.some(({ journal }) => journal.isUnsaved);
  }

  status(): Omit<SiteStatus, 'buses'> {
    const { manager, stores, tankJournal } = this;
    const figures = tankJournal.inventory.figuresAt(clock.wall());
    return { stores, alarms: manager.states.all, activeAlarms: manager.active, figures, unwatched: new Map() };
  }

  temperatureProfile(tank: Tank) {
    return this.tankJournal.inventory.values.profile(tank, clock.wall());
  }

  act(action: Action): Promise<AlarmChange[]> {
    return this.manager.act(action);
  }

  /** Resolves once the batch is on disk. */
  async store(bus: string, batch: Batch, origin: Origin): Promise<void> {
    if (batch.kind === 'samples') {
      if (origin !== 'displaced') this.tankJournal.take(bus, batch.entries);
      // The relay is written first, as a reload may close it while the history is at work.
      const relayed = origin === 'local' ? undefined : this.relay.add(batch.entries.flatMap(({ records }) => records));
      await Promise.all([relayed, this.options.history.store(batch)]);
    } else if (origin === 'displaced') {
      for (const { alarm, state, text } of batch.entries.flatMap(({ records }) => records))
        this.options.log.warn(
          `a former worker of bus ${bus} saw ${alarm} ${state}, which changes nothing now: ${text}`,
        );
    } else {
      const taken = batch.entries.map((entry) => this.manager.takeFromWorker(bus, entry));
      // The events may have waited in the journal since before the configuration changed.
      const isRemoved = ({ alarm }: AlarmEvent) => !this.possibleAlarms.has(alarm);
      if (batch.entries.some(({ records }) => records.some(isRemoved))) this.clearRemovedAlarms();
      await Promise.all(taken);
    }
  }

  /** Does what is due, and raises or clears the hub's own built-in alarms. */
  review(pool: BusPool, { reload, ...others }: HubStandings): void {
    const { conditions } = this;
    this.alarmJournal.journal.save();
    this.relay.journal.save();
    this.tankJournal.tick();
    this.manager.review();
    for (const { bus, standing, clockStanding = UNKNOWN } of pool.handles) {
      conditions.follow(BUILT_IN.clock(bus), clockStanding, (say, cause) => ({
        priority: 'medium',
        bus,
        text: say.clock(bus, cause),
      }));
      conditions.follow(BUILT_IN.worker(bus), standing, (say, cause) => ({
        priority: 'high',
        bus,
        text: say.worker(bus, cause),
      }));
    }
    this.stores = this.storeStandings(pool);
    for (const [store, standing] of Object.entries(this.stores) as [Store, Standing][]) {
      conditions.follow(BUILT_IN.store(store), standing, (say, cause) => ({
        // The alarms that the hub judges wait for the history.
        priority: store === 'history' ? 'high' : 'medium',
        text: say.store(say.stores[store], cause),
      }));
    }
    for (const [id, standing] of this.alarmJournal.recipients) {
      conditions.follow(BUILT_IN.recipient(id), standing, (say, cause) => ({
        priority: 'high',
        text: say.recipient(id, cause),
      }));
    }
    conditions.follow(BUILT_IN.reload, reload, (say, cause) => ({ priority: 'medium', text: say.reload(cause) }));
    for (const name of ['fallback', 'console'] as const)
      conditions.follow(BUILT_IN[name], others[name], (_, cause) => ({ priority: 'high', text: cause ?? name }));
    conditions.follow(BUILT_IN.heartbeat, this.heartbeat?.standing ?? UNKNOWN, (say, cause) => ({
      priority: 'medium',
      text: say.heartbeat(cause),
    }));
    void this.heartbeat?.beat();
  }

  /** Resolves with the number of records that no disk took, and that are lost. */
  async close(): Promise<number> {
    await Promise.all([this.alarmJournal, this.tankJournal, this.upkeep, this.relay].map((part) => part.close()));
    return 0;
  }

  private get journalled() {
    return [this.alarmJournal, this.tankJournal, this.upkeep.feed, this.relay];
  }

  private clearRemovedAlarms(): void {
    for (const { alarm, priority, tank, bus, device } of this.manager.active) {
      if (this.possibleAlarms.has(alarm)) continue;
      this.conditions.announce(alarm, false, (say) => ({ priority, tank, bus, device, text: say.removed(alarm) }));
    }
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
      journals: worstOf(own.map(({ journal }) => standingOf(journal.concern))),
      disk: diskStanding(dataDir, health.minFreeDisk),
    };
  }
}

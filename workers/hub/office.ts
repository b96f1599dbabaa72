import { type AlarmEvent, BUILT_IN, Conditions, type Store } from '../../collector/alarms/events.ts';
import type { AlarmChange } from '../../collector/alarms/states.ts';
import { alarmIds } from '../../collector/alarms/watch-list.ts';
import { systemClock as clock } from '../../collector/clock.ts';
import type { Config } from '../../collector/config/schema.ts';
import type { Log } from '../../collector/log.ts';
import { Heartbeat } from '../../collector/notify/heartbeat.ts';
import type { Sample } from '../../collector/readings.ts';
import { type Standing, standingOf, UNKNOWN, worstOf } from '../../collector/standing.ts';
import { diskStanding } from '../../collector/storage/disk.ts';
import { sampleLine } from '../../collector/storage/influx/lines.ts';
import type { Tank } from '../../collector/tanks/tank.ts';
import type { Cargo } from '../messages.ts';
import { AlarmDesk } from './alarm-desk.ts';
import type { BusPool, Origin } from './bus-pool.ts';
import { Dispatch } from './dispatch.ts';
import type { HistoryKeeper } from './history-keeper.ts';
import { Housekeeping } from './housekeeping.ts';
import { InfluxFeed } from './influx-feed.ts';
import { Stockroom } from './stockroom.ts';

export interface OfficeOptions {
  history: HistoryKeeper;
  log: Log;
  changed(changes: AlarmChange[]): void;
}

/** All that the hub does with what its workers send, under one configuration. A reload replaces it whole. */
export class Office {
  readonly desk: AlarmDesk;
  readonly stockroom: Stockroom;
  /** As of the latest review. */
  stores: Partial<Record<Store, Standing>> = {};

  private readonly dispatch: Dispatch;
  private readonly conditions: Conditions;
  private readonly housekeeping: Housekeeping;
  /** A remote worker reaches only Redis, so the hub writes its samples to InfluxDB. */
  private readonly relay: InfluxFeed<Sample>;
  private readonly heartbeat?: Heartbeat;
  private readonly possibleAlarms: Set<string>;

  /** `previous` must have been closed. */
  constructor(
    readonly config: Config,
    readonly tanks: Tank[],
    private readonly options: OfficeOptions,
    previous?: Office,
  ) {
    const { history, log, changed } = options;
    this.possibleAlarms = alarmIds(config);
    const known = previous?.desk.book.all.filter(
      ({ event, status }) => status !== 'normal' || this.possibleAlarms.has(event.alarm),
    );
    this.dispatch = new Dispatch(config, history, log);
    this.desk = new AlarmDesk(this.dispatch.journal, { config, clock, log, changed, known });
    this.conditions = new Conditions(config.site, clock, (event) => this.desk.take([event]));
    this.stockroom = new Stockroom(config, tanks, history, this.conditions);
    if (previous) this.stockroom.inventory.inherit(previous.stockroom.inventory);
    this.housekeeping = new Housekeeping(config, history, log);
    this.relay = new InfluxFeed(config, 'relay', sampleLine);
    this.heartbeat = config.heartbeat && new Heartbeat(config.heartbeat, clock);
    this.clearRemovedAlarms();
  }

  get isUnsaved(): boolean {
    return this.journalled.some(({ journal }) => journal.isUnsaved);
  }

  /** Resolves once the cargo is on disk. */
  async store(bus: string, cargo: Cargo, origin: Origin): Promise<void> {
    if (cargo.kind === 'samples') {
      if (origin !== 'displaced') this.stockroom.take(bus, cargo.entries);
      // The relay is written first, as a reload may close it while the history is at work.
      const relayed = origin === 'local' ? undefined : this.relay.add(cargo.entries.flatMap(({ records }) => records));
      await Promise.all([relayed, this.options.history.store(cargo)]);
    } else if (origin === 'displaced') {
      for (const { alarm, state, text } of cargo.entries.flatMap(({ records }) => records))
        this.options.log.warn(
          `a former worker of bus ${bus} saw ${alarm} ${state}, which changes nothing now: ${text}`,
        );
    } else {
      const taken = cargo.entries.map((entry) => this.desk.takeFromWorker(bus, entry));
      // The events may have waited in the journal since before the configuration changed.
      const isRemoved = ({ alarm }: AlarmEvent) => !this.possibleAlarms.has(alarm);
      if (cargo.entries.some(({ records }) => records.some(isRemoved))) this.clearRemovedAlarms();
      await Promise.all(taken);
    }
  }

  /** Does what is due, and raises or clears the hub's own built-in alarms. */
  review(pool: BusPool, reload: Standing): void {
    const { conditions } = this;
    this.dispatch.journal.save();
    this.relay.journal.save();
    this.stockroom.tick();
    this.desk.review();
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
    for (const [id, standing] of this.dispatch.recipients) {
      conditions.follow(BUILT_IN.recipient(id), standing, (say, cause) => ({
        priority: 'high',
        text: say.recipient(id, cause),
      }));
    }
    conditions.follow(BUILT_IN.reload, reload, (say, cause) => ({ priority: 'medium', text: say.reload(cause) }));
    conditions.follow(BUILT_IN.heartbeat, this.heartbeat?.standing ?? UNKNOWN, (say, cause) => ({
      priority: 'medium',
      text: say.heartbeat(cause),
    }));
    void this.heartbeat?.beat();
  }

  async close(): Promise<void> {
    await Promise.all([this.dispatch, this.stockroom, this.housekeeping, this.relay].map((part) => part.close()));
  }

  private get journalled() {
    return [this.dispatch, this.stockroom, this.housekeeping.feed, this.relay];
  }

  private clearRemovedAlarms(): void {
    for (const { alarm, priority, tank, bus, device } of this.desk.active) {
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

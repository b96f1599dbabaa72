import { BUILT_IN, Conditions, type Store } from '../../collector/alarms/events.ts';
import { alarmIds, watchList } from '../../collector/alarms/watch-list.ts';
import { systemClock } from '../../collector/clock.ts';
import type { BusConfig, Config } from '../../collector/config/schema.ts';
import type { Log } from '../../collector/log.ts';
import { type Standing, standingOf, UNKNOWN, worstOf } from '../../collector/standing.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { lockFolder } from '../../collector/storage/folder-lock.ts';
import { loadTanks, type Tank } from '../../collector/tanks/tank.ts';
import { routesFor } from '../../console/routes.ts';
import { type HttpServer, startHttpServer } from '../../console/server.ts';
import type { SiteStatus } from '../../console/site-status.ts';
import type { Cargo } from '../messages.ts';
import { AlarmDesk } from './alarm-desk.ts';
import { Dispatch } from './dispatch.ts';
import { HistoryKeeper } from './history-keeper.ts';
import { Housekeeping } from './housekeeping.ts';
import { preflight } from './preflight.ts';
import { Stockroom } from './stockroom.ts';
import { Supervisor } from './supervisor.ts';

const REVIEW_EVERY = 500;

/** Runs the bus workers, and owns the history, the inventory, the alarm states, the notifications and HTTP. */
export class Hub {
  private readonly dispatch: Dispatch;
  private readonly desk: AlarmDesk;
  private readonly conditions: Conditions;
  private readonly stockroom: Stockroom;
  private readonly housekeeping: Housekeeping;
  private readonly possibleAlarms: Set<string>;
  private readonly supervisors: Supervisor[];
  private readonly reviewTimer: NodeJS.Timeout;

  /** Rejects, with nothing left running, if this copy must not run. */
  static async start(config: Config, log: Log): Promise<Hub> {
    const tanks = loadTanks(config);
    const releaseFolder = lockFolder(config.dataDir, 0);
    let history: HistoryKeeper | undefined;
    let hub: Hub | undefined;
    try {
      history = new HistoryKeeper(dataFolder.history(config.dataDir));
      await preflight(config, log);
      const server = await startHttpServer(
        config.http.listen,
        routesFor(config, () => hub?.status()),
        log,
      );
      hub = new Hub(config, log, { tanks, history, server, releaseFolder });
      return hub;
    } catch (error) {
      history?.close();
      releaseFolder();
      throw error;
    }
  }

  private constructor(
    private readonly config: Config,
    private readonly log: Log,
    private readonly parts: { tanks: Tank[]; history: HistoryKeeper; server: HttpServer; releaseFolder(): void },
  ) {
    this.dispatch = new Dispatch(config, parts.history, log);
    this.desk = new AlarmDesk(this.dispatch.journal, log);
    this.conditions = new Conditions(config.site, systemClock, (event) => this.desk.take([event]));
    this.stockroom = new Stockroom(config, parts.tanks, parts.history, this.conditions);
    this.housekeeping = new Housekeeping(config, parts.history, log);
    this.possibleAlarms = alarmIds(config);
    this.clearRemovedAlarms();
    this.supervisors = config.buses.map((bus) => this.supervise(bus));
    this.reviewTimer = setInterval(() => this.review(), REVIEW_EVERY);
  }

  get url(): string {
    return this.parts.server.url;
  }

  async stop(): Promise<void> {
    clearInterval(this.reviewTimer);
    await Promise.all([...this.supervisors.map((supervisor) => supervisor.stop()), this.parts.server.close()]);
    await Promise.all([this.dispatch.close(), this.stockroom.close(), this.housekeeping.close()]);
    this.parts.history.close();
    this.parts.releaseFolder();
  }

  status(): SiteStatus {
    return {
      buses: this.supervisors.map(({ bus, pid, restarts, status }) => ({ id: bus, pid, restarts, status })),
      stores: Object.fromEntries(this.storeStandings()),
      activeAlarms: this.desk.active,
      figures: this.stockroom.inventory.figuresAt(systemClock.wall()),
    };
  }

  private supervise(bus: BusConfig): Supervisor {
    const { site, redis, influx, journal, health, dataDir } = this.config;
    const assignment = {
      site,
      redis,
      influx,
      journal,
      health,
      bus,
      watches: watchList(this.config, bus),
      folder: dataFolder.bus(dataDir, bus.id),
    };
    const supervisor = new Supervisor(assignment, {
      store: (cargo) => this.store(bus.id, cargo),
      log: this.log,
    });
    supervisor.start();
    return supervisor;
  }

  private async store(bus: string, cargo: Cargo): Promise<void> {
    if (cargo.kind === 'events') {
      for (const entry of cargo.entries) await this.desk.takeFromWorker(bus, entry);
      // The events may have waited in the journal since before the configuration changed.
      this.clearRemovedAlarms();
      return;
    }
    this.stockroom.take(bus, cargo.entries);
    this.parts.history.write((writer) => writer.storeSamples(cargo.entries));
  }

  private clearRemovedAlarms(): void {
    for (const { alarm, priority } of this.desk.active.filter((event) => !this.possibleAlarms.has(event.alarm))) {
      this.conditions.announce(alarm, false, (say) => ({ priority, text: say.removed(alarm) }));
    }
  }

  private storeStandings(): [Store, Standing][] {
    const ofWorkers = (store: 'influx' | 'redis') => this.supervisors.map(({ status }) => status?.[store] ?? UNKNOWN);
    const own = [this.dispatch, this.stockroom, this.housekeeping];
    // The hub may have nothing to write to InfluxDB for a long time, so having written nothing yet says nothing.
    const ownInflux = own
      .map(({ influx }) => influx?.delivery.standing ?? UNKNOWN)
      .filter(({ state }) => state === 'failing');
    return [
      ['influx', worstOf([...ofWorkers('influx'), ...ownInflux])],
      ['redis', worstOf(ofWorkers('redis'))],
      ['history', this.parts.history.standing],
      ['journals', worstOf(own.map(({ journal }) => standingOf(journal.problem)))],
    ];
  }

  private review(): void {
    const { conditions } = this;
    this.dispatch.journal.save();
    this.stockroom.tick();
    for (const { bus, standing } of this.supervisors) {
      conditions.follow(BUILT_IN.worker(bus), standing, (say, cause) => ({
        priority: 'high',
        bus,
        text: say.worker(bus, cause),
      }));
    }
    for (const [store, standing] of this.storeStandings()) {
      conditions.follow(BUILT_IN.store(store), standing, (say, cause) => ({
        priority: 'medium',
        text: say.store(say.stores[store], cause),
      }));
    }
    for (const [id, { standing }] of this.dispatch.toRecipients) {
      conditions.follow(BUILT_IN.recipient(id), standing, (say, cause) => ({
        priority: 'high',
        text: say.recipient(id, cause),
      }));
    }
  }
}

import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { watchList } from '../../collector/alarms/watch-list.ts';
import type { Config } from '../../collector/config/schema.ts';
import type { BusConfig } from '../../collector/polling/settings.ts';
import { failing, SOUND, type Standing, UNKNOWN, worstOf } from '../../collector/records/standing.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { phrase } from '../../collector/words/phrase.ts';
import type { Assignment } from '../links/messages.ts';
import type { RemoteBuses } from '../remote/remote-buses.ts';
import type { BusHandle, PoolOptions } from '../supervision/bus-handle.ts';
import { IdleBus } from '../supervision/idle-bus.ts';
import { Supervisor } from '../supervision/supervisor.ts';

/** Keeps the running buses in step with the configuration. */
export class BusPool {
  handles: BusHandle[] = [];

  private remotes?: RemoteBuses;
  private hasHadRemotes?: boolean;
  private stores: Pick<Config, 'influx' | 'redis'> = {};

  constructor(private readonly options: PoolOptions) {}

  get journalStanding(): Standing {
    return this.remotes?.journalStanding ?? SOUND;
  }

  /** Stops the buses that `config` removes or changes. */
  async stopOutdated(config: Config): Promise<void> {
    const wanted = new Map(config.buses.map((bus) => [bus.id, assignmentFor(config, bus)]));
    const isSameRedis = isDeepStrictEqual(config.redis, this.stores.redis);
    const isKept = ({ bus, assignment }: BusHandle) =>
      isDeepStrictEqual(assignment, wanted.get(bus)) && (!assignment.bus.remote || isSameRedis);
    const outdated = this.handles.filter((handle) => !isKept(handle));
    await Promise.all(outdated.map((handle) => handle.stop()));
    this.handles = this.handles.filter((handle) => !outdated.includes(handle));
    if (isSameRedis) return;
    await this.remotes?.stop();
    this.remotes = undefined;
  }

  /** Starts the buses that are not running, and returns their ids. */
  async startMissing(config: Config): Promise<string[]> {
    const { redis, influx, buses, dataDir } = config;
    this.stores = { redis, influx };
    // A worker whose bus is no longer remote must still be told so. Only a start may wait for the disk to say that.
    this.hasHadRemotes ??= existsSync(dataFolder.owners(dataDir));
    this.hasHadRemotes ||= buses.some(({ remote }) => remote);
    if (redis && !redis.unusable && this.hasHadRemotes && !this.remotes) {
      // BullMQ is loaded only by a hub that needs it.
      const { RemoteBuses } = await import('../remote/remote-buses.ts');
      this.remotes = new RemoteBuses(redis, dataFolder.owners(dataDir), this.options);
    }
    const running = new Map(this.handles.map((handle) => [handle.bus, handle]));
    this.handles = buses.map((bus) => running.get(bus.id) ?? this.start(assignmentFor(config, bus)));
    this.remotes?.open(buses.flatMap(({ id, remote, unusable }) => (remote && unusable ? id : [])));
    return buses.map(({ id }) => id).filter((id) => !running.has(id));
  }

  /** A remote worker that cannot reach Redis cannot say so, so the hub's own connection stands for it. */
  standingOf(store: 'influx' | 'redis'): Standing {
    const unusable = this.stores[store]?.unusable;
    if (unusable) return failing(store === 'redis' ? phrase('scheduler_on_timers', unusable) : unusable);
    const local = this.handles.filter(({ assignment: { bus } }) => !bus.remote && !bus.unusable);
    const own = store === 'redis' ? (this.remotes?.standing ?? SOUND) : SOUND;
    return worstOf([...local.map(({ status }) => status?.[store] ?? UNKNOWN), own]);
  }

  /** Resolves with the number of records that the workers lost. */
  async stop(): Promise<number> {
    await Promise.all([...this.handles.map((handle) => handle.stop()), this.remotes?.stop()]);
    return this.handles.reduce((sum, { lostRecords = 0 }) => sum + lostRecords, 0);
  }

  private start(assignment: Assignment): BusHandle {
    const { remote, unusable } = assignment.bus;
    const withoutRedis = remote && this.stores.redis?.unusable;
    if (unusable) return new IdleBus(assignment, unusable);
    if (withoutRedis) return new IdleBus(assignment, phrase('worker_needs_redis', withoutRedis));
    if (remote && this.remotes) return this.remotes.offer(assignment);
    const { store, clockMark, log } = this.options;
    const supervisor = new Supervisor(assignment, {
      store: (batch) => store(assignment.bus.id, batch, 'local'),
      clockMark,
      log,
    });
    supervisor.start();
    return supervisor;
  }
}

/** A remote assignment crosses Redis, so it holds no credentials. Its host adds its own folder and Redis. */
function assignmentFor(config: Config, bus: BusConfig): Assignment {
  const { site, influx, journal, health, dataDir } = config;
  const redis = config.redis?.unusable ? undefined : config.redis;
  const own = bus.remote ? { folder: '' } : { redis, influx, folder: dataFolder.bus(dataDir, bus.id) };
  return { site, journal, health, bus, watches: watchList(config, bus), ...own };
}

import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { watchList } from '../../collector/alarms/watch-list.ts';
import type { BusConfig, Config } from '../../collector/config/schema.ts';
import type { Log } from '../../collector/log.ts';
import type { BusStatus } from '../../collector/polling/health.ts';
import { SOUND, type Standing, UNKNOWN, worstOf } from '../../collector/standing.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import type { Assignment, Cargo } from '../messages.ts';
import type { Gateway } from '../remote/gateway.ts';
import { Supervisor } from './supervisor.ts';

/** A `displaced` worker has lost its bus to another, and hands in what it still holds. */
export type Origin = 'local' | 'remote' | 'displaced';

/** The hub's view of one bus, wherever its worker runs. */
export interface BusHandle {
  readonly bus: string;
  readonly assignment: Assignment;
  readonly pid?: number;
  /** Of a remote worker. */
  readonly host?: string;
  readonly restarts: number;
  readonly status?: BusStatus;
  readonly standing: Standing;
  /** Whether a remote worker's clock agrees with the hub's. */
  readonly clockStanding?: Standing;
  stop(): Promise<void>;
}

export interface PoolOptions {
  /** Resolves once the cargo is on disk. */
  store(bus: string, cargo: Cargo, origin: Origin): Promise<void>;
  log: Log;
}

/** Keeps the running buses in step with the configuration. */
export class BusPool {
  handles: BusHandle[] = [];

  private gateway?: Gateway;

  constructor(private readonly options: PoolOptions) {}

  /** Stops the buses that `config` removes or changes. */
  async stopOutdated(config: Config): Promise<void> {
    const wanted = new Map(config.buses.map((bus) => [bus.id, assignmentFor(config, bus)]));
    const isSameRedis = isDeepStrictEqual(config.redis, this.gateway?.redis);
    const isKept = ({ bus, assignment }: BusHandle) =>
      isDeepStrictEqual(assignment, wanted.get(bus)) && (!assignment.bus.remote || isSameRedis);
    const outdated = this.handles.filter((handle) => !isKept(handle));
    await Promise.all(outdated.map((handle) => handle.stop()));
    this.handles = this.handles.filter((handle) => !outdated.includes(handle));
    if (isSameRedis) return;
    await this.gateway?.stop();
    this.gateway = undefined;
  }

  /** Starts the buses that are not running, and returns their ids. */
  async startMissing(config: Config): Promise<string[]> {
    const { redis, buses, dataDir } = config;
    // A worker whose bus is no longer remote must still be told so.
    const hasRemotes = buses.some(({ remote }) => remote) || existsSync(dataFolder.owners(dataDir));
    if (redis && hasRemotes && !this.gateway) {
      // BullMQ is loaded only by a hub that needs it.
      const { Gateway } = await import('../remote/gateway.ts');
      this.gateway = new Gateway(redis, dataFolder.owners(dataDir), this.options);
    }
    const running = new Map(this.handles.map((handle) => [handle.bus, handle]));
    this.handles = buses.map((bus) => running.get(bus.id) ?? this.start(assignmentFor(config, bus)));
    this.gateway?.open();
    return buses.map(({ id }) => id).filter((id) => !running.has(id));
  }

  /** A remote worker that cannot reach Redis cannot say so, so the hub's own connection stands for it. */
  standingOf(store: 'influx' | 'redis'): Standing {
    const local = this.handles.filter(({ assignment }) => !assignment.bus.remote);
    const own = store === 'redis' ? (this.gateway?.standing ?? SOUND) : SOUND;
    return worstOf([...local.map(({ status }) => status?.[store] ?? UNKNOWN), own]);
  }

  async stop(): Promise<void> {
    await Promise.all([...this.handles.map((handle) => handle.stop()), this.gateway?.stop()]);
  }

  private start(assignment: Assignment): BusHandle {
    if (assignment.bus.remote && this.gateway) return this.gateway.offer(assignment);
    const { store, log } = this.options;
    const supervisor = new Supervisor(assignment, { store: (cargo) => store(assignment.bus.id, cargo, 'local'), log });
    supervisor.start();
    return supervisor;
  }
}

/** A remote assignment crosses Redis, so it holds no credentials. Its host adds its own folder and Redis. */
function assignmentFor(config: Config, bus: BusConfig): Assignment {
  const { site, redis, influx, journal, health, dataDir } = config;
  const own = bus.remote ? { folder: '' } : { redis, influx, folder: dataFolder.bus(dataDir, bus.id) };
  return { site, journal, health, bus, watches: watchList(config, bus), ...own };
}

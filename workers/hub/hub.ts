import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../../collector/config/schema.ts';
import { loadTanks } from '../../collector/config/tank-tables.ts';
import type { Log } from '../../collector/platform/log.ts';
import type { Action, AlarmChange } from '../../collector/records/alarm-changes.ts';
import { failing, SOUND, type Standing } from '../../collector/records/standing.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { lockFolder } from '../../collector/storage/folder-lock.ts';
import type { Tank } from '../../collector/tanks/tank.ts';
import { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { requestListener } from '../../console/requests.ts';
import { type HttpServer, startHttpServer } from '../../console/server.ts';
import type { Site, SiteStatus } from '../../console/site-status.ts';
import { BusPool } from './bus-pool.ts';
import { HistoryClient } from './history-client.ts';
import { Pipeline, type PipelineOptions } from './pipeline.ts';
import { preflight, refuseUnreadableFiles } from './preflight.ts';

const REVIEW_EVERY = 500;

/** Runs the bus workers, and owns the history, the inventory, the alarm states, the notifications and HTTP. */
export class Hub implements Site {
  revision = randomUUID();

  /** Set while the pipeline is being replaced. */
  private handover?: Promise<void>;
  private reloading: Promise<unknown> = Promise.resolve();
  private reloadStanding: Standing = SOUND;
  private isStopping = false;
  private readonly pool: BusPool;
  private readonly alarmListeners = new Set<(changes: AlarmChange[]) => void>();
  private readonly reviewTimer: NodeJS.Timeout;

  /** Rejects, with nothing left running, if this copy must not run. */
  static async start(config: Config, log: Log): Promise<Hub> {
    const tanks = loadTanks(config);
    const releaseFolder = lockFolder(config.dataDir, 0);
    let history: HistoryClient | undefined;
    let hub: Hub | undefined;
    try {
      history = new HistoryClient(dataFolder.history(config.dataDir), log);
      await history.refuseNewerFormat();
      await preflight(config, log);
      const listener = requestListener(config, () => hub, log);
      const server = await startHttpServer(config.http.listen, listener, log, config.http.tls);
      const changed = (changes: AlarmChange[]) => hub?.announce(changes);
      const options = { history, clockMonitor: new ClockMonitor(systemClock), log, changed };
      hub = new Hub(await Pipeline.open(config, tanks, options), options, log, { history, server, releaseFolder });
    } catch (error) {
      await history?.close();
      releaseFolder();
      throw error;
    }
    await hub.pool.startMissing(config);
    hub.review();
    return hub;
  }

  private constructor(
    private pipeline: Pipeline,
    private readonly pipelineOptions: PipelineOptions,
    private readonly log: Log,
    private readonly parts: { history: HistoryClient; server: HttpServer; releaseFolder(): void },
  ) {
    this.pool = new BusPool({
      store: (...batch) => this.inPipeline((pipeline) => pipeline.store(...batch)),
      clockMark: () => pipelineOptions.clockMonitor.mark,
      log,
    });
    this.reviewTimer = setInterval(() => this.review(), REVIEW_EVERY);
  }

  get url(): string {
    return this.parts.server.url;
  }

  get config(): Config {
    return this.pipeline.config;
  }

  get tanks(): Tank[] {
    return this.pipeline.tanks;
  }

  status(): SiteStatus {
    return {
      buses: this.pool.handles.map(({ bus, pid, host, restarts, status, standing }) => ({
        id: bus,
        pid,
        host,
        restarts,
        status,
        standing,
      })),
      ...this.pipeline.status(),
    };
  }

  temperatureProfile(tank: Tank) {
    return this.pipeline.temperatureProfile(tank);
  }

  act(action: Action): Promise<AlarmChange[]> {
    return this.inPipeline((pipeline) => pipeline.act(action));
  }

  onAlarmChanges(listener: (changes: AlarmChange[]) => void): () => void {
    this.alarmListeners.add(listener);
    return () => this.alarmListeners.delete(listener);
  }

  /** Puts what `load` gives in force. If it throws, or cannot be used, nothing changes and an alarm says so. */
  reload(load: () => Config): Promise<unknown> {
    this.reloading = this.reloading.then(async () => {
      const next = this.isStopping ? undefined : this.vetted(load);
      if (next) await this.adopt(next.config, next.tanks);
    });
    return this.reloading;
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    await this.reloading;
    clearInterval(this.reviewTimer);
    await Promise.all([this.pool.stop(), this.parts.server.close()]);
    await this.pipeline.close();
    await this.parts.history.close();
    this.parts.releaseFolder();
  }

  private announce(changes: AlarmChange[]): void {
    for (const listener of this.alarmListeners) listener(changes);
  }

  private review(): void {
    if (!this.handover)
      this.pipeline.review(this.pool, { reload: this.reloadStanding, fallback: SOUND, console: SOUND });
  }

  private async inPipeline<Result>(work: (pipeline: Pipeline) => Promise<Result>): Promise<Result> {
    while (this.handover) await this.handover;
    return work(this.pipeline);
  }

  private vetted(load: () => Config): { config: Config; tanks: Tank[] } | undefined {
    const fixedPart = ({ dataDir, http }: Config) => [dataDir, http.listen, Boolean(http.tls)];
    try {
      const config = load();
      const tanks = loadTanks(config);
      if (!isDeepStrictEqual(fixedPart(config), fixedPart(this.config)))
        throw new Error('a change of dataDir or http.listen, or switching http.tls on or off, needs a restart');
      if (this.pipeline.isUnsaved) throw new Error('records are waiting in memory for the disk, and would be lost');
      refuseUnreadableFiles(config);
      if (config.http.tls) this.parts.server.useCertificate(config.http.tls);
      this.reloadStanding = SOUND;
      return { config, tanks };
    } catch (error) {
      const problems = messageOf(error).split('\n');
      for (const problem of problems) this.log.error(`not reloaded: ${problem}`);
      // The details quote the file, so they stay in the log and out of messages and replies.
      this.reloadStanding = failing(`the log lists its problems (${problems.length})`);
      return undefined;
    }
  }

  private async adopt(config: Config, tanks: Tank[]): Promise<void> {
    await this.pool.stopOutdated(config);
    const previous = this.pipeline;
    // A pipeline starts its delays afresh, so one that would be the same is kept.
    if (!isDeepStrictEqual([config, tanks], [previous.config, previous.tanks])) {
      this.handover = previous.close().then(async () => {
        this.pipeline = await Pipeline.open(config, tanks, this.pipelineOptions, previous);
        this.revision = randomUUID();
        this.handover = undefined;
      });
      await this.handover;
    }
    const started = await this.pool.startMissing(config);
    this.review();
    this.log.info(`reloaded; buses started: ${started.join(', ') || 'none'}`);
  }
}

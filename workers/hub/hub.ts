import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../../collector/config/schema.ts';
import type { SiteSetup } from '../../collector/config/site-setup.ts';
import type { StartingSite } from '../../collector/config/starting-site.ts';
import { openItems } from '../../collector/forms/open-items.ts';
import { oneAtATime } from '../../collector/platform/one-at-a-time.ts';
import { Publishers } from '../../collector/publish/publishers.ts';
import type { Action, AlarmChange } from '../../collector/records/alarm-changes.ts';
import { ReportMailer } from '../../collector/reports/mail/mailer.ts';
import { dataFolder, forgetRun } from '../../collector/storage/data-folder.ts';
import type { Job } from '../../collector/storage/history/store.ts';
import { holdFolder } from '../../collector/storage/hold-folder.ts';
import { StateFile } from '../../collector/storage/state-file.ts';
import type { Tank } from '../../collector/tanks/tank.ts';
import { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock, waitAtMost } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { buildInOwnProcess } from '../../console/api/report-builder.ts';
import { requestListener } from '../../console/requests.ts';
import type { Site, SiteStatus } from '../../console/site-status.ts';
import { serveRequests } from '../links/control.ts';
import { BackgroundTasks } from './background-tasks.ts';
import { BusPool } from './bus-pool.ts';
import { ConsoleHost } from './console-host.ts';
import { GapFigures } from './gap-figures.ts';
import { HistoryClient } from './history-client.ts';
import { Pipeline, type PipelineOptions } from './pipeline.ts';
import { preflight } from './preflight.ts';
import { type ReloadOutcome, SiteReloader, type SiteReloaderOptions } from './site-reloader.ts';

const REVIEW_EVERY = 500;
/** A hub whose reviews keep failing raises no alarm of its own, and must not pass for one that does. */
const MOST_FAILED_REVIEWS = 10;
const DISK_PATIENCE = 2000;
const BROKER_PATIENCE = 2000;
const CONSOLE_RETRY = 3000;

export interface HubOptions extends SiteReloaderOptions {
  /** The console, which could not be served at the start, now is. */
  consoleOpened(url: string): void;
  /** The hub can no longer watch, and should be stopped and started anew. */
  failed(error: unknown): void;
  askToStop(reason: string): void;
}

interface Parts {
  site: SiteReloader;
  history: HistoryClient;
  gaps: GapFigures;
  console: ConsoleHost;
  publishers: Publishers;
  releaseFolder(): void;
}

/** Runs the bus workers, and owns the history, the inventory, the alarm states, the notifications and HTTP. */
export class Hub implements Site {
  private configuration = randomUUID();

  /** Set while the pipeline is being replaced. */
  private handover?: Promise<void>;
  private isStopping = false;
  private failedReviews = 0;
  private reviewTimer?: NodeJS.Timeout;
  private stopTakingCommands?: () => Promise<void>;
  private readonly inTurn = oneAtATime();
  private readonly pool: BusPool;
  private readonly mailer: ReportMailer<Config>;
  private readonly tasks: BackgroundTasks;
  private readonly alarmListeners = new Set<(changes: AlarmChange[]) => void>();

  /** Rejects, with nothing left running, if this copy must not run. */
  static async start(starting: StartingSite, options: HubOptions): Promise<Hub> {
    const { log } = options;
    const site = new SiteReloader(starting, options);
    const { config, tanks } = site.setup;
    const releaseFolder = await holdFolder(config.dataDir, 0);
    let history: HistoryClient | undefined;
    let gaps: GapFigures | undefined;
    let host: ConsoleHost | undefined;
    let hub: Hub | undefined;
    try {
      history = new HistoryClient(dataFolder.history(config.dataDir), log);
      gaps = new GapFigures(config.dataDir, {
        site: () => hub?.pipeline ?? site.setup,
        history,
        clock: systemClock,
        log,
      });
      history.afterStore = gaps.noteStored;
      await history.refuseNewerFormat();
      await preflight(config, starting.isFirstStart, log);
      const listener = requestListener(config, () => hub, log);
      host = new ConsoleHost(listener, log);
      await host.open(site.setup).catch((error) => (starting.isFirstStart ? Promise.reject(error) : undefined));
      const changed = (changes: AlarmChange[]) => hub?.announce(changes);
      const publishers = new Publishers(systemClock, log);
      const shared = { history, clockMonitor: new ClockMonitor(systemClock), publishers, log, changed };
      const parts = { site, history, gaps, console: host, publishers, releaseFolder };
      hub = new Hub(await Pipeline.open(config, tanks, shared), shared, options, parts);
      await hub.run();
      return hub;
    } catch (error) {
      await Promise.allSettled(
        hub ? [hub.stop()] : [host?.close(), gaps?.close(), history && waitAtMost(DISK_PATIENCE, history.close())],
      );
      if (starting.isFirstStart) forgetRun(config.dataDir);
      if (!hub) releaseFolder();
      throw error;
    }
  }

  private constructor(
    private pipeline: Pipeline,
    private readonly pipelineOptions: PipelineOptions,
    private readonly options: HubOptions,
    private readonly parts: Parts,
  ) {
    this.tasks = new BackgroundTasks(options.log);
    this.mailer = new ReportMailer({
      site: () => this.config,
      build: buildInOwnProcess,
      history: () => parts.history.standing,
      isClockDoubted: () => pipelineOptions.clockMonitor.doubt !== undefined,
      saved: new StateFile(dataFolder.mailedReports(this.config.dataDir)),
      clock: systemClock,
    });
    this.pool = new BusPool({
      store: (...batch) => this.inPipeline((pipeline) => pipeline.store(...batch)),
      clockMark: () => pipelineOptions.clockMonitor.mark,
      log: options.log,
    });
  }

  /** Undefined while the console cannot be served. */
  get url(): string | undefined {
    return this.parts.console.url;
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

  get revision(): string {
    return `${this.configuration}/${this.ledger.revision}`;
  }

  get ledger() {
    return this.pipeline.ledger;
  }

  rereadLedger(): Promise<void> {
    return this.pipeline.rereadLedger();
  }

  productOf(tank: Tank) {
    return this.pipeline.productOf(tank);
  }

  operations() {
    return this.pipeline.operations();
  }

  openItems() {
    return openItems(this.pipeline.status(), this.operations(), this.ledger);
  }

  readings() {
    return this.pipeline.readings();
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

  /** Puts the site file in force. If that cannot be used it rejects, nothing changes, and an alarm says so. */
  reload(): Promise<ReloadOutcome> {
    return this.parts.site.reload((setup) => this.adopt(setup, true));
  }

  /** Resolves with the number of records that no disk took, and that are lost. */
  stop(): Promise<number> {
    this.isStopping = true;
    this.tasks.stop();
    return this.inTurn(async () => {
      clearInterval(this.reviewTimer);
      const mailSent = this.mailer.close();
      const commandsEnded = this.stopTakingCommands?.();
      const [inWorkers] = await Promise.all([this.pool.stop(), this.parts.console.close()]);
      const inHub = this.handover ? 0 : await this.pipeline.close();
      await waitAtMost(BROKER_PATIENCE, this.parts.publishers.close());
      // On a stalled disk, the end of the process releases the folder.
      if (
        await waitAtMost(
          DISK_PATIENCE,
          Promise.all([this.parts.history.close(), this.parts.gaps.close(), commandsEnded, mailSent]),
        )
      )
        this.parts.releaseFolder();
      return inWorkers + inHub;
    });
  }

  private async run(): Promise<void> {
    const { site } = this.parts;
    this.publish();
    await this.pool.startMissing(this.config);
    this.review();
    this.reviewTimer = setInterval(() => this.review(), REVIEW_EVERY);
    const firstRounds = [
      this.tasks.repeat('saving the site file', () => site.save()),
      this.tasks.repeat('taking commands', () => this.takeCommands()),
    ];
    await waitAtMost(DISK_PATIENCE, Promise.all(firstRounds));
    void this.tasks.repeat('taking up files', () => site.takeUpReturnedFiles((setup) => this.adopt(setup, false)));
    void this.tasks.repeat('figures for gaps', () => this.parts.gaps.work());
    void this.tasks.repeat('mailing reports', () => this.mailer.work());
    void this.tasks.repeat('the console', () => this.openConsole(), CONSOLE_RETRY);
  }

  private async takeCommands(): Promise<void> {
    this.stopTakingCommands ??= await serveRequests(dataFolder.hubControl(this.config.dataDir), {
      siteFile: async () => resolve(this.parts.site.file),
      reload: () => this.reload(),
      // The answer is the end of this process.
      stop: () => new Promise(() => this.options.askToStop('the stop command')),
      store: (job: Job) => this.parts.history.store(job).then(() => true),
      settle: () => this.parts.history.settle().then(() => true),
      operations: async () => {
        // The command may follow an entry at once.
        await waitAtMost(DISK_PATIENCE, this.rereadLedger());
        return this.operations();
      },
      openItems: () => waitAtMost(DISK_PATIENCE, this.rereadLedger()).then(() => this.openItems()),
    });
  }

  private async openConsole(): Promise<void> {
    if (this.url) return;
    await this.inTurn(() => this.parts.console.open(this.parts.site.setup));
    if (this.url) this.options.consoleOpened(this.url);
  }

  private publish(): void {
    this.parts.publishers.follow(this.config, this.pipeline.watchedSite);
  }

  private announce(changes: AlarmChange[]): void {
    for (const listener of this.alarmListeners) {
      try {
        listener(changes);
      } catch (error) {
        this.options.log.error(`a listener to the alarms failed: ${messageOf(error)}`);
      }
    }
  }

  private review(): void {
    if (this.handover) return;
    try {
      this.pipeline.review(this.pool, {
        ...this.parts.site.standings,
        console: this.parts.console.standing,
        reports: this.mailer.standings,
      });
      this.parts.publishers.beat();
      this.failedReviews = 0;
    } catch (error) {
      this.failedReviews += 1;
      if (this.failedReviews === 1) this.options.log.error(`the review of the alarms failed: ${messageOf(error)}`);
      if (this.failedReviews === MOST_FAILED_REVIEWS) this.options.failed(error);
    }
  }

  private async inPipeline<Result>(work: (pipeline: Pipeline) => Promise<Result>): Promise<Result> {
    while (this.handover) await this.handover;
    return work(this.pipeline);
  }

  private adopt(setup: SiteSetup, isReload: boolean): Promise<string[]> {
    return this.inTurn(async () => {
      const { config, tanks } = setup;
      // A pipeline starts its delays afresh, so one that would be the same is kept.
      const isChanged = !isDeepStrictEqual([config, tanks], [this.config, this.tanks]);
      this.refuseUnsafeChange(config, isChanged || isReload);
      this.parts.console.renewCertificate(setup);
      try {
        await this.pool.stopOutdated(config);
        if (isChanged) await this.replacePipeline(setup);
        return await this.pool.startMissing(config);
      } catch (error) {
        // Half of it is done, and only a new start can be sure of the rest.
        this.options.failed(error);
        throw error;
      }
    });
  }

  private refuseUnsafeChange(config: Config, mayLoseRecords: boolean): void {
    const fixedPart = ({ dataDir, http }: Config) => [dataDir, this.url && [http.listen, Boolean(http.tls)]];
    if (this.isStopping) throw new Error('the collector is stopping');
    if (!isDeepStrictEqual(fixedPart(config), fixedPart(this.config)))
      throw new Error('a change of dataDir or http.listen, or switching http.tls on or off, needs a restart');
    if (mayLoseRecords && this.pipeline.isUnsaved)
      throw new Error('records are waiting in memory for the disk, and would be lost');
  }

  private replacePipeline({ config, tanks }: SiteSetup): Promise<void> {
    const previous = this.pipeline;
    this.handover = previous.close().then(async (lost) => {
      if (lost > 0) this.options.log.error(`records that no disk took, and that are lost: ${lost}`);
      this.pipeline = await Pipeline.open(config, tanks, this.pipelineOptions, previous);
      this.publish();
      this.configuration = randomUUID();
      this.handover = undefined;
    });
    return this.handover;
  }
}

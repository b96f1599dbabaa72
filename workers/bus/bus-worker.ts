import { BUILT_IN } from '../../collector/alarms/built-in.ts';
import { Conditions } from '../../collector/alarms/conditions.ts';
import { BackgroundJobs } from '../../collector/commissioning/background-jobs.ts';
import { Commissioner } from '../../collector/commissioning/commissioner.ts';
import { Recorder } from '../../collector/commissioning/recorder.ts';
import { FaultLog, type Log } from '../../collector/platform/log.ts';
import { Bus } from '../../collector/polling/bus.ts';
import { BusAlarms } from '../../collector/polling/bus-alarms.ts';
import {
  type BusStatus,
  healthSamples,
  type LineHealth,
  lineHealth,
  loadBetween,
} from '../../collector/polling/health.ts';
import type { AlarmEvent } from '../../collector/records/alarm-changes.ts';
import { SOUND, worstOf } from '../../collector/records/standing.ts';
import { FreeSpace } from '../../collector/storage/disk.ts';
import { REVIEW_EVERY } from '../../collector/tanks/patience.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock, waitAtMost } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { serveCommands } from '../links/control.ts';
import { type Assignment, STATUS_EVERY } from '../links/messages.ts';
import { FailoverScheduler } from '../scheduling/failover-scheduler.ts';
import type { Job, Scheduler } from '../scheduling/scheduler.ts';
import { TimerScheduler } from '../scheduling/timer-scheduler.ts';
import type { HubLink } from './hub-link.ts';
import { Outbox } from './outbox.ts';

/** Longer than any single wait that the configuration allows. */
const STALLED_AFTER = 90_000;
/** How long the first poll waits for what the last run left. What comes later is taken in then. */
const DISK_PATIENCE = 1000;

/** Polls one bus, and hands what it reads and the alarms that follow to the outbox. */
export class BusWorker {
  private readonly outbox: Outbox;
  private readonly conditions: Conditions;
  private readonly alarms: BusAlarms;
  private readonly bus: Bus;
  private readonly recorder: Recorder;
  private readonly backgroundJobs: BackgroundJobs;
  /** The hub watches its own disk. */
  private readonly freeSpace?: FreeSpace;
  private readonly timers: NodeJS.Timeout[] = [];
  private scheduler?: Scheduler;
  private stopServing?: () => void;
  private events: AlarmEvent[] = [];
  private reported: LineHealth;
  private stored: LineHealth;
  private progressAt = clock.now();
  private isStopping = false;

  constructor(
    private readonly assignment: Assignment,
    private readonly hub: HubLink,
    private readonly log: Log,
    clockMonitor: ClockMonitor,
  ) {
    this.outbox = new Outbox(assignment, (batch) => hub.store(batch), clock, clockMonitor);
    if (assignment.bus.remote) this.freeSpace = new FreeSpace(assignment.folder, assignment.health.minFreeDisk);
    this.conditions = new Conditions(assignment.site, clock, (event) => this.events.push(event));
    this.alarms = new BusAlarms(assignment.watches, this.conditions, clock);
    this.bus = new Bus(assignment.bus, { clock, log, inputs: assignment.watches, folder: assignment.folder });
    this.recorder = new Recorder(assignment.bus.id, clock, (samples) => this.outbox.keep(samples));
    this.backgroundJobs = new BackgroundJobs(this.bus, this.recorder, { clock, clockMonitor, log });
    this.outbox.coverage = () => this.backgroundJobs.coverage;
    this.bus.onReadings((readings) => {
      this.alarms.observe(readings);
      this.sendEvents();
      this.outbox.addSamples(readings);
    });
    this.reported = lineHealth(this.bus, clock);
    this.stored = this.reported;
  }

  async start(): Promise<void> {
    const resumed = this.outbox.savedCoverage().then((coverage) => this.backgroundJobs.resume(coverage));
    await waitAtMost(DISK_PATIENCE, Promise.all([resumed, this.bus.opened]));
    if (this.isStopping) return;
    const jobs = this.bus.pollers.map((poller): Job => {
      const run = async () => {
        await poller.turn();
        this.progressAt = clock.now();
      };
      return { id: poller.config.id, every: poller.config.every, run };
    });
    this.scheduler = await this.createScheduler(jobs);
    this.scheduler.start();
    this.timers.push(
      setInterval(() => this.review(), REVIEW_EVERY),
      setInterval(() => this.report(), STATUS_EVERY),
      setInterval(() => this.storeHealth(), this.assignment.health.every),
    );
    try {
      this.stopServing = await serveCommands(this.assignment.folder, new Commissioner(this.bus, this.recorder, clock));
    } catch (error) {
      // A full disk must not stop the polling.
      this.log.warn(`commands cannot reach this bus while it runs: ${messageOf(error)}`);
    }
  }

  restate(): void {
    this.conditions.restate();
    this.sendEvents();
  }

  /** Resolves with the number of records that no disk took, and that are lost. */
  async stop(): Promise<number> {
    this.isStopping = true;
    for (const timer of this.timers) clearInterval(timer);
    this.storeHealth();
    this.stopServing?.();
    const [lost] = await Promise.all([this.bus.close().then(() => this.outbox.close()), this.scheduler?.stop()]);
    return lost;
  }

  private async createScheduler(jobs: Job[]): Promise<Scheduler> {
    const { redis, site, bus } = this.assignment;
    if (!redis) return new TimerScheduler(jobs, clock);
    // BullMQ is a quarter of a worker's memory, so a site without Redis never loads it.
    const { QueueScheduler } = await import('../scheduling/queue-scheduler.ts');
    return new FailoverScheduler(jobs, {
      newPrimary: (queued, handover) => new QueueScheduler(queued, { redis, site: site.id, bus: bus.id, ...handover }),
      faults: new FaultLog(this.log, clock),
      clock,
    });
  }

  private review(): void {
    const { id: bus } = this.assignment.bus;
    this.alarms.review(this.bus);
    this.backgroundJobs.tick();
    const disk = this.freeSpace?.check() ?? SOUND;
    this.conditions.follow(BUILT_IN.journal(bus), worstOf([this.outbox.standing, disk]), (cause) => {
      return { priority: 'high', bus, what: phrase('journal_trouble', bus, cause) };
    });
    this.sendEvents();
  }

  private sendEvents(): void {
    if (this.events.length === 0) return;
    this.outbox.addEvents(this.events);
    this.events = [];
  }

  /** A worker whose polls have stopped falls silent, as a hung one would, and the hub replaces it. */
  private report(): void {
    const { outbox, scheduler } = this;
    const line = lineHealth(this.bus, clock);
    if (line.busyMs > this.reported.busyMs) this.progressAt = line.at;
    const shortestPeriod = Math.min(...this.assignment.bus.devices.map(({ every }) => every));
    if (line.at - this.progressAt > shortestPeriod + STALLED_AFTER) return;
    const status: BusStatus = {
      line,
      load: loadBetween(this.reported, line),
      backlog: outbox.backlog,
      droppedRecords: outbox.droppedRecords,
      refusedLines: outbox.influx?.refusedLines ?? 0,
      memoryBytes: process.memoryUsage.rss(),
      influx: outbox.influx?.delivery.standing ?? SOUND,
      redis: scheduler instanceof FailoverScheduler ? scheduler.standing : SOUND,
    };
    this.reported = line;
    this.hub.tell({ type: 'status', status });
  }

  private storeHealth(): void {
    const { outbox } = this;
    const line = lineHealth(this.bus, clock);
    const levels = {
      backlog: Math.max(...Object.values(outbox.backlog)),
      dropped_records: outbox.droppedRecords,
      refused_lines: outbox.influx?.refusedLines ?? 0,
    };
    outbox.addSamples(healthSamples({ time: clock.wall(), bus: this.assignment.bus.id }, this.stored, line, levels));
    this.stored = line;
  }
}

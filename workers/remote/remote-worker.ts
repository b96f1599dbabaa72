import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RedisConfig } from '../../collector/config/schema.ts';
import type { Log } from '../../collector/platform/log.ts';
import { UNKNOWN } from '../../collector/records/standing.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { lockFolder } from '../../collector/storage/folder-lock.ts';
import { holdFolder } from '../../collector/storage/hold-folder.ts';
import { refuseNewerJournals } from '../../collector/storage/journal/files.ts';
import { openStateFile, type StateFile } from '../../collector/storage/state-file.ts';
import { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock, waitAtMost } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { Outbox } from '../bus/outbox.ts';
import { type Assignment, type Batch, REMOTE_WORKER_FOLDER, STATUS_EVERY } from '../links/messages.ts';
import { Supervisor } from '../supervision/supervisor.ts';
import { identityOf } from './identity.ts';
import { type Answer, PROTOCOL, packBatch } from './protocol.ts';
import { Uplink } from './uplink.ts';

/** How long a starting worker waits to hear whether the bus is still its own, before it goes by what it was last told. */
const FIRST_WORD_WITHIN = 3000;
const LOCK_PATIENCE = 5000;

export interface RemoteWorkerOptions {
  bus: string;
  dataDir: string;
  redis: RedisConfig;
  takeOver: boolean;
  log: Log;
}

/** Runs one bus away from the hub: supervises its worker as the hub would, and carries its journals over BullMQ. */
export class RemoteWorker {
  /** What its workers said, as they stopped, that no disk took. */
  lostRecords = 0;

  private readonly folder: string;
  private readonly savedState: StateFile;
  private readonly identity: string;
  /** Outlives the worker's restarts, and so knows of the steps that a new one has not seen. */
  private readonly clockMonitor = new ClockMonitor(clock);
  private readonly releaseFolder: () => void;
  private readonly uplink: Uplink;
  /** What has been logged since the hub last answered. */
  private readonly troubles = new Set<string>();
  private supervisor?: Supervisor;
  private takeOver: boolean;
  private isBarred = false;

  /** Throws if another worker has this bus's folder. */
  constructor(private readonly options: RemoteWorkerOptions) {
    this.folder = dataFolder.bus(options.dataDir, options.bus);
    this.releaseFolder = lockFolder(join(this.folder, REMOTE_WORKER_FOLDER), 0);
    this.identity = identityOf(this.folder);
    refuseNewerJournals(this.folder);
    this.savedState = openStateFile(join(this.folder, REMOTE_WORKER_FOLDER, 'notes.json'));
    this.uplink = new Uplink(options.redis, options.bus);
    this.takeOver = options.takeOver;
  }

  /** Resolves after `signal`. Rejects if the hub says that the bus is not this worker's. */
  async run(signal: AbortSignal): Promise<void> {
    const startedAt = clock.now();
    try {
      await Promise.all([this.savedState.opened, this.uplink.firstAttempt]);
      // A folder that is moved to another machine keeps its owner.
      if (!this.savedState.get('owner')) await this.note(this.savedState.presume('owner', this.identity));
      while (!signal.aborted) {
        if (this.uplink.session) void this.report();
        else await this.follow(await this.claim(), signal);
        const remembered = this.savedState.get<Assignment>('assignment');
        if (remembered && !this.supervisor && !this.isBarred && clock.now() - startedAt >= FIRST_WORD_WITHIN)
          await this.poll(remembered);
        await sleep(this.uplink.session ? STATUS_EVERY : STATUS_EVERY / 4);
      }
    } finally {
      await this.poll(undefined);
      await this.uplink.close();
      this.releaseFolder();
    }
  }

  private claim(): Promise<Answer> {
    const owner = this.savedState.get<string>('owner') ?? this.identity;
    return this.uplink.ask({ type: 'claim', protocol: PROTOCOL, owner, host: hostname(), takeOver: this.takeOver });
  }

  private async report(): Promise<void> {
    const { status, standing = UNKNOWN, restarts = 0 } = this.supervisor ?? {};
    await this.uplink.ask({ type: 'report', status, standing, restarts, time: clock.wall() });
  }

  private async follow(answer: Answer, signal: AbortSignal): Promise<void> {
    if (answer.type === 'granted') {
      this.takeOver = false;
      this.isBarred = false;
      if (this.troubles.size > 0) this.options.log.info('in touch with the hub');
      this.troubles.clear();
      await Promise.all([this.remember(answer.assignment), this.poll(answer.assignment)]);
      // This may be a new hub, or one that is back from a backup.
      this.supervisor?.restate();
      // Notes that cannot be read may hold the name under which the bus is this worker's.
    } else if (answer.type === 'refused' && this.savedState.isRead) {
      await this.poll(undefined);
      await this.handInLeftovers(signal);
      throw new Error(answer.cause);
    } else if ('cause' in answer) {
      this.warnOnce(answer.cause);
      this.isBarred ||= answer.type === 'busy' || answer.type === 'refused';
      if (this.isBarred) await this.poll(undefined);
    }
  }

  private warnOnce(trouble: string): void {
    if (!this.troubles.has(trouble)) this.options.log.warn(trouble);
    this.troubles.add(trouble);
  }

  private remember(assignment: Assignment | undefined): Promise<void> {
    return this.note(this.savedState.set('assignment', assignment));
  }

  /** A disk in trouble must not stop the polling, nor hold up the reports. */
  private async note(saving: Promise<void>): Promise<void> {
    await waitAtMost(
      STATUS_EVERY,
      saving.catch((error) => this.warnOnce(messageOf(error))),
    );
  }

  /** Brings the worker in step with an assignment, restarting it only if that has changed. */
  private async poll(given: Assignment | undefined): Promise<void> {
    const { redis, log } = this.options;
    const assignment = given && { ...given, redis, folder: this.folder };
    if (JSON.stringify(assignment) === JSON.stringify(this.supervisor?.assignment)) return;
    await this.supervisor?.stop();
    this.lostRecords += this.supervisor?.lostRecords ?? 0;
    const store = (batch: Batch) => this.send('store', batch);
    this.supervisor = assignment && new Supervisor(assignment, { store, clockMark: () => this.clockMonitor.mark, log });
    this.supervisor?.start();
    if (assignment) log.info(`polling bus ${assignment.bus.id}; its journals are in ${this.folder}`);
  }

  private async send(type: 'store' | 'leftovers', batch: Batch): Promise<void> {
    const answer = await this.uplink.ask({ type, cargo: packBatch(batch) });
    if (answer.type !== 'done') throw new Error('cause' in answer ? answer.cause : 'the hub is out of reach');
  }

  private async handInLeftovers(signal: AbortSignal): Promise<void> {
    const journal = { maxSize: Number.MAX_SAFE_INTEGER };
    await this.remember(undefined);
    const release = await holdFolder(this.folder, LOCK_PATIENCE, (error) => this.warnOnce(messageOf(error)));
    // The watch has another worker's readings now.
    const store = async (batch: Batch) => (batch.kind === 'live' ? undefined : this.send('leftovers', batch));
    const outbox = new Outbox({ folder: this.folder, journal }, store, clock, this.clockMonitor);
    while (!outbox.isEmpty && !signal.aborted) await sleep(100);
    this.lostRecords += await outbox.close();
    release();
  }
}

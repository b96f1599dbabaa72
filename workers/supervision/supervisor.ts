import { type ChildProcess, fork } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Log } from '../../collector/platform/log.ts';
import { builtFile } from '../../collector/platform/manifest.ts';
import type { BusStatus } from '../../collector/polling/health.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../collector/records/standing.ts';
import type { ClockMark } from '../../collector/time/clock-monitor.ts';
import { systemClock, waitAtMost } from '../../collector/time/system-clock.ts';
import { causeOf, messageOf } from '../../collector/words/errors.ts';
import { inEnglish, type Phrase, phrase } from '../../collector/words/phrase.ts';
import { type Assignment, type Batch, STATUS_EVERY, type ToHub, type ToWorker } from '../links/messages.ts';
import { guardAgainstOrphaning } from './orphan-guard.ts';

const WORKER = builtFile('workers/bus/main.js');
/** A worker makes much short-lived garbage and keeps little. Left alone, V8 and glibc let it grow by half again. */
const NODE_FLAGS = ['--max-semi-space-size=2', '--heap-growing-percent=20', '--disable-warning=ExperimentalWarning'];
const ENVIRONMENT = { MALLOC_ARENA_MAX: '1', ...process.env, TANKWATCH_BOOT: systemClock.setting().boot };
/** Counted in the hub's own ticks, so a hub that was itself suspended does not blame its workers. */
const HUNG_AFTER_TICKS = 8;
const STARTING_TICKS = 30;
/** Until then its alarm stays, so that a worker that keeps crashing is one alarm. */
const SETTLED_AFTER_REPORTS = 3;
const FIRST_RESTART = 100;
const LONGEST_RESTART = 5000;
const STOP_TIMEOUT = 6500;
/** A process that waits for a stalled disk may not end even when it is killed. */
const KILL_TIMEOUT = 1000;

export interface SupervisorOptions {
  /** Resolves once the batch is on disk. */
  store(batch: Batch): Promise<void>;
  clockMark?(): ClockMark;
  log: Log;
}

/** Keeps one bus's worker process running. */
export class Supervisor {
  /** The latest report of the running worker. */
  status?: BusStatus;
  standing: Standing = UNKNOWN;
  restarts = 0;
  /** What its workers said, as they stopped, that no disk took. */
  lostRecords = 0;

  private child?: ChildProcess;
  private isAssigned = false;
  private reports = 0;
  private silentTicks = 0;
  private restartAfter = FIRST_RESTART;
  private restartTimer?: NodeJS.Timeout;
  private watchdog?: NodeJS.Timeout;
  private stopping = false;

  constructor(
    readonly assignment: Assignment,
    private readonly options: SupervisorOptions,
  ) {}

  get bus(): string {
    return this.assignment.bus.id;
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  start(): void {
    this.watchdog = setInterval(() => this.killIfHung(), STATUS_EVERY);
    this.spawn();
  }

  /** Has the worker report every condition again. */
  restate(): void {
    if (this.child && this.isAssigned) send(this.child, { type: 'restate' });
  }

  async stop(): Promise<void> {
    this.stopping = true;
    clearInterval(this.watchdog);
    clearTimeout(this.restartTimer);
    const { child } = this;
    if (!child) return;
    // Unlike its exit, this comes after its last message and its last line.
    const exited = new Promise((resolve) => child.once('close', () => resolve(true)));
    // One that is still loading would miss the message, and has nothing to flush.
    if (this.isAssigned) send(child, { type: 'stop' });
    else child.kill('SIGKILL');
    if (await waitAtMost(STOP_TIMEOUT, exited)) return;
    this.options.log.warn(`the worker of bus ${this.bus} did not stop, and is killed; what no disk has taken is lost`);
    child.kill('SIGKILL');
    await waitAtMost(KILL_TIMEOUT, exited);
  }

  private spawn(): void {
    const child = fork(WORKER, [this.bus], {
      execArgv: NODE_FLAGS,
      env: ENVIRONMENT,
      // Its log goes through ours, which never waits. The last is for what it has to say if it outlives us.
      stdio: ['ignore', 'ignore', 'pipe', 'ipc', process.stderr.fd],
    });
    guardAgainstOrphaning(child);
    if (child.stderr)
      createInterface(child.stderr)
        .on('line', (line) => process.stderr.write(`${line}\n`))
        .on('error', () => {});
    this.child = child;
    this.isAssigned = false;
    this.reports = 0;
    this.silentTicks = 0;
    child.on('message', (message: ToHub) => this.receive(child, message));
    child.on('error', (error) => this.replace(child, phrase('worker_not_run', causeOf(error))));
    child.on('exit', (code, signal) => {
      const how = signal ? phrase('worker_killed', signal) : phrase('worker_exited', Number(code));
      this.replace(child, this.isHung() ? phrase('worker_hung') : how);
    });
  }

  private receive(child: ChildProcess, message: ToHub): void {
    if (message.type === 'ready') {
      this.isAssigned = true;
      send(child, { type: 'start', assignment: this.assignment, clock: this.options.clockMark?.() });
    } else if (message.type === 'store') {
      this.options.store(message.batch).then(
        () => send(child, { type: 'stored', id: message.id }),
        (error) => send(child, { type: 'stored', id: message.id, error: messageOf(error) }),
      );
    } else if (message.type === 'stopped') {
      this.lostRecords += message.lost;
    } else if (child === this.child) {
      this.status = message.status;
      this.silentTicks = 0;
      this.reports += 1;
      if (this.reports < SETTLED_AFTER_REPORTS) return;
      this.standing = SOUND;
      this.restartAfter = FIRST_RESTART;
    }
  }

  private isHung(): boolean {
    return this.silentTicks > (this.reports > 0 ? HUNG_AFTER_TICKS : STARTING_TICKS);
  }

  private killIfHung(): void {
    this.silentTicks += 1;
    if (this.isHung()) this.child?.kill('SIGKILL');
  }

  private replace(child: ChildProcess, cause: Phrase): void {
    if (child !== this.child) return;
    this.child = undefined;
    this.status = undefined;
    if (this.stopping) return;
    if (this.standing.state !== 'failing')
      this.options.log.warn(
        `the worker of bus ${this.bus} ${inEnglish(cause).replace('its worker ', '')}; restarting it`,
      );
    this.standing = failing(cause);
    this.restarts += 1;
    this.restartTimer = setTimeout(() => this.spawn(), this.restartAfter);
    this.restartAfter = Math.min(LONGEST_RESTART, 2 * this.restartAfter);
  }
}

/** If the worker has just died, its exit is what matters, not the failed send. */
function send(child: ChildProcess, message: ToWorker): void {
  if (child.connected) child.send(message, () => {});
}

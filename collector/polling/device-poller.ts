import type { DeviceConfig } from '../drivers/device-settings.ts';
import type { Chore, Instrument } from '../drivers/driver.ts';
import type { LineFault } from '../line/faults.ts';
import type { Line } from '../line/line.ts';
import type { Arbiter } from './arbiter.ts';
import { cutsOff, DeviceReader, type ReaderOptions } from './device-reader.ts';

export interface PollerOptions extends ReaderOptions {
  line: Line;
  arbiter: Arbiter;
}

/** The longest wait before the next try, by strikes. The last keeps a dead gauge's cost to 2.5 % at a 500 ms timeout. */
const RETRY_WAITS = [1000, 3000, 20_000];

/** Takes one device's turns on the line, and keeps a dead one from using up the others' time. */
export class DevicePoller {
  polls = 0;
  skippedTurns = 0;
  /** On the monotonic clock: when the latest completed poll began, and when one last gave values. */
  polledAt = Number.NEGATIVE_INFINITY;
  workedAt: number;
  /** Set while no read works. `strikes` counts the failed polls in a row between which the line was alive. */
  failure?: { fault: LineFault; at: number; strikes: number };

  private readonly reader: DeviceReader;
  private readonly choresDoneAt = new Map<Chore, number>();
  private doingChores = false;
  /** Lateness that does not yet amount to a skipped turn. */
  private turnsBehind = 0;

  constructor(
    readonly config: DeviceConfig,
    private readonly instrument: Instrument,
    private readonly options: PollerOptions,
  ) {
    this.reader = new DeviceReader(options);
    this.workedAt = options.clock.now();
  }

  get isDue(): boolean {
    return this.polls > 0 && this.options.clock.now() >= this.polledAt + this.config.every && !this.isResting();
  }

  /** One scheduled turn. Never rejects. */
  async turn(): Promise<void> {
    if (this.isResting()) return;
    if (this.polls > 0 && !this.failure) {
      const behind = Math.max(0, this.turnsBehind + (this.options.clock.now() - this.polledAt) / this.config.every - 1);
      this.skippedTurns += Math.floor(behind);
      this.turnsBehind = behind % 1;
    }
    await this.poll();
    if (!this.failure) void this.doChores();
  }

  /** Makes every live read once, and returns the faults met. */
  async poll(): Promise<LineFault[]> {
    const { arbiter, clock } = this.options;
    const startedAt = clock.now();
    const faults: LineFault[] = [];
    let worked = false;
    for (const read of this.instrument.reads()) {
      const latest = faults.at(-1);
      if (cutsOff(latest)) {
        this.reader.fail(read, latest);
        continue;
      }
      const fault = await arbiter.live(() => this.reader.run(read));
      if (fault) faults.push(fault);
      else worked = true;
    }
    this.polls += 1;
    this.polledAt = startedAt;
    this.settle(worked ? undefined : faults.at(-1));
    return faults;
  }

  /** Does the chores that are due, in the line's spare time. One that is cut off stays due. */
  async doChores(): Promise<void> {
    if (this.doingChores) return;
    this.doingChores = true;
    const { clock } = this.options;
    for (const chore of this.instrument.chores ?? []) {
      const startedAt = clock.now();
      // Chores start after a poll, so the nearest poll is as punctual as they can be.
      const dueAt = (this.choresDoneAt.get(chore) ?? Number.NEGATIVE_INFINITY) + chore.every - this.config.every / 2;
      if (startedAt < dueAt) continue;
      if (!(await this.doChore(chore))) break;
      this.choresDoneAt.set(chore, startedAt);
    }
    this.doingChores = false;
  }

  private async doChore(chore: Chore): Promise<boolean> {
    for (const read of chore.reads()) {
      if (cutsOff(await this.options.arbiter.spare(() => this.reader.run(read)))) return false;
    }
    return true;
  }

  private isResting(): boolean {
    if (!this.failure) return false;
    const { fault, at, strikes } = this.failure;
    const wait = RETRY_WAITS[cutsOff(fault) ? Math.min(strikes, RETRY_WAITS.length) - 1 : 0] ?? 0;
    return this.options.clock.now() + this.config.every <= at + wait;
  }

  private settle(fault: LineFault | undefined): void {
    const { bus, clock, faults, line } = this.options;
    if (fault?.kind === 'link') faults.failed(`line ${bus}`, fault.message);
    else faults.recovered(`line ${bus}`);
    if (fault?.kind === 'silent') faults.failed(this.config.id, fault.message);
    if (!fault) {
      faults.recovered(this.config.id);
      this.workedAt = clock.now();
      this.failure = undefined;
      return;
    }
    // When the whole line is dead nobody is kept waiting, and everybody should be back as soon as it is.
    const strikes =
      this.failure && line.heardAt > this.failure.at && fault.kind !== 'link' ? this.failure.strikes + 1 : 1;
    // Silence at first contact has cost two tries: the fence, and the read itself.
    this.failure = { fault, at: clock.now(), strikes: this.polls === 1 && fault.kind === 'silent' ? 2 : strikes };
  }
}

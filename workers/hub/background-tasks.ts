import { FaultLog, type Log } from '../../collector/platform/log.ts';
import { systemClock } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';

const PAUSE = 1000;

/** Work that is tried again and again beside the watch. One task that fails or hangs holds up no other. */
export class BackgroundTasks {
  private readonly faults: FaultLog;
  private isStopped = false;

  constructor(log: Log) {
    this.faults = new FaultLog(log, systemClock);
  }

  /** Resolves after the first round. */
  async repeat(subject: string, work: () => Promise<unknown>, pause = PAUSE): Promise<void> {
    if (this.isStopped) return;
    try {
      await work();
      this.faults.recovered(subject);
    } catch (error) {
      if (!this.isStopped) this.faults.failed(subject, messageOf(error));
    }
    setTimeout(() => void this.repeat(subject, work, pause), pause).unref();
  }

  stop(): void {
    this.isStopped = true;
  }
}

import { builtFile } from '../platform/manifest.ts';
import { Thread } from '../platform/thread.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../records/standing.ts';
import { waitAtMost } from '../time/system-clock.ts';
import { causeOf, Fault } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { DiskService } from './disk-thread.ts';

/** The one thread on which a process keeps its journals, locks and notes. */
export const disk = new Thread<DiskService>(builtFile('collector/storage/disk-thread.js'));

const PATIENCE = 3000;
const MB = 2 ** 20;
/** Free space swings as SQLite's logs come and go. */
const DEADBAND = 0.1;

/** Like `disk.call`, but rejects when the disk has not answered for some seconds, and from then on at once. */
export async function askDisk<Name extends keyof DiskService>(name: Name, ...values: Parameters<DiskService[Name]>) {
  const left = PATIENCE - disk.waitingFor;
  const ask = async () => ({ result: await disk.call(name, ...values) });
  const answer = left > 0 ? await waitAtMost(left, ask()) : undefined;
  if (!answer) throw new Fault(phrase('disk_unanswering'));
  return answer.result;
}

/** Whether a folder has enough room. */
export class FreeSpace {
  private standing = UNKNOWN;
  private isMeasuring = false;

  constructor(
    private readonly folder: string,
    private readonly leastFree: number,
  ) {}

  /** Returns what was measured last, and measures again. A disk that does not answer is the journals' to report. */
  check(): Standing {
    if (!this.isMeasuring) void this.measure();
    return this.standing;
  }

  private async measure(): Promise<void> {
    const { folder, leastFree } = this;
    this.isMeasuring = true;
    try {
      const free = await disk.call('freeBytes', folder);
      if (free < leastFree) this.standing = failing(phrase('disk_little_free', Math.floor(free / MB), folder));
      else this.standing = free < leastFree * (1 + DEADBAND) ? UNKNOWN : SOUND;
    } catch (error) {
      this.standing = failing(causeOf(error));
    }
    this.isMeasuring = false;
  }
}

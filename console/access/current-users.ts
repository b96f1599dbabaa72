import { FaultLog, type Log } from '../../collector/platform/log.ts';
import { ownFileThread } from '../../collector/storage/small-files.ts';
import { SECOND } from '../../collector/time/duration.ts';
import { systemClock, waitAtMost } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { parseUsers, type User } from './users.ts';

/** How long a request waits for the file. Before the first reading there is nothing to fall back on. */
const PATIENCE = { first: 10 * SECOND, later: SECOND };

/** Reads the users afresh for each request, so a removed one is out at once. While the disk stalls, the last reading stands. */
export class CurrentUsers {
  private readonly thread = ownFileThread();
  private readonly faults: FaultLog;
  private latest?: { users: User[] | undefined };
  private nextReading?: Promise<void>;

  constructor(
    private readonly file: string,
    log: Log,
  ) {
    this.faults = new FaultLog(log, systemClock);
    void this.read();
  }

  get hasBeenRead(): boolean {
    return this.latest !== undefined;
  }

  /** Undefined if there is no such file. There are none while it is damaged, unreadable or yet to be read. */
  async get(): Promise<User[] | undefined> {
    const left = PATIENCE[this.latest ? 'later' : 'first'] - this.thread.waitingFor;
    if (left > 0) {
      // Those who ask in one turn, as all the event streams do, share a reading. One already begun may be too old.
      this.nextReading ??= Promise.resolve().then(() => {
        this.nextReading = undefined;
        return this.read();
      });
      await waitAtMost(left, this.nextReading);
    }
    return this.latest ? this.latest.users : [];
  }

  private async read(): Promise<void> {
    try {
      const text = await this.thread.call('read', this.file).catch((error) => {
        throw new Error(`${this.file} cannot be read (${messageOf(error).split(':')[0]})`);
      });
      this.latest = { users: text === undefined ? undefined : parseUsers(this.file, text) };
      this.faults.recovered('users');
    } catch (error) {
      this.latest = { users: [] };
      this.faults.failed('users', `${messageOf(error)}, so nobody can log in`);
    }
  }
}

import { Incident } from '../../collector/records/incident.ts';
import type { Standing } from '../../collector/records/standing.ts';
import type { Opened } from '../../collector/storage/journal/journal.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock, waitAtMost } from '../../collector/time/system-clock.ts';
import { phrase } from '../../collector/words/phrase.ts';
import type { HistoryClient } from './history-client.ts';
import { clockMarkIn, type Found, type SavedAlarms } from './saved-alarms.ts';

const ASK_HISTORY_EVERY = 2000;

/** Finds what the last run knew of its alarms and its clock: in their journal, in the history, at once or whenever it can. */
export class AlarmRecovery {
  private readonly found: Found = {};
  private readonly rebuilt = new Incident(clock);
  private listener?: (found: Found) => void;
  private isUntold = false;

  constructor(
    private readonly history: Pick<HistoryClient, 'recall'>,
    private readonly clockMonitor: ClockMonitor,
  ) {}

  get standing(): Standing {
    return this.rebuilt.standing;
  }

  /** Waits no longer than `patience` for either source, and has the clock monitor carry on from what it finds. */
  async begin(opened: Promise<Opened<SavedAlarms>>, patience: number): Promise<void> {
    const recalled = waitAtMost(patience, this.askHistory());
    await waitAtMost(patience, this.follow(opened));
    // The journals start delivering at once, and must not before it is known whether the clock is in doubt.
    if (!this.found.journal?.state?.clock) await recalled;
    const mark = clockMarkIn(this.found, clock.wall());
    if (mark) this.clockMonitor.resume(mark);
    await recalled;
  }

  /** A reload opens the journal anew, and it may only then be readable. */
  async follow(opened: Promise<Opened<SavedAlarms>>): Promise<void> {
    const journal = await opened;
    if (!this.found.journal) this.note({ journal });
  }

  /** The listener hears of what has been found so far, and of each later find. Without one, a find waits for the next. */
  tell(listener?: (found: Found) => void): void {
    this.listener = listener;
    if (!listener || !this.isUntold) return;
    this.isUntold = false;
    listener(this.found);
  }

  private async askHistory(): Promise<void> {
    const history = await this.history.recall().catch(() => undefined);
    if (history) this.note({ history });
    else if (!this.found.journal?.state) setTimeout(() => void this.askHistory(), ASK_HISTORY_EVERY).unref();
  }

  private note(find: Found): void {
    const { journal, history } = Object.assign(this.found, find);
    if (journal && !journal.isWhole && !journal.state && history?.alarms.length)
      this.rebuilt.report(phrase('alarm_states_rebuilt'));
    this.isUntold = true;
    this.tell(this.listener);
  }
}

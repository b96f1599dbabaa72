import type { AlarmEvent } from '../../collector/alarms/events.ts';
import type { Log } from '../../collector/log.ts';
import type { Entry } from '../../collector/storage/journal/entry.ts';
import type { Journal } from '../../collector/storage/journal/journal.ts';

export interface DeskState {
  /** The event that raised each active alarm. */
  active: AlarmEvent[];
  /** The latest entry taken from each bus, which is the only one that a restart can bring again. */
  taken: [bus: string, entry: string][];
}

/** Owns the alarm states. An event that changes one is journalled together with the change; any other is dropped. */
export class AlarmDesk {
  private readonly raised: Map<string, AlarmEvent>;
  private readonly taken: Map<string, string>;

  constructor(
    private readonly journal: Journal<AlarmEvent, DeskState>,
    private readonly log: Log,
  ) {
    const { active = [], taken = [] } = journal.state ?? {};
    this.raised = new Map(active.map((event) => [event.alarm, event]));
    this.taken = new Map(taken);
  }

  get active(): AlarmEvent[] {
    return [...this.raised.values()];
  }

  /** Resolves once the entry's effect is on disk. */
  async takeFromWorker(bus: string, { run, seq, records }: Entry<AlarmEvent>): Promise<void> {
    const entry = `${run}/${seq}`;
    if (this.taken.get(bus) === entry) return;
    this.taken.set(bus, entry);
    this.take(records);
    await this.journal.synced();
  }

  take(events: AlarmEvent[]): void {
    const changes = events.filter((event) => this.apply(event));
    if (changes.length === 0) return;
    // An entry is what a recipient confirms, so each event gets its own.
    this.journal.append(
      changes.map((event) => [event]),
      { active: this.active, taken: [...this.taken] },
    );
  }

  private apply(event: AlarmEvent): boolean {
    const { alarm, state, priority, text } = event;
    if (this.raised.has(alarm) === (state === 'active')) return false;
    if (state === 'active') {
      this.raised.set(alarm, event);
      this.log.warn(`ALARM ${alarm} (${priority}): ${text}`);
    } else {
      this.raised.delete(alarm);
      this.log.info(`cleared ${alarm}: ${text}`);
    }
    return true;
  }
}

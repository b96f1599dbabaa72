import { AlarmStates } from '../../collector/alarms/alarm-states.ts';
import type { Config } from '../../collector/config/schema.ts';
import { type Followed, Router } from '../../collector/notify/router.ts';
import type { Notice } from '../../collector/notify/sender.ts';
import type { Log } from '../../collector/platform/log.ts';
import type { AlarmEvent } from '../../collector/records/alarm-changes.ts';
import {
  type Action,
  type AlarmChange,
  type AlarmState,
  asChange,
  isActive,
} from '../../collector/records/alarm-changes.ts';
import type { Entry } from '../../collector/storage/journal/entry.ts';
import type { Journal } from '../../collector/storage/journal/journal.ts';
import { type Clock, watchClockSteps } from '../../collector/time/clock.ts';

export interface SavedAlarms {
  /** Those that are not normal. */
  alarms?: AlarmState[];
  followed?: Followed[];
  /** The latest entry taken from each bus, which is the only one that a restart can bring again. */
  taken?: [bus: string, entry: string][];
  /** In place of `alarms` and `followed`, in a journal that predates them: the event that raised each active alarm. */
  active?: AlarmEvent[];
}

export interface AlarmManagerOptions {
  config: Config;
  clock: Clock;
  log: Log;
  changed(changes: AlarmChange[]): void;
  /** What an earlier manager in this process knew. Running workers will not report it again. */
  known?: AlarmState[];
}

/** Owns the alarm states. Each change is journalled in one transaction with its notices and the states that it leaves. */
export class AlarmManager {
  readonly states: AlarmStates;

  private readonly router: Router;
  private readonly taken: Map<string, string>;
  private readonly clockStep: () => number;

  constructor(
    private readonly journal: Journal<Notice, SavedAlarms>,
    private readonly options: AlarmManagerOptions,
  ) {
    const { config, clock, known } = options;
    const { alarms, followed, taken } = upgraded(journal.state ?? {}, config);
    this.states = new AlarmStates(config.alarms, clock, known ?? alarms);
    this.router = new Router(config, clock, followed);
    this.taken = new Map(taken);
    this.clockStep = watchClockSteps(clock);
  }

  get active(): AlarmEvent[] {
    return this.states.all.filter(isActive).map(({ event }) => event);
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
    this.record(this.states.report(...events));
  }

  /** Resolves once the changes are on disk. */
  async act(action: Action): Promise<AlarmChange[]> {
    const changes = this.states.act(action);
    this.record(changes);
    await this.journal.synced();
    return changes;
  }

  /** Ends shelvings, reminds and escalates. */
  review(): void {
    const step = this.clockStep();
    const due = this.router.review(step);
    if (due.length > 0 || step !== 0) this.append(due);
    this.record(this.states.review(step));
  }

  private record(changes: AlarmChange[]): void {
    if (changes.length === 0) return;
    this.append(changes.flatMap((change) => [change, ...this.router.route(change)]));
    for (const change of changes) this.log(change);
    this.options.changed(changes);
  }

  /** An entry is what a reader confirms, so each record gets its own. */
  private append(records: Notice[]): void {
    this.journal.append(
      records.map((record) => [record]),
      { alarms: this.states.abnormal, followed: this.router.state, taken: [...this.taken] },
    );
  }

  private log({ alarm, change, status, priority, text, who, comment }: AlarmChange): void {
    const { log } = this.options;
    if (status === 'unacknowledged') log.warn(`ALARM ${alarm} (${priority}): ${text}`);
    else if (change === 'cleared') log.info(`cleared ${alarm}: ${text}`);
    else if (change === 'raised') log.info(`raised ${alarm}, which is ${status}: ${text}`);
    else log.info(`${change} ${alarm}${who ? ` by ${who}` : ''}${comment ? `: ${comment}` : ''}`);
  }
}

/** Every recipient was told of every alarm, and nobody could acknowledge one. */
function upgraded({ active, ...state }: SavedAlarms, { recipients }: Config): SavedAlarms {
  if (!active) return state;
  return {
    taken: state.taken,
    alarms: active.map((event) => ({ event, raised: event, status: 'unacknowledged' })),
    followed: active.map((event) => ({
      change: asChange(event),
      waitingSince: event.time,
      told: recipients.map(({ id }) => [id, event.time]),
    })),
  };
}

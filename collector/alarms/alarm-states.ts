import { randomUUID } from 'node:crypto';
import type { AlarmEvent } from '../records/alarm-changes.ts';
import {
  ACTIONS,
  type Action,
  type AlarmChange,
  type AlarmState,
  isActive,
  isHeld,
  type Status,
} from '../records/alarm-changes.ts';
import type { Clock } from '../time/clock.ts';
import { nextFreeTime } from '../time/clock.ts';
import { DAY, formatDuration, SECOND } from '../time/duration.ts';
import { UsageError } from '../words/errors.ts';
import { phrase, worded } from '../words/phrase.ts';
import { LANGUAGES, type Language } from '../words/words.ts';
import type { AlarmConfig } from './settings.ts';

/** An alarm that must stay quiet for longer is out of service, and should be seen as that. */
const LONGEST_SHELVING = 7 * DAY;

/** The statuses in which each action does something. In any other, someone else has got there first. */
const APPLIES_TO: Record<Action['action'], (status: Status) => boolean> = {
  acknowledge: (status) => status === 'unacknowledged' || status === 'returned',
  shelve: (status) => status !== 'out-of-service',
  unshelve: (status) => status === 'shelved',
  'remove-from-service': (status) => status !== 'out-of-service',
  'return-to-service': (status) => status === 'out-of-service',
};

/** The tanks under repair, as their alarms see them. */
export interface Repairs {
  language: Language;
  covers(event: AlarmEvent): boolean;
  /** Who last set the state of the alarm's tank. */
  whoFor(event: AlarmEvent): string | undefined;
}

/** What repair has taken out is known by its comment, as that is kept even where the states are rebuilt from the history. */
const REPAIR_COMMENT = phrase('out_for_repair');
const REPAIR_COMMENTS = LANGUAGES.map((language) => worded(REPAIR_COMMENT, language));

export const isOutForRepair = ({ status, by }: AlarmState) =>
  status === 'out-of-service' && REPAIR_COMMENTS.includes(by?.comment ?? '');

const isHeldByHand = (state: AlarmState) => isHeld(state.status) && !isOutForRepair(state);

/** Its priority was changed, or it has come to blind another tank. An earlier release's events list none. */
const saysMore = (event: AlarmEvent, { priority, tanks }: AlarmEvent) =>
  event.priority !== priority || Boolean(tanks && event.tanks?.some((tank) => !tanks.includes(tank)));

/** Across a reboot with a wrong clock the time spent down is not known, so only the earlier end can limit a later step. */
function shifted(by: NonNullable<AlarmState['by']>, step: number): AlarmState['by'] {
  const { until, latest } = by;
  if (until === undefined) return by;
  const moved = Math.min(until + step, latest ?? Number.POSITIVE_INFINITY);
  return {
    ...by,
    time: by.time + moved - until,
    until: moved,
    latest: step <= -DAY ? (latest ?? until) : step >= DAY ? undefined : latest,
  };
}

/** The state machine of every alarm. Each method returns the changes that it made, in order. */
export class AlarmStates {
  private readonly states = new Map<string, AlarmState>();
  private readonly suppressors: Map<string, string[]>;
  private readonly recordedAt = new Map<string, number>();
  private readonly judged = new Set<string>();
  private readonly restored = new Set<string>();
  private repairs?: Repairs;

  constructor(
    alarms: Pick<AlarmConfig, 'id' | 'suppressedBy'>[],
    private readonly clock: Pick<Clock, 'wall'>,
  ) {
    this.suppressors = new Map(alarms.flatMap(({ id, suppressedBy }) => (suppressedBy ? [[id, suppressedBy]] : [])));
  }

  /** Every alarm whose condition has been reported, the normal ones too. */
  get all(): AlarmState[] {
    return [...this.states.values()];
  }

  get abnormal(): AlarmState[] {
    return this.all.filter(({ status }) => status !== 'normal');
  }

  /** The event that raised each alarm whose condition holds. */
  get active(): AlarmEvent[] {
    return this.all.filter(isActive).map(({ event }) => event);
  }

  activeEvent(alarm: string): AlarmEvent | undefined {
    const state = this.states.get(alarm);
    return state && isActive(state) ? state.event : undefined;
  }

  statusOf(alarm: string): Status {
    return this.states.get(alarm)?.status ?? 'normal';
  }

  /** Its condition, once that has been reported and not only restored. */
  judgedState(alarm: string): AlarmEvent['state'] | undefined {
    return this.judged.has(alarm) ? this.states.get(alarm)?.event.state : undefined;
  }

  /**
   * Takes in the states that an earlier run left, however late they are found. What has been judged since stands, but an
   * alarm that ended meanwhile gets its clearing, and one that an operator had hidden is hidden again.
   */
  restore(saved: AlarmState[]): AlarmChange[] {
    const changes = saved.flatMap((state) => {
      const { alarm } = state.event;
      const current = this.states.get(alarm);
      if (this.restored.has(alarm)) return [];
      this.restored.add(alarm);
      if (!current || !this.recordedAt.has(alarm)) {
        this.states.set(alarm, state);
        return current ? this.take(current.event, new Set()) : [];
      }
      if (!isHeldByHand(state) || isHeldByHand(current)) return [];
      const { status, by: { who, comment, until } = {} } = state;
      const change = status === 'shelved' ? 'shelved' : 'removed-from-service';
      return this.enter({ ...current, status, by: state.by }, { change, who, comment, until });
    });
    return [...changes, ...this.reviewRepairs()];
  }

  /** Takes out of service the alarms that repair covers, now and as they come, and puts back those that it no longer does. */
  followRepairs(repairs: Repairs): AlarmChange[] {
    this.repairs = repairs;
    return this.reviewRepairs();
  }

  /** Carries on from the states under an earlier configuration, less the normal ones that are no longer wanted. */
  inherit(earlier: AlarmStates, isWanted: (alarm: string) => boolean): void {
    for (const [alarm, state] of earlier.states)
      if (state.status !== 'normal' || isWanted(alarm)) this.states.set(alarm, state);
    for (const [alarm, time] of earlier.recordedAt) this.recordedAt.set(alarm, time);
    for (const alarm of earlier.judged) this.judged.add(alarm);
    for (const alarm of earlier.restored) this.restored.add(alarm);
  }

  /** Keeps each shelving to its length when the system clock is set. */
  shift(step: number): void {
    for (const state of this.states.values()) state.by &&= shifted(state.by, step);
  }

  /** Events that come together count as one moment, so their order cannot bring a suppressed alarm into view. */
  report(...events: AlarmEvent[]): AlarmChange[] {
    const raised = new Set(events.filter(({ state }) => state === 'active').map(({ alarm }) => alarm));
    const changes = events.flatMap((event) => this.take(event, raised));
    return changes.length > 0 ? [...changes, ...this.reviewSuppression()] : [];
  }

  /** Throws a `UsageError`, with nothing changed, if the action is not whole or names an unknown alarm. */
  act({ action, alarms, who, comment, duration }: Action): AlarmChange[] {
    if (!comment && (action === 'shelve' || action === 'remove-from-service'))
      throw new UsageError(phrase('reason_needed'));
    if (action === 'shelve' && !(duration && duration >= SECOND && duration <= LONGEST_SHELVING))
      throw new UsageError(phrase('shelving_length', phrase('duration', formatDuration(LONGEST_SHELVING))));
    const states = [...new Set(alarms)].map((alarm) => {
      const state = this.states.get(alarm);
      if (!state) throw new UsageError(phrase('no_such_alarm', alarm));
      if (action === 'return-to-service' && isOutForRepair(state)) throw new UsageError(phrase('repair_holds', alarm));
      return state;
    });
    const time = this.clock.wall();
    const by = { time, who, comment, until: action === 'shelve' ? time + (duration ?? 0) : undefined };
    const changes = states
      .filter(
        (state) => APPLIES_TO[action](state.status) || (action === 'remove-from-service' && isOutForRepair(state)),
      )
      .map((state) => {
        const status = this.statusAfter(action, state);
        const takenOut = !isHeld(status) && this.takeOutForRepair(state);
        if (takenOut) return takenOut;
        const isKept = isHeld(status) || status === 'acknowledged';
        return this.enter({ ...state, status, by: isKept ? by : undefined }, { ...by, change: ACTIONS[action] });
      });
    return [...changes, ...this.reviewSuppression()];
  }

  /** Ends the shelvings that have run out. */
  review(): AlarmChange[] {
    const changes: AlarmChange[] = [];
    const now = this.clock.wall();
    for (const state of this.states.values()) {
      // One that begins in the future was made by another clock.
      if (state.by && state.by.time > now) state.by = shifted(state.by, now - state.by.time);
      if ((state.by?.until ?? Number.POSITIVE_INFINITY) > now) continue;
      changes.push(this.takeOutForRepair(state) ?? this.release(state, { change: 'unshelved' }));
    }
    return [...changes, ...this.reviewSuppression()];
  }

  /** The event says which tanks the alarm concerns now, so repair has its say before the alarm can come into view. */
  private take(event: AlarmEvent, raisedWithIt: Set<string>): AlarmChange[] {
    const known = this.stateBefore(event);
    const takenOut = isHeld(known.status) ? undefined : this.takeOutForRepair(known, event);
    const changes = this.takeCondition(event, raisedWithIt);
    const putBack = this.putBackAfterRepair(this.stateBefore(event));
    return [takenOut, ...changes, putBack].filter((change) => change !== undefined);
  }

  private stateBefore(event: AlarmEvent): AlarmState {
    return this.states.get(event.alarm) ?? { event: { ...event, state: 'cleared' }, status: 'normal' };
  }

  /** An event that repeats what is known changes nothing. An active alarm is raised afresh if it says more. */
  private takeCondition(event: AlarmEvent, raisedWithIt: Set<string>): AlarmChange[] {
    const known = this.stateBefore(event);
    const isRaised = event.state === 'active';
    this.judged.add(event.alarm);
    if (isRaised === isActive(known) && !(isRaised && saysMore(event, known.event))) {
      this.states.set(event.alarm, { ...known, event: { ...known.event, tanks: known.event.tanks ?? event.tanks } });
      return [];
    }
    const state: AlarmState = { ...known, event };
    if (isRaised) state.raised = event;
    if (!isHeld(known.status)) {
      state.status =
        !isRaised && known.status === 'unacknowledged' ? 'returned' : this.unheldStatus(state, raisedWithIt);
      state.by = undefined;
    }
    return [this.enter(state, { id: event.id, time: event.time, change: isRaised ? 'raised' : 'cleared' })];
  }

  private reviewRepairs(): AlarmChange[] {
    const changes = this.all.flatMap(
      (state) => (isHeld(state.status) ? this.putBackAfterRepair(state) : this.takeOutForRepair(state)) ?? [],
    );
    return [...changes, ...this.reviewSuppression()];
  }

  private takeOutForRepair(state: AlarmState, event = state.event): AlarmChange | undefined {
    const { repairs } = this;
    if (!repairs?.covers(event)) return undefined;
    const by = {
      time: this.clock.wall(),
      who: repairs.whoFor(event),
      comment: worded(REPAIR_COMMENT, repairs.language),
    };
    return this.enter({ ...state, status: 'out-of-service', by }, { ...by, change: 'removed-from-service' });
  }

  private putBackAfterRepair(state: AlarmState): AlarmChange | undefined {
    if (!isOutForRepair(state) || this.repairs?.covers(state.event)) return undefined;
    return this.release(state, { change: 'returned-to-service', who: this.repairs?.whoFor(state.event) });
  }

  private release(state: AlarmState, details: Pick<AlarmChange, 'change' | 'who'>): AlarmChange {
    return this.enter({ ...state, status: this.unheldStatus(state), by: undefined }, details);
  }

  private statusAfter(action: Action['action'], state: AlarmState): Status {
    if (action === 'acknowledge') return isActive(state) ? 'acknowledged' : 'normal';
    if (action === 'shelve') return 'shelved';
    return action === 'remove-from-service' ? 'out-of-service' : this.unheldStatus(state);
  }

  /** An alarm that comes back into view while it is active must be acknowledged afresh. */
  private unheldStatus(state: AlarmState, raisedWithIt?: Set<string>): Status {
    if (!isActive(state)) return 'normal';
    return this.isSuppressed(state.event.alarm, raisedWithIt) ? 'suppressed' : 'unacknowledged';
  }

  /** One that is shelved or out of service suppresses nothing, or both would be out of sight. */
  private isSuppressed(alarm: string, raisedWithIt?: Set<string>): boolean {
    return (this.suppressors.get(alarm) ?? []).some((other) => {
      const state = this.states.get(other);
      return (raisedWithIt?.has(other) || (state && isActive(state))) && !isHeld(state?.status ?? 'normal');
    });
  }

  private reviewSuppression(): AlarmChange[] {
    const changes: AlarmChange[] = [];
    for (const state of this.states.values()) {
      if (!isActive(state) || isHeld(state.status)) continue;
      const status = this.unheldStatus(state);
      if ((status === 'suppressed') === (state.status === 'suppressed')) continue;
      const change = status === 'suppressed' ? 'suppressed' : 'unsuppressed';
      changes.push(this.enter({ ...state, status, by: undefined }, { change }));
    }
    return changes;
  }

  private enter(state: AlarmState, details: Pick<AlarmChange, 'change'> & Partial<AlarmChange>): AlarmChange {
    const { event, status } = state;
    const time = this.clock.wall();
    // What a clock that leapt has stamped is corrected later, so only a smaller step back must not upset the order.
    const recorded = nextFreeTime(this.recordedAt.get(event.alarm) ?? -1, time, DAY);
    this.recordedAt.set(event.alarm, recorded);
    this.states.set(event.alarm, state);
    return { ...event, id: randomUUID(), time, status, recorded, ...details };
  }
}

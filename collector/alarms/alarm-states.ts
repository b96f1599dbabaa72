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
import { DAY, formatDuration, SECOND } from '../time/duration.ts';
import { UsageError } from '../words/errors.ts';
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

/** The state machine of every alarm. Each method returns the changes that it made, in order. */
export class AlarmStates {
  private readonly states: Map<string, AlarmState>;
  private readonly suppressors: Map<string, string[]>;
  private readonly recordedAt = new Map<string, number>();

  constructor(
    alarms: Pick<AlarmConfig, 'id' | 'suppressedBy'>[],
    private readonly clock: Pick<Clock, 'wall'>,
    known: AlarmState[] = [],
  ) {
    this.states = new Map(known.map((state) => [state.event.alarm, state]));
    this.suppressors = new Map(alarms.flatMap(({ id, suppressedBy }) => (suppressedBy ? [[id, suppressedBy]] : [])));
  }

  /** Every alarm whose condition has been reported, the normal ones too. */
  get all(): AlarmState[] {
    return [...this.states.values()];
  }

  get abnormal(): AlarmState[] {
    return this.all.filter(({ status }) => status !== 'normal');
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
      throw new UsageError('comment: give the reason');
    if (action === 'shelve' && !(duration && duration >= SECOND && duration <= LONGEST_SHELVING))
      throw new UsageError(`for: a shelving lasts from 1s to ${formatDuration(LONGEST_SHELVING)}`);
    const states = [...new Set(alarms)].map((alarm) => {
      const state = this.states.get(alarm);
      if (!state) throw new UsageError(`there is no alarm "${alarm}", or its condition has not been judged yet`);
      return state;
    });
    const time = this.clock.wall();
    const by = { time, who, comment, until: action === 'shelve' ? time + (duration ?? 0) : undefined };
    const changes = states
      .filter(({ status }) => APPLIES_TO[action](status))
      .map((state) => {
        const status = this.statusAfter(action, state);
        const isKept = isHeld(status) || status === 'acknowledged';
        return this.enter({ ...state, status, by: isKept ? by : undefined }, { ...by, change: ACTIONS[action] });
      });
    return [...changes, ...this.reviewSuppression()];
  }

  /** Ends the shelvings that have run out. `clockStep` is how far the system clock has been set since the last call. */
  review(clockStep = 0): AlarmChange[] {
    const changes: AlarmChange[] = [];
    for (const state of this.states.values()) {
      if (state.by?.until === undefined) continue;
      state.by = { ...state.by, until: state.by.until + clockStep };
      if ((state.by.until ?? 0) > this.clock.wall()) continue;
      changes.push(this.enter({ ...state, status: this.unheldStatus(state), by: undefined }, { change: 'unshelved' }));
    }
    return [...changes, ...this.reviewSuppression()];
  }

  /** An event that repeats what is known changes nothing. An active alarm whose priority was changed is raised afresh. */
  private take(event: AlarmEvent, raisedWithIt: Set<string>): AlarmChange[] {
    const known = this.states.get(event.alarm) ?? { event: { ...event, state: 'cleared' }, status: 'normal' };
    const isRaised = event.state === 'active';
    if (isRaised === isActive(known) && (!isRaised || event.priority === known.event.priority)) {
      this.states.set(event.alarm, known);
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
    const recorded = Math.max(time, (this.recordedAt.get(event.alarm) ?? 0) + 1);
    this.recordedAt.set(event.alarm, recorded);
    this.states.set(event.alarm, state);
    return { ...event, id: randomUUID(), time, status, recorded, ...details };
  }
}

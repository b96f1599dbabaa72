import type { AlarmStates } from '../alarms/alarm-states.ts';
import type { Conditions, Details } from '../alarms/conditions.ts';
import { saidBy } from '../alarms/telling.ts';
import type { AlarmEvent } from '../records/alarm-changes.ts';
import type { Tank } from '../tanks/tank.ts';
import { type Phrase, phrase } from '../words/phrase.ts';

/** Alarms that only evidence can end. Their memory is the alarm's own state, so a restart neither clears nor repeats one. */
export class LatchedAlarms {
  constructor(
    private readonly states: Pick<AlarmStates, 'active' | 'activeEvent' | 'judgedState'>,
    private readonly conditions: Conditions,
  ) {}

  get active(): AlarmEvent[] {
    return this.states.active;
  }

  /** The event that raised it, if it stands. */
  standing(alarm: string): AlarmEvent | undefined {
    return this.states.activeEvent(alarm);
  }

  raise(alarm: string, { id, product }: Tank, what: Phrase, details: Omit<Details, 'what' | 'tank'>): void {
    this.conditions.announce(alarm, true, {
      ...details,
      tank: id,
      what: phrase('about', phrase('tank', id, product), what),
    });
  }

  /** Says once after a start that it still holds, as a notice that may have been lost waits for that. */
  uphold(standing: AlarmEvent): void {
    const { alarm, priority, tank, tanks } = standing;
    if (!this.states.judgedState(alarm))
      this.conditions.announce(alarm, true, { priority, tank, tanks, what: saidBy(standing) });
  }

  clear({ alarm, priority, tank = '', tanks }: AlarmEvent, why: Phrase, time?: number): void {
    this.conditions.announce(alarm, false, {
      priority,
      tank,
      tanks,
      time,
      what: phrase('about', phrase('tank', tank), why),
    });
  }
}

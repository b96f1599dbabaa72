import type { AlarmStates } from './alarm-states.ts';
import type { Conditions } from './conditions.ts';
import type { GateTest } from './threshold-alarms.ts';

/** What the alarms of all tanks share. */
export interface TankAlarmParts {
  states: Pick<AlarmStates, 'activeEvent' | 'judgedState' | 'statusOf'>;
  conditions: Conditions;
  holds: GateTest;
}

import type { Ledger } from '../ledger/ledger.ts';
import type { AlarmStates } from './alarm-states.ts';
import type { Conditions } from './conditions.ts';
import type { GateTest } from './threshold-alarms.ts';

/** What the alarms of all tanks share. */
export interface TankAlarmParts {
  states: Pick<AlarmStates, 'activeEvent' | 'judgedState' | 'statusOf'>;
  ledger: Ledger;
  conditions: Conditions;
  holds: GateTest;
}

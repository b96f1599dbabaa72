import {
  type AlarmChange,
  type AlarmState,
  isActive,
  PRIORITIES,
  type Status,
} from '../../collector/records/alarm-changes.ts';
import { iso, isoIfAny } from '../../collector/time/iso-time.ts';
import type { AlarmView, ChangeView } from './views.ts';

const MOST_PRESSING_FIRST: Status[] = [
  'unacknowledged',
  'returned',
  'acknowledged',
  'suppressed',
  'shelved',
  'out-of-service',
  'normal',
];

export function alarmsInOrder(states: AlarmState[]): AlarmView[] {
  const rank = ({ status, event }: AlarmState) =>
    10 * MOST_PRESSING_FIRST.indexOf(status) - PRIORITIES.indexOf(event.priority);
  return states
    .toSorted((one, other) => rank(one) - rank(other) || (other.raised?.time ?? 0) - (one.raised?.time ?? 0))
    .map(alarmOf);
}

function alarmOf(state: AlarmState): AlarmView {
  const { event, raised, status, by } = state;
  const { alarm, priority, tank, bus, device } = event;
  // What waits for an acknowledgement is the alarm, not its end.
  const shown = status === 'returned' ? (raised ?? event) : event;
  return {
    ...{ alarm, status, active: isActive(state), priority, text: shown.text, tank, bus, device },
    raisedAt: shown.state === 'active' ? iso(shown.time) : undefined,
    who: by?.who,
    comment: by?.comment,
    until: isoIfAny(by?.until),
  };
}

export function changeOf({
  recorded,
  row,
  time,
  until,
  ...change
}: Omit<AlarmChange, 'recorded'> & { recorded?: number; row?: number }): ChangeView {
  return { ...change, time: iso(time), until: isoIfAny(until) };
}

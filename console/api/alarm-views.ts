import { BUILT_IN, isOwnFault } from '../../collector/alarms/built-in.ts';
import { LEAK_PRIORITY } from '../../collector/alarms/tank-alarms.ts';
import type { Config } from '../../collector/config/schema.ts';
import {
  type AlarmChange,
  type AlarmEvent,
  type AlarmState,
  isActive,
  PRIORITIES,
  type Status,
} from '../../collector/records/alarm-changes.ts';
import { iso, isoIfAny } from '../../collector/time/iso-time.ts';
import type { SiteStatus } from '../site-status.ts';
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

type Alarms = Pick<SiteStatus, 'alarms' | 'activeAlarms' | 'unwatched'>;

/** Those that are not normal, most pressing first. */
export function abnormalAlarms(config: Config, status: Alarms): AlarmView[] {
  const abnormal = status.alarms.filter((alarm) => alarm.status !== 'normal');
  return inOrder(abnormal, judgedTest(config, status));
}

/** Ends with those that have had nothing to be judged from since the start. */
export function allAlarms(config: Config, status: Alarms): AlarmView[] {
  const known = new Set(status.alarms.map(({ event }) => event.alarm));
  const leaks = [...status.unwatched].flatMap(([tank, { unjudged }]) =>
    unjudged.includes(BUILT_IN.leak(tank))
      ? { id: BUILT_IN.leak(tank), priority: LEAK_PRIORITY, tank, device: undefined }
      : [],
  );
  const neverJudged = [...config.alarms, ...leaks]
    .filter(({ id }) => !known.has(id))
    .map(({ id: alarm, priority, tank, device }): AlarmView => {
      return { alarm, status: 'normal', active: false, judged: false, priority, text: '', tank, device };
    });
  return [...inOrder(status.alarms, judgedTest(config, status)), ...neverJudged];
}

/** A tank knows which of its limits are not being judged. Any other alarm on an input is not while the input is cut off. */
function judgedTest({ buses, alarms }: Config, { activeAlarms, unwatched }: Alarms): (event: AlarmEvent) => boolean {
  const unjudged = new Set([...unwatched.values()].flatMap((blindness) => blindness.unjudged));
  const active = new Set(activeAlarms.map(({ alarm }) => alarm));
  const cutOff = new Set(
    buses.flatMap(({ id: bus, devices }) =>
      devices
        .map(({ id }) => id)
        .filter((id) => [BUILT_IN.device(id), BUILT_IN.line(bus), BUILT_IN.worker(bus)].some((one) => active.has(one))),
    ),
  );
  const lackedFigures = new Set(
    alarms
      .filter(({ id }) => unjudged.has(id))
      .flatMap(({ tank, quantity }) => (tank ? BUILT_IN.figure(tank, quantity) : [])),
  );
  return ({ alarm, state, device = '' }) => {
    // A figure's own alarm stays quiet while another alarm tells of the cause, which does not make it normal.
    if (lackedFigures.has(alarm)) return state === 'active';
    const isOnInput = !isOwnFault(alarm) || alarm.startsWith(BUILT_IN.input(''));
    return !unjudged.has(alarm) && !(isOnInput && cutOff.has(device));
  };
}

function inOrder(states: AlarmState[], isJudged: (event: AlarmEvent) => boolean): AlarmView[] {
  const rank = ({ status, event }: AlarmState) =>
    10 * MOST_PRESSING_FIRST.indexOf(status) - PRIORITIES.indexOf(event.priority);
  return states
    .toSorted((one, other) => rank(one) - rank(other) || (other.raised?.time ?? 0) - (one.raised?.time ?? 0))
    .map((state) => alarmOf(state, isJudged(state.event)));
}

function alarmOf(state: AlarmState, judged: boolean): AlarmView {
  const { event, raised, status, by } = state;
  const { alarm, priority, tank, bus, device } = event;
  // What waits for an acknowledgement is the alarm, not its end.
  const shown = status === 'returned' ? (raised ?? event) : event;
  const { text, phrase, tanks = event.tanks } = shown;
  return {
    ...{ alarm, status, active: isActive(state), judged, priority, text, phrase, tank, tanks, bus, device },
    raisedAt: shown.state === 'active' ? iso(shown.time) : undefined,
    who: by?.who,
    comment: by?.comment,
    until: isoIfAny(by?.until),
  };
}

export function changeOf(given: Omit<AlarmChange, 'recorded'>): ChangeView {
  const { id, time, alarm, change, status, state, priority, value, text, phrase } = given;
  const { tank, tanks, bus, device, who, comment, until } = given;
  return {
    ...{ id, time: iso(time), alarm, change, status, state, priority, value, text, phrase },
    ...{ tank, tanks, bus, device, who, comment, until: isoIfAny(until) },
  };
}

/** What is published. Other systems read these keys, so a released one keeps its name and meaning. */
import type { AlarmConfig } from '../../alarms/settings.ts';
import type { AlarmChange, AlarmState } from '../../records/alarm-changes.ts';
import { iso, isoIfAny } from '../../time/iso-time.ts';
import { inEnglish } from '../../words/phrase.ts';
import { qualityOf, type Snapshot, type TankSnapshot, usableValue } from '../snapshot.ts';
import type { Topics } from './topics.ts';

/** Five seconds' worth. */
const BEATS_A_MESSAGE = 10;

/** A retained message. `version` is cheap, and changes whenever the payload must be sent again. */
export interface Retained {
  topic: string;
  version: string;
  payload(): string;
}

const idsOf = (alarms: AlarmState[]) => alarms.map(({ event }) => event.alarm);

/** `hub` tells this process from another that publishes under the same topics. */
export function siteMessage(snapshot: Snapshot, topics: Topics, hub: string): Retained {
  const { time, heartbeat, summary, tanks, unwatchedTanks } = snapshot;
  const facts = {
    condition: summary.condition,
    priority: summary.priority ?? null,
    active: summary.active.length,
    unacknowledged: summary.unacknowledged.length,
    tanks: tanks.size,
    unwatched: unwatchedTanks,
  };
  return {
    topic: topics.site,
    version: [Math.floor(heartbeat / BEATS_A_MESSAGE), ...Object.values(facts)].join(),
    payload: () => JSON.stringify({ time: iso(time), heartbeat, hub, ...facts }),
  };
}

/** Of every alarm and tank that exists, the alarms first. Each is made only when it is reached. */
export function* stateMessages(snapshot: Snapshot, topics: Topics): Generator<Retained> {
  const { alarms, watch } = snapshot.site;
  const configured = new Set<string>();
  for (const alarm of alarms) {
    configured.add(alarm.id);
    yield alarmMessage(snapshot, topics, alarm.id, alarm);
  }
  for (const [alarm, { event }] of snapshot.alarms)
    if (!configured.has(alarm) && (watch.canRaise(alarm) || event.state === 'active'))
      yield alarmMessage(snapshot, topics, alarm);
  for (const tank of snapshot.tanks.values()) yield tankMessage(tank, topics);
}

function alarmMessage(snapshot: Snapshot, topics: Topics, alarm: string, configured?: AlarmConfig): Retained {
  const state = snapshot.stateOf(alarm, configured);
  const { event, status, by } = snapshot.alarms.get(alarm) ?? {};
  const { priority, tank } = (state === 'active' ? event : configured) ?? event ?? {};
  // The last that was heard of an alarm that is not being judged would read as an all-clear.
  const told = state === 'unknown' ? undefined : event;
  return {
    topic: topics.alarm(alarm),
    version: `${state},${status},${priority},${tank},${event?.id},${by?.until}`,
    payload: () =>
      JSON.stringify({
        alarm,
        state,
        status: state === 'unknown' && status === 'normal' ? undefined : status,
        priority,
        tank,
        tanks: event?.tanks,
        time: isoIfAny(told?.time),
        text: told?.text,
        until: isoIfAny(by?.until),
      }),
  };
}

function tankMessage(snapshot: TankSnapshot, topics: Topics): Retained {
  const { tank, figures, isStale, blindness } = snapshot;
  const facts = {
    tank: tank.id,
    name: tank.name,
    product: snapshot.product,
    condition: snapshot.condition,
    state: snapshot.state,
    priority: snapshot.priority ?? null,
    active: idsOf(snapshot.active),
    unacknowledged: idsOf(snapshot.unacknowledged),
    leak: snapshot.leak?.state ?? 'untested',
  };
  const time = figures[0]?.time;
  return {
    topic: topics.tank(tank.id),
    version: [time, isStale, blindness?.code, ...Object.values(facts)].join('\n'),
    payload() {
      const amounts = figures.map((figure) => {
        const { quantity, unit, reason } = figure;
        return [quantity, { value: usableValue(figure, isStale), unit, quality: qualityOf(figure, isStale), reason }];
      });
      return JSON.stringify({
        ...facts,
        reason: blindness && inEnglish(blindness),
        time: isoIfAny(time),
        figures: Object.fromEntries(amounts),
      });
    },
  };
}

/** As a webhook is called, and with `recorded`, which gives the order of one alarm's changes. */
export const changePayload = ({ phrase: _, time, recorded, until, ...change }: AlarmChange) =>
  JSON.stringify({ ...change, time: iso(time), recorded: iso(recorded), until: isoIfAny(until) });

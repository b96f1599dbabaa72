/** The alarm states of ISA-18.2, and the changes between them. */

import { MINUTE } from '../time/duration.ts';
import type { Phrase } from '../words/phrase.ts';

/** From the lowest. */
export const PRIORITIES = ['low', 'medium', 'high', 'critical'] as const;
export type Priority = (typeof PRIORITIES)[number];

/** An alarm being raised, or its condition ending. */
export interface AlarmEvent {
  id: string;
  alarm: string;
  state: 'active' | 'cleared';
  priority: Priority;
  value: number | null;
  /** Milliseconds since the Unix epoch. */
  time: number;
  /** In the site's language. */
  text: string;
  /** The same as a code, with the ids of tanks where the text has their names. */
  phrase?: Phrase;
  tank?: string;
  /** Every tank that depends on what has failed, if this is a built-in alarm on a part of the watch. */
  tanks?: string[];
  bus?: string;
  device?: string;
}

export const STATUSES = [
  'normal',
  'unacknowledged',
  'acknowledged',
  /** The condition ended before anyone acknowledged it. */
  'returned',
  'shelved',
  /** By design: the alarm named in its `suppressedBy` is active. */
  'suppressed',
  'out-of-service',
] as const;
export type Status = (typeof STATUSES)[number];

/** What a person can do to an alarm, and the change that each makes. */
export const ACTIONS = {
  acknowledge: 'acknowledged',
  shelve: 'shelved',
  unshelve: 'unshelved',
  'remove-from-service': 'removed-from-service',
  'return-to-service': 'returned-to-service',
} as const;

export const CHANGES = ['raised', 'cleared', 'suppressed', 'unsuppressed', ...Object.values(ACTIONS)] as const;

export interface Action {
  action: keyof typeof ACTIONS;
  alarms: string[];
  who: string;
  comment?: string;
  /** Of a shelving, in milliseconds. */
  duration?: number;
}

/** One change of an alarm. `state` and `text` are those of its condition, whatever changed. */
export interface AlarmChange extends AlarmEvent {
  change: (typeof CHANGES)[number];
  /** After the change. */
  status: Status;
  /** Absent if Tankwatch made the change. */
  who?: string;
  comment?: string;
  /** When a shelving ends. */
  until?: number;
  /** When the hub made the change. Unlike `time` it never repeats or goes back for one alarm, so it gives their order. */
  recorded: number;
}

/** Where one alarm stands. */
export interface AlarmState {
  /** The latest event of its condition. */
  event: AlarmEvent;
  /** The event that last raised it. */
  raised?: AlarmEvent;
  status: Status;
  /** The acknowledgement, shelving or removal that gave it this status. */
  by?: Pick<AlarmChange, 'who' | 'comment' | 'until' | 'time'> & {
    /** What `until` was before the clock leapt back. It ends no later, whatever the clock is then set to. */
    latest?: number;
  };
}

export const tanksOf = ({ tank, tanks }: Pick<AlarmEvent, 'tank' | 'tanks'>) => tanks ?? (tank ? [tank] : []);
export const isActive = ({ event }: AlarmState) => event.state === 'active';
export const isHeld = (status: Status) => status === 'shelved' || status === 'out-of-service';

/** An event from a journal that predates alarm states is a change too. */
export function asChange(event: AlarmEvent | AlarmChange): AlarmChange {
  if ('change' in event) return event;
  const isRaised = event.state === 'active';
  return {
    ...event,
    change: isRaised ? 'raised' : 'cleared',
    status: isRaised ? 'unacknowledged' : 'normal',
    recorded: event.time,
  };
}

/** More alarms than one person can deal with. */
export const FLOOD = { moreThan: 10, within: 10 * MINUTE };

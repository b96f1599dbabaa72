import { randomUUID } from 'node:crypto';
import type { Clock } from '../clock.ts';
import type { AlarmConfig, Config } from '../config/schema.ts';
import type { Standing } from '../standing.ts';
import { PHRASES, type Phrases } from './phrases.ts';

export type Priority = AlarmConfig['priority'];

/** An alarm being raised, or its condition ending. */
export interface AlarmEvent {
  id: string;
  alarm: string;
  state: 'active' | 'cleared';
  priority: Priority;
  value: number | null;
  /** Milliseconds since the Unix epoch. */
  time: number;
  text: string;
  tank?: string;
  bus?: string;
  device?: string;
}

export type Details = Pick<AlarmEvent, 'priority' | 'text' | 'tank' | 'bus' | 'device'> &
  Partial<Pick<AlarmEvent, 'value' | 'time'>>;

/** The ids of the built-in alarms. A configured id cannot hold a slash, so they never clash with one. */
export const BUILT_IN = {
  device: (device: string) => `device/${device}`,
  input: (key: string) => `input/${key}`,
  figure: (tank: string, quantity: string) => `figure/${tank}/${quantity}`,
  leak: (tank: string) => `leak/${tank}`,
  line: (bus: string) => `line/${bus}`,
  worker: (bus: string) => `worker/${bus}`,
  journal: (bus: string) => `journal/${bus}`,
  clock: (bus: string) => `clock/${bus}`,
  recipient: (recipient: string) => `recipient/${recipient}`,
  store: (store: Store) => `store/${store}`,
  heartbeat: 'hub/heartbeat',
  reload: 'hub/reload',
};

/** Whether an alarm is about Tankwatch's own sight and reach. A high level or a leak is no fault of the collector. */
export const isOwnFault = (alarm: string) => alarm.includes('/') && !/^(leak|limit)\//.test(alarm);

export const STORES = ['influx', 'redis', 'history', 'journals', 'disk'] as const;
export type Store = (typeof STORES)[number];

/**
 * Turns the states of conditions into events. It starts out knowing nothing, so the first state of each is always
 * reported, and the hub ignores those that it knows. A restart therefore needs no memory to be right.
 */
export class Conditions {
  private readonly latest = new Map<string, AlarmEvent>();
  private readonly localTime: Intl.DateTimeFormat;

  constructor(
    private readonly site: Config['site'],
    private readonly clock: Clock,
    private readonly emit: (event: AlarmEvent) => void,
  ) {
    this.localTime = new Intl.DateTimeFormat('sv', {
      timeZone: site.timezone,
      dateStyle: 'short',
      timeStyle: 'medium',
    });
  }

  isActive(alarm: string): boolean {
    return this.latest.get(alarm)?.state === 'active';
  }

  /** Follows a part of the system. `describe` gets the cause of its trouble, or nothing when that is over. */
  follow(alarm: string, standing: Standing, describe: (say: Phrases, cause?: string) => Details): void {
    if (standing.state === 'unknown') return;
    const cause = standing.state === 'failing' ? standing.cause : undefined;
    this.set(alarm, cause !== undefined, (say) => describe(say, cause));
  }

  /** `describe` is called only on a change. */
  set(alarm: string, active: boolean, describe: (say: Phrases) => Details): void {
    if (this.latest.get(alarm)?.state !== (active ? 'active' : 'cleared')) this.announce(alarm, active, describe);
  }

  /** Reports a state even if it was the last one reported. */
  announce(alarm: string, active: boolean, describe: (say: Phrases) => Details): void {
    const { text, time = this.clock.wall(), value = null, ...details } = describe(PHRASES[this.site.language]);
    const place = [this.site.name, this.localTime.format(time)].filter(Boolean).join(', ');
    const state = active ? 'active' : 'cleared';
    const event: AlarmEvent = { id: randomUUID(), alarm, state, ...details, value, time, text: `${text} (${place})` };
    this.latest.set(alarm, event);
    this.emit(event);
  }

  /** Reports every state again, for a hub that may not have heard them. */
  restate(): void {
    for (const event of this.latest.values()) this.emit(event);
  }
}

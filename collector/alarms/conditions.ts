import { randomUUID } from 'node:crypto';
import type { SiteConfig } from '../input/site-settings.ts';
import type { AlarmEvent } from '../records/alarm-changes.ts';
import type { Standing } from '../records/standing.ts';
import type { Clock } from '../time/clock.ts';
import { worded } from '../words/phrase.ts';
import { PHRASES, type Phrases } from './phrases.ts';

export type Details = Pick<AlarmEvent, 'priority' | 'text' | 'tank' | 'bus' | 'device'> &
  Partial<Pick<AlarmEvent, 'value' | 'time'>>;

/**
 * Turns the states of conditions into events. It starts out knowing nothing, so the first state of each is always
 * reported, and the hub ignores those that it knows. A restart therefore needs no memory to be right.
 */
export class Conditions {
  private readonly latest = new Map<string, AlarmEvent>();
  private readonly localTime: Intl.DateTimeFormat;

  constructor(
    private readonly site: SiteConfig,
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
    const cause = standing.state === 'failing' ? worded(standing.cause, this.site.language) : undefined;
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

import { randomUUID } from 'node:crypto';
import type { SiteConfig } from '../input/site-settings.ts';
import type { AlarmEvent } from '../records/alarm-changes.ts';
import type { Standing } from '../records/standing.ts';
import type { Clock } from '../time/clock.ts';
import { type Phrase, phrase, worded } from '../words/phrase.ts';

export interface Details
  extends Pick<AlarmEvent, 'priority' | 'tank' | 'tanks' | 'bus' | 'device'>,
    Partial<Pick<AlarmEvent, 'value' | 'time'>> {
  what: Phrase;
}

/**
 * Turns the states of conditions into events. It starts out knowing nothing, so the first state of each is always
 * reported, and the hub ignores those that it knows. A restart therefore needs no memory to be right.
 */
export class Conditions {
  private readonly latest = new Map<string, AlarmEvent>();
  private readonly localTime: Intl.DateTimeFormat;

  constructor(
    private readonly site: SiteConfig,
    private readonly clock: Pick<Clock, 'wall'>,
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
  follow(alarm: string, standing: Standing, describe: (cause?: Phrase) => Details): void {
    if (standing.state === 'unknown') return;
    const cause = standing.state === 'failing' ? standing.cause : undefined;
    this.set(alarm, cause !== undefined, () => describe(cause));
  }

  /** `describe` is called only on a change. */
  set(alarm: string, active: boolean, describe: () => Details): void {
    if (this.latest.get(alarm)?.state !== (active ? 'active' : 'cleared')) this.announce(alarm, active, describe());
  }

  /** Reports a state even if it was the last one reported. */
  announce(
    alarm: string,
    active: boolean,
    { what, time = this.clock.wall(), value = null, ...details }: Details,
  ): void {
    const placed = phrase('placed', what, [this.site.name, this.localTime.format(time)].filter(Boolean).join(', '));
    const [state, text] = [active ? 'active' : 'cleared', worded(placed, this.site.language)] as const;
    const event: AlarmEvent = { id: randomUUID(), alarm, state, ...details, value, time, text, phrase: placed };
    this.latest.set(alarm, event);
    this.emit(event);
  }

  /** Reports every state again, for a hub that may not have heard them. */
  restate(): void {
    for (const event of this.latest.values()) this.emit(event);
  }
}

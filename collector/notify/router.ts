import { randomUUID } from 'node:crypto';
import type { AlarmChange } from '../records/alarm-changes.ts';
import type { Clock } from '../time/clock.ts';
import { Zone } from '../time/zone.ts';
import { Audience } from './audience.ts';
import type { Notice } from './sender.ts';
import type { RecipientConfig, RoutingSettings } from './settings.ts';

/** An active alarm that has been in view, and who has been told of it. */
export interface Followed {
  /** The change that last brought it into view. */
  change: AlarmChange;
  /** Set while it is unacknowledged. */
  waitingSince?: number;
  /** `addresses` are a person's at the time, so that one who has been given a new address is told again. */
  told: [recipient: string, lastAt: number, addresses?: string][];
}

/** Decides who is told what, and when. Whoever was told of an alarm is also told of its end, at any hour. */
export class Router {
  private readonly audiences: Audience[];
  private readonly followed: Map<string, Followed>;

  constructor(
    config: RoutingSettings,
    private readonly clock: Pick<Clock, 'wall'>,
    saved: Followed[] = [],
  ) {
    const zone = new Zone(config.site.timezone);
    this.audiences = config.recipients.map((recipient) => new Audience(recipient, config, zone));
    this.followed = new Map(saved.map((followed) => [followed.change.alarm, followed]));
  }

  get state(): Followed[] {
    return [...this.followed.values()];
  }

  route(change: AlarmChange): Notice[] {
    const known = this.followed.get(change.alarm);
    const told = this.audiences.filter(({ recipient }) => known?.told.some(([id]) => id === recipient.id));
    if (change.status === 'unacknowledged') {
      const now = this.clock.wall();
      const followed: Followed = {
        change,
        waitingSince: now,
        told: told.map(({ recipient }) => toldAt(recipient, now)),
      };
      this.followed.set(change.alarm, followed);
      return [...addressed({ ...change, notice: 'reminder' }, told), ...this.dueFor(followed, this.onDuty())];
    }
    if (change.change === 'cleared') {
      this.followed.delete(change.alarm);
      return addressed(change, told);
    }
    if (known) known.waitingSince = undefined;
    const interested = told.filter(({ recipient }) => recipient.actions);
    return addressed(change, interested);
  }

  /** What time alone has made due. `clockStep` is how far the system clock has been set since the last call. */
  review(clockStep = 0): Notice[] {
    const onDuty = this.onDuty();
    return this.state.flatMap((followed) => {
      if (followed.waitingSince === undefined) return [];
      followed.waitingSince += clockStep;
      for (const told of followed.told) told[1] += clockStep;
      return this.dueFor(followed, onDuty);
    });
  }

  private onDuty(): Audience[] {
    return this.audiences.filter((audience) => audience.isOnDuty(this.clock.wall()));
  }

  private dueFor(followed: Followed, onDuty: Audience[]): Notice[] {
    const { change, waitingSince = 0 } = followed;
    const now = this.clock.wall();
    const told = new Map(followed.told.map((entry) => [entry[0], entry]));
    const due = onDuty.filter((audience) => {
      const { id, escalateAfter, remindEvery = Number.POSITIVE_INFINITY } = audience.recipient;
      const [, lastAt, addresses] = told.get(id) ?? [];
      const hasMoved = Boolean(addresses) && addresses !== addressesOf(audience.recipient);
      if (lastAt !== undefined) return hasMoved || now - lastAt >= remindEvery;
      return audience.wants(change) && (!escalateAfter || now - waitingSince >= escalateAfter);
    });
    const notices = due.map(({ recipient: { id, escalateAfter } }): Notice => {
      if (told.has(id)) return { ...change, id: randomUUID(), notice: 'reminder', to: [id] };
      return { ...change, notice: escalateAfter ? 'escalation' : undefined, to: [id] };
    });
    for (const { recipient } of due) told.set(recipient.id, toldAt(recipient, now));
    followed.told = [...told.values()];
    return notices;
  }
}

const addressesOf = ({ email, telegram }: RecipientConfig) => email?.to.join() ?? telegram?.chat ?? '';

const toldAt = (recipient: RecipientConfig, time: number): Followed['told'][number] => [
  recipient.id,
  time,
  addressesOf(recipient),
];

function addressed(notice: Notice, audiences: Audience[]): Notice[] {
  return audiences.length > 0 ? [{ ...notice, to: audiences.map(({ recipient }) => recipient.id) }] : [];
}

import { randomUUID } from 'node:crypto';
import { groupBy } from '../platform/group-by.ts';
import type { AlarmChange } from '../records/alarm-changes.ts';
import { isHeld } from '../records/alarm-changes.ts';
import type { Clock } from '../time/clock.ts';
import { HOUR } from '../time/duration.ts';
import { Zone } from '../time/zone.ts';
import { Audience } from './audience.ts';
import { isAlarm } from './message.ts';
import type { Notice } from './sender.ts';
import type { RecipientConfig, RoutingSettings } from './settings.ts';

/** An alarm that has been in view, and who has been told of it. */
export interface Followed {
  /** The change that last brought it into view; or its clearing, if it ended unanswered. */
  change: AlarmChange;
  /** Set while it is unacknowledged: since the first raising that nobody answered. */
  waitingSince?: number;
  /** Set while it has ended unanswered. */
  endedAt?: number;
  /** `addresses` are a person's at the time, so that one who has been given a new address is told again. */
  told: [recipient: string, lastAt: number, addresses?: string][];
}

/** An unanswered alarm that stays away this long is a new matter when it comes back, unless an escalation takes longer. */
const FORGOTTEN_AFTER = HOUR;
const HANDOVERS_REMEMBERED = 10_000;

/** Decides who is told what, and when. Whoever was told of an alarm is also told of its end, at any hour. */
export class Router {
  private readonly audiences: Audience[];
  private readonly followed = new Map<string, Followed>();
  /** The changes of which nobody knows whether they were sent. */
  private readonly unconfirmed = new Map<string, AlarmChange>();
  private readonly routed = new Set<string>();
  /** Several addresses may fail to take one notice, which their fallback needs once. */
  private readonly handedOver = new Set<string>();
  private readonly forgottenAfter: number;

  constructor(
    config: RoutingSettings,
    private readonly clock: Pick<Clock, 'wall'>,
  ) {
    const zone = new Zone(config.site.timezone);
    this.audiences = config.recipients.map((recipient) => new Audience(recipient, config, zone));
    this.forgottenAfter = Math.max(FORGOTTEN_AFTER, ...config.recipients.map(({ escalateAfter = 0 }) => escalateAfter));
  }

  get state(): Followed[] {
    return [...this.followed.values()];
  }

  /** Carries on from the router of an earlier configuration. */
  inherit(earlier: Router): void {
    this.restore(earlier.state);
    for (const [alarm, change] of earlier.unconfirmed) this.unconfirmed.set(alarm, change);
    for (const alarm of earlier.routed) this.routed.add(alarm);
  }

  /** Takes in what an earlier run left. What has been routed since stands. */
  restore(saved: Followed[]): void {
    for (const followed of saved)
      if (!this.routed.has(followed.change.alarm)) this.followed.set(followed.change.alarm, followed);
  }

  /**
   * For an alarm whose latest change is known, but not who heard of it. All who would have been told at once are owed
   * its end, and get that change again, under its own id, when `review` finds that it still holds.
   */
  recover(latest: AlarmChange): void {
    const { alarm, change, status, time } = latest;
    if (this.routed.has(alarm) || isHeld(status) || status === 'suppressed') return;
    if (change === 'cleared' || status === 'unacknowledged') this.unconfirmed.set(alarm, latest);
    if (latest.state !== 'active' || this.followed.has(alarm)) return;
    const told = this.firstToHear(latest).map(({ recipient }) => toldAt(recipient, time));
    this.followed.set(alarm, { change: latest, waitingSince: status === 'unacknowledged' ? time : undefined, told });
  }

  route(change: AlarmChange): Notice[] {
    const { alarm, status } = change;
    const now = this.clock.wall();
    const known = this.followed.get(alarm);
    const told = this.audiences.filter(({ recipient }) => known?.told.some(([id]) => id === recipient.id));
    this.routed.add(alarm);
    this.unconfirmed.delete(alarm);
    if (status === 'unacknowledged') {
      const followed: Followed = {
        change,
        waitingSince: known?.waitingSince ?? now,
        told: told.map(({ recipient }) => toldAt(recipient, now)),
      };
      this.followed.set(alarm, followed);
      return [...addressed({ ...change, notice: 'reminder' }, told), ...this.dueFor(followed, this.onDuty())];
    }
    if (status === 'returned')
      this.followed.set(alarm, { change, waitingSince: known?.waitingSince, endedAt: now, told: [] });
    else if (change.state === 'cleared') this.followed.delete(alarm);
    else if (known) known.waitingSince = undefined;
    return addressed(change, change.change === 'cleared' ? told : told.filter(({ recipient }) => recipient.actions));
  }

  /** What a recipient's fallback is to be told of the notices that have not reached it, whatever its own filters say. */
  handOver(notices: Notice[], { id, fallback }: RecipientConfig): Notice[] {
    const { recipient } = this.audiences.find((audience) => audience.recipient.id === fallback) ?? {};
    if (!recipient) return [];
    const untried = notices.filter(({ insteadOf }) => !insteadOf?.includes(recipient.id));
    const news = new Set([...groupBy(untried, ({ alarm }) => alarm)].flatMap((one) => this.newsFor(recipient, ...one)));
    return untried
      .filter((notice) => news.has(notice) && this.isFirstHandover(notice, recipient))
      .map((notice) => ({ ...notice, to: [recipient.id], insteadOf: [...(notice.insteadOf ?? []), id] }));
  }

  /** Keeps every wait to its length when the system clock is set. */
  shift(step: number): void {
    for (const followed of this.followed.values()) shift(followed, step);
  }

  /** What time alone has made due. `judged` gives an alarm's condition, once that has been reported since the start. */
  review(judged: (alarm: string) => AlarmChange['state'] | undefined): Notice[] {
    const [now, onDuty] = [this.clock.wall(), this.onDuty()];
    const confirmed = [...this.unconfirmed.values()].filter(({ alarm, state }) => judged(alarm) === state);
    for (const { alarm } of confirmed) this.unconfirmed.delete(alarm);
    const due = this.state.flatMap((followed) => {
      const { change, waitingSince, endedAt } = followed;
      if (endedAt !== undefined && now - endedAt > this.forgottenAfter) this.followed.delete(change.alarm);
      if (waitingSince === undefined || endedAt !== undefined) return [];
      // A wait that begins in the future was timed by another clock.
      if (waitingSince > now) shift(followed, now - waitingSince);
      return this.dueFor(followed, onDuty);
    });
    return [...confirmed.flatMap((change) => addressed(change, this.firstToHear(change))), ...due];
  }

  /** Leaves out what it has heard for itself, and what is older than that. It is owed the end of what it hears now. */
  private newsFor(recipient: RecipientConfig, alarm: string, notices: Notice[]): Notice[] {
    const followed = this.followed.get(alarm);
    const hasHad = (notice?: Notice) => notice?.to?.includes(recipient.id);
    if (followed?.told.some(([id]) => id === recipient.id)) {
      const since = notices.filter((notice) => !hasHad(notice) && notice.recorded >= followed.change.recorded);
      return since.filter((notice) => notice.state === 'active' && (notice.notice || !isAlarm(notice)));
    }
    if (hasHad(notices.at(-1))) return [];
    if (followed && followed.endedAt === undefined && notices.at(-1)?.state === 'active')
      followed.told.push(toldAt(recipient, this.clock.wall()));
    return notices;
  }

  private isFirstHandover({ id, notice }: Notice, recipient: RecipientConfig): boolean {
    const key = [recipient.id, id, notice].join('/');
    if (this.handedOver.size >= HANDOVERS_REMEMBERED) this.handedOver.clear();
    return !this.handedOver.has(key) && Boolean(this.handedOver.add(key));
  }

  private firstToHear(change: AlarmChange): Audience[] {
    return this.audiences.filter(
      (audience) => audience.wants(change) && !audience.recipient.escalateAfter && audience.isOnDuty(change.time),
    );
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

function shift(followed: Followed, step: number): void {
  if (followed.waitingSince !== undefined) followed.waitingSince += step;
  if (followed.endedAt !== undefined) followed.endedAt += step;
  for (const told of followed.told) told[1] += step;
}

const addressesOf = ({ email, sms, telegram }: RecipientConfig) =>
  (email ?? sms)?.to.join() ?? [telegram?.chat, telegram?.topic].filter(Boolean).join('/');

const toldAt = (recipient: RecipientConfig, time: number): Followed['told'][number] => [
  recipient.id,
  time,
  addressesOf(recipient),
];

function addressed(notice: Notice, audiences: Audience[]): Notice[] {
  return audiences.length > 0 ? [{ ...notice, to: audiences.map(({ recipient }) => recipient.id) }] : [];
}

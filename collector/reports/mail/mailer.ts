import type { NamedSite } from '../../export/formats.ts';
import { sendMail } from '../../notify/email.ts';
import { mayBeAboutMessage } from '../../notify/sender.ts';
import type { EmailConfig, RecipientConfig } from '../../notify/settings.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../records/standing.ts';
import type { StateFile } from '../../storage/state-file.ts';
import type { Clock } from '../../time/clock.ts';
import { HOUR, MINUTE } from '../../time/duration.ts';
import { causeOf, Fault } from '../../words/errors.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import type { Report, ReportQuestion, ReportSettings } from '../report.ts';
import { letterOf, questionFor } from './letter.ts';
import { type Owed, type Schedule, scheduleFrom, takeUp } from './schedule.ts';
import type { Mailing } from './settings.ts';

/** A clock that has been set by this much must stand for a while before a report goes by it. */
const STEP = { least: MINUTE, standsFor: 10 * MINUTE };
/** A report that went this long before its period's true end lacked too much, and is sent again then. */
const TOO_EARLY = HOUR;
/** What was journalled before a restart reaches the history within this time. */
const CATCHING_UP = MINUTE;
const RETRY = { first: MINUTE, longest: 30 * MINUTE };

export type MailingSite = ReportSettings & NamedSite & { reports: Mailing[]; recipients: RecipientConfig[] };

export interface MailerParts<Site extends MailingSite> {
  /** As it is now: a reload may change it. */
  site(): Site;
  build(site: Site, question: ReportQuestion): Promise<Report>;
  history(): Standing;
  isClockDoubted(): boolean;
  saved: StateFile;
  clock: Pick<Clock, 'now' | 'wall'>;
}

interface Failure {
  cause: Phrase;
  pause: number;
  retryAt: number;
}

/** Mails each report when its period has ended. It shares no queue and no connection with the alarms. */
export class ReportMailer<Site extends MailingSite> {
  /** By mailing, and then by address. */
  private readonly failures = new Map<string, Map<string, Failure>>();
  /** Each schedule as it was when the clock went back, in case that was the mistake. */
  private readonly wentBack = new Map<string, { schedule: Schedule; offset: number }>();
  private readonly startedAt: number;
  private fileTrouble?: Phrase;
  private offset: number;
  private heldUntil = 0;
  private sending?: Promise<void>;
  private isClosed = false;

  constructor(private readonly parts: MailerParts<Site>) {
    this.startedAt = parts.clock.now();
    this.offset = parts.clock.wall() - this.startedAt;
  }

  get standings(): [id: string, Standing][] {
    const site = this.parts.site();
    return site.reports.map((mailing) => {
      const [failure] = this.failures.get(mailing.id)?.values() ?? [];
      const cause = unusableIn(mailing, site) ?? this.fileTrouble ?? failure?.cause;
      if (cause) return [mailing.id, failing(cause)];
      return [mailing.id, this.scheduleOf(mailing)?.owed.length === 0 ? SOUND : UNKNOWN];
    });
  }

  /** Sends what is due. Call it again and again, but not while it is at work. */
  async work(): Promise<void> {
    const site = this.parts.site();
    const isClockSteady = this.followClock();
    if (site.reports.length === 0 || !(await this.openFile()) || !isClockSteady) return;
    const usable = site.reports.filter((mailing) => !unusableIn(mailing, site));
    for (const mailing of usable) await this.takeUp(mailing, site);
    for (const mailing of usable) await this.sendOwed(mailing, site);
  }

  /** Resolves once a mail that is on its way has been noted as sent, so that a restart does not repeat it. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.sending?.catch(() => {});
    this.parts.saved.close();
  }

  private followClock(): boolean {
    const { clock, isClockDoubted } = this.parts;
    const offset = clock.wall() - clock.now();
    if (Math.abs(offset - this.offset) >= STEP.least) this.heldUntil = clock.now() + STEP.standsFor;
    this.offset = offset;
    return clock.now() >= this.heldUntil && !isClockDoubted();
  }

  /** One that cannot be read is not empty: nothing is sent until it is known what has been. */
  private async openFile(): Promise<boolean> {
    const { saved } = this.parts;
    if (!saved.isRead || this.fileTrouble) await this.onFile(saved.catchUp());
    return saved.isRead;
  }

  private async onFile(work: Promise<void>): Promise<void> {
    this.fileTrouble = await work.then(
      () => undefined,
      (error) => phrase('report_schedule_unsaved', causeOf(error)),
    );
  }

  private scheduleOf({ id }: Mailing): Schedule | undefined {
    return this.parts.saved.get(`report/${id}`);
  }

  /** If the disk does not take it, it still holds until a restart. */
  private save({ id }: Mailing, schedule: Schedule): Promise<void> {
    return this.onFile(this.parts.saved.set(`report/${id}`, schedule));
  }

  private async takeUp(mailing: Mailing, { site }: Site): Promise<void> {
    const { id, every, after } = mailing;
    const now = Math.round(this.parts.clock.now() + this.offset);
    const saved = this.scheduleOf(mailing);
    let schedule = saved ?? scheduleFrom(now, every, site);
    const before = this.wentBack.get(id);
    if (before && now >= before.schedule.until) {
      const isPutRight = this.offset - before.offset > TOO_EARLY;
      if (isPutRight && schedule.until < before.schedule.until) schedule = before.schedule;
      this.wentBack.delete(id);
    }
    if (schedule.until - now > TOO_EARLY) {
      this.wentBack.set(id, before ?? { schedule, offset: this.offset });
      const { until } = scheduleFrom(now, every, site);
      const owed = schedule.owed.filter(({ from }) => from < until);
      schedule = { until, owed: owed.map((one) => ({ ...one, to: Math.min(one.to, until) })) };
    }
    schedule = takeUp(schedule, now - after, every, site);
    if (schedule !== saved) await this.save(mailing, schedule);
  }

  private async sendOwed(mailing: Mailing, site: Site): Promise<void> {
    const { clock } = this.parts;
    const email = recipientOf(mailing, site)?.email;
    if (!email || clock.now() - this.startedAt < Math.min(mailing.after, CATCHING_UP)) return;
    const addresses = mailing.to ?? email.to;
    const earlier = this.failures.get(mailing.id) ?? new Map<string, Failure>();
    const ready = addresses.filter((address) => (earlier.get(address)?.retryAt ?? 0) <= clock.now());
    const failed = await this.sendRound(mailing, site, email, ready);
    const failures = addresses.flatMap((address): [string, Failure][] => {
      const [last, cause] = [earlier.get(address), failed.get(address)];
      if (!cause) return last && !ready.includes(address) ? [[address, last]] : [];
      const pause = last ? Math.min(2 * last.pause, RETRY.longest) : RETRY.first;
      return [[address, { cause, pause, retryAt: clock.now() + pause }]];
    });
    this.failures.set(mailing.id, new Map(failures));
    const schedule = this.scheduleOf(mailing);
    const owed = schedule?.owed.filter(({ sentTo }) => addresses.some((address) => !sentTo.includes(address))) ?? [];
    if (schedule && owed.length < schedule.owed.length) await this.save(mailing, { ...schedule, owed });
  }

  /** Resolves with why each address that failed did. A report that cannot be made, or is refused, holds up no other. */
  private async sendRound(mailing: Mailing, site: Site, email: EmailConfig, addresses: string[]) {
    const failed = new Map<string, Phrase>();
    const reachable = new Set(addresses);
    const schedule = this.scheduleOf(mailing) ?? { until: 0, owed: [] };
    for (const owed of schedule.owed.filter(({ to }) => to <= this.parts.clock.wall())) {
      const waiting = [...reachable].filter((address) => !owed.sentTo.includes(address));
      if (waiting.length === 0 || this.isClosed) continue;
      const letter = await this.letterFor(mailing, owed, site).catch((error) => {
        for (const address of waiting) failed.set(address, phrase('report_not_made', causeOf(error)));
      });
      for (const address of waiting) {
        if (!letter || this.isClosed) break;
        try {
          this.sending = sendMail(email, address, { ...letter, id: owed.id }).then(() => {
            owed.sentTo.push(address);
            return this.save(mailing, schedule);
          });
          await this.sending;
        } catch (error) {
          failed.set(address, causeOf(error));
          if (!mayBeAboutMessage(error)) reachable.delete(address);
        }
      }
    }
    return failed;
  }

  /** A history that is behind would give a report with a gap that is not there. */
  private async letterFor(mailing: Mailing, owed: Owed, site: Site) {
    const history = this.parts.history();
    if (history.state === 'failing') throw new Fault(history.cause);
    return letterOf(await this.parts.build(site, questionFor(mailing, owed, site)), mailing, site);
  }
}

const recipientOf = ({ via }: Mailing, { recipients }: MailingSite) => recipients.find(({ id }) => id === via);

const unusableIn = (mailing: Mailing, site: MailingSite) => mailing.unusable ?? recipientOf(mailing, site)?.unusable;

import { Router } from '../../collector/notify/router.ts';
import type { Notice } from '../../collector/notify/sender.ts';
import type { RecipientConfig, RoutingSettings } from '../../collector/notify/settings.ts';
import type { Log } from '../../collector/platform/log.ts';
import type { AlarmChange, AlarmEvent } from '../../collector/records/alarm-changes.ts';
import { type Entry, unseen } from '../../collector/storage/journal/entry.ts';
import type { Journal } from '../../collector/storage/journal/journal.ts';
import type { Clock } from '../../collector/time/clock.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { MINUTE } from '../../collector/time/duration.ts';
import type { Watch } from '../../collector/watch/watch.ts';
import type { Remembered, SavedAlarms } from './saved-alarms.ts';

const MARK_CLOCK_EVERY = MINUTE;

export interface AlarmManagerOptions {
  journal: Journal<Notice, SavedAlarms>;
  watch: Pick<Watch, 'alarms' | 'restore' | 'shift'>;
  clock: Clock;
  clockMonitor: ClockMonitor;
  log: Log;
  changed(changes: AlarmChange[]): void;
}

/** Routes the watch's alarm changes. Each is journalled in one transaction with its notices and the states that it leaves. */
export class AlarmManager {
  private readonly router: Router;
  private readonly taken: Map<string, string>;
  private savedAt = Number.NEGATIVE_INFINITY;

  constructor(
    settings: RoutingSettings,
    private readonly options: AlarmManagerOptions,
    earlier?: AlarmManager,
  ) {
    this.router = new Router(settings, options.clock);
    this.taken = new Map(earlier?.taken);
    if (earlier) this.router.inherit(earlier.router);
  }

  /** What comes of it is for the caller to collect from the watch. */
  restore({ alarms, followed, taken, unconfirmed }: Remembered): void {
    for (const [bus, entry] of taken) if (!this.taken.has(bus)) this.taken.set(bus, entry);
    this.router.restore(followed);
    for (const change of unconfirmed) this.router.recover(change);
    this.options.watch.restore(alarms);
  }

  /** Leaves out what a worker sends a second time, having missed the answer to the first. */
  unseen(bus: string, entries: Entry<AlarmEvent>[]): Entry<AlarmEvent>[] {
    const [run, seq] = this.taken.get(bus)?.split('/') ?? [];
    const fresh = unseen(entries, run ? { run, seq: Number(seq) } : undefined);
    const last = fresh.at(-1);
    if (last) this.taken.set(bus, `${last.run}/${last.seq}`);
    return fresh;
  }

  /** Keeps every deadline to its length when the system clock has been set. */
  shift(step: number): void {
    this.options.watch.shift(step);
    this.router.shift(step);
    this.save();
  }

  /** Reminds and escalates. */
  review(): void {
    const { watch, clock } = this.options;
    const due = this.router.review((alarm) => watch.alarms.judgedState(alarm));
    if (due.length > 0 || clock.now() - this.savedAt >= MARK_CLOCK_EVERY) this.save(due);
  }

  record(changes: AlarmChange[]): void {
    if (changes.length === 0) return;
    this.save(changes.flatMap((change) => [change, ...this.router.route(change)]));
    for (const change of changes) this.log(change);
    this.options.changed(changes);
  }

  /** Gives a recipient's fallback the notices that have not reached the recipient. */
  handOver(notices: Notice[], from: RecipientConfig): void {
    const handed = this.router.handOver(notices, from);
    this.save(handed);
    for (const { alarm } of handed)
      this.options.log.warn(`${alarm} has not reached ${from.id}, so ${from.fallback} is told`);
  }

  /** An entry is what a reader confirms, so each record gets its own. */
  save(records: Notice[] = []): void {
    const { journal, watch, clock, clockMonitor } = this.options;
    this.savedAt = clock.now();
    journal.append(
      records.map((record) => [record]),
      { alarms: watch.alarms.abnormal, followed: this.router.state, taken: [...this.taken], clock: clockMonitor.mark },
    );
  }

  private log({ alarm, change, status, priority, text, who, comment }: AlarmChange): void {
    const { log } = this.options;
    if (status === 'unacknowledged') log.warn(`ALARM ${alarm} (${priority}): ${text}`);
    else if (change === 'cleared') log.info(`cleared ${alarm}: ${text}`);
    else if (change === 'raised') log.info(`raised ${alarm}, which is ${status}: ${text}`);
    else log.info(`${change} ${alarm}${who ? ` by ${who}` : ''}${comment ? `: ${comment}` : ''}`);
  }
}

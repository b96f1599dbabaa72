import { failing, SOUND, type Standing, UNKNOWN } from '../../records/standing.ts';
import type { Clock } from '../../time/clock.ts';
import { waitAtMost } from '../../time/system-clock.ts';
import { causeOf, Fault } from '../../words/errors.ts';
import type { Phrase } from '../../words/phrase.ts';
import { type Entry, type JsonEntry, parsed, type Want } from './entry.ts';
import type { Journal } from './journal.ts';
import { PATIENCE, type ReaderKind } from './patience.ts';
import { Beat } from './rhythm.ts';

/** Resolves only when the entries are safely with the reader. After a rejection they are sent again. */
type Sending<Item> =
  | { send(entries: Entry<Item>[]): Promise<void> }
  /** `isUrgent` is set when somebody waits for the delivery to end. */
  | { sendJson(entries: JsonEntry[], isUrgent: boolean): Promise<void> };

export type DeliveryOptions<Item> = Want &
  Sending<Item> & {
    /** Sets its patience with the disk. A store, which is the default, also waits while the clock is in doubt. */
    kind?: ReaderKind;
    /** For a store that takes the streams of several processes: they then come together, and can share a commit. */
    inStep?: boolean;
    /** How many of the waiting entries to send now, or how long to hold them unless more come. Without it, all go. */
    pace?(entries: Entry<Item>[]): { count: number } | { wait: number };
    clock: Clock;
  };

const FIRST_RETRY = 250;
const LONGEST_RETRY = 5000;
/** A shorter outage is not worth an alarm. */
const FAILING_AFTER = 5000;
/** A refusal is a moment, but it must last long enough to be seen as an alarm. */
const REFUSAL_LASTS = 10_000;

const FINISH_WITHIN = 2000;

/** Delivers what can be delivered soon, and stops. The rest stays in the journal for the next start. */
export async function finishAll(deliveries: (Pick<Delivery<unknown>, 'drain' | 'stop'> | undefined)[]): Promise<void> {
  await waitAtMost(FINISH_WITHIN, Promise.all(deliveries.map((delivery) => delivery?.drain())));
  for (const delivery of deliveries) delivery?.stop();
}

/** Carries a journal's entries to one of its readers, for as long as it takes. */
export class Delivery<Item> {
  private readonly beat: Beat;
  private failure?: { since: number; cause: Phrase };
  private refusal?: { cause: Phrase; at: number };
  private hasDelivered = false;
  private running?: Promise<void>;
  private cancelRetry?: () => void;
  private cancelHold?: () => void;
  private retryAfter = FIRST_RETRY;
  private stopped = false;
  private isWoken = false;
  /** How much may go without waiting for the beat. */
  private due?: 'one batch' | 'all';
  /** Those who wait for the reader to have the journal's entries up to `seq`. */
  private followers: { seq: number; resolve(): void; reject(error: unknown): void }[] = [];

  constructor(
    private readonly journal: Journal<Item, unknown>,
    private readonly options: DeliveryOptions<Item>,
  ) {
    this.beat = new Beat(options.clock, options.inStep ?? false, () => this.sendNow());
    journal.on('changed', () => this.wake());
    this.wake();
  }

  get standing(): Standing {
    if (this.refusal && this.options.clock.now() - this.refusal.at < REFUSAL_LASTS) return failing(this.refusal.cause);
    if (this.waitsForClock) return UNKNOWN;
    if (!this.failure) return this.hasDelivered ? SOUND : UNKNOWN;
    return this.options.clock.now() - this.failure.since >= FAILING_AFTER ? failing(this.failure.cause) : UNKNOWN;
  }

  /** The reader said no, which unlike an outage is worth an alarm at once. */
  noteRefusal(cause: Phrase): void {
    this.refusal = { cause, at: this.options.clock.now() };
  }

  /** Resolves when everything has been delivered, or an attempt has failed. */
  async drain(): Promise<void> {
    this.cancelRetry?.();
    this.cancelRetry = undefined;
    this.due = 'all';
    this.wake();
    await this.running;
  }

  /** Resolves once an in-order reader has all that was appended before this call. Rejects if an attempt fails first. */
  caughtUp(): Promise<void> {
    if (!this.running && !this.cancelRetry && !this.stopped) return Promise.resolve();
    return new Promise((resolve, reject) => this.followers.push({ seq: this.journal.newest.seq, resolve, reject }));
  }

  /** Leaves the journal alone from now on. */
  stop(): void {
    this.stopped = true;
    this.beat.stop();
    this.cancelHold?.();
    this.cancelRetry?.();
  }

  private get kind(): ReaderKind {
    return this.options.kind ?? 'store';
  }

  /** A store keeps a time for good, so it must not be given one that may yet be corrected. */
  private get waitsForClock(): boolean {
    return this.kind === 'store' && this.journal.isClockInDoubt;
  }

  private sendNow(): void {
    this.due ??= 'one batch';
    this.wake();
  }

  private wake(): void {
    this.isWoken = true;
    if (!this.cancelRetry) this.running ??= this.deliverAll();
  }

  private async deliverAll(): Promise<void> {
    const { journal, options } = this;
    // Lets `running` be set, and the writer finish its own work first.
    await Promise.resolve();
    while (!this.stopped && !this.waitsForClock) {
      this.isWoken = false;
      if (!this.due && this.kind === 'store' && journal.canWaitForBeat(options.reader)) {
        this.beat.awaitNext();
        break;
      }
      if (this.due === 'one batch') this.due = undefined;
      const taken = await journal.takeJson(options, PATIENCE[this.kind]);
      if (this.stopped || this.waitsForClock) break;
      const entries = this.paced(taken);
      if (entries.length > 0) {
        if (!(await this.deliver(entries))) break;
      } else if (!this.isWoken) {
        this.letFollow(Number.POSITIVE_INFINITY);
        break;
      }
    }
    this.due = undefined;
    this.running = undefined;
  }

  /** Returns whether they got through. */
  private async deliver(entries: JsonEntry[]): Promise<boolean> {
    const { journal, options } = this;
    const startedAt = options.clock.now();
    try {
      await ('send' in options
        ? options.send(entries.map(parsed<Item>))
        : options.sendJson(entries, this.due === 'all'));
    } catch (error) {
      this.retryLater(causeOf(error), startedAt);
      return false;
    }
    if (!this.stopped) journal.confirm(options.reader, entries);
    this.failure = undefined;
    this.hasDelivered = true;
    this.retryAfter = FIRST_RETRY;
    const last = entries.at(-1);
    if (last?.run === journal.run) this.letFollow(last.seq);
    return true;
  }

  private letFollow(deliveredThrough: number): void {
    for (const { seq, resolve } of this.followers) if (seq <= deliveredThrough) resolve();
    this.followers = this.followers.filter(({ seq }) => seq > deliveredThrough);
  }

  private paced(entries: JsonEntry[]): JsonEntry[] {
    this.cancelHold?.();
    const pace = entries.length > 0 ? this.options.pace?.(entries.map(parsed<Item>)) : undefined;
    if (!pace || 'count' in pace) return entries.slice(0, pace?.count);
    this.cancelHold = this.options.clock.after(pace.wait, () => this.wake());
    return [];
  }

  private retryLater(cause: Phrase, startedAt: number): void {
    this.failure = { since: this.failure?.since ?? startedAt, cause };
    for (const { reject } of this.followers.splice(0)) reject(new Fault(cause));
    if (this.stopped) return;
    this.cancelRetry = this.options.clock.after(this.retryAfter, () => {
      this.cancelRetry = undefined;
      this.sendNow();
    });
    this.retryAfter = Math.min(LONGEST_RETRY, 2 * this.retryAfter);
  }
}

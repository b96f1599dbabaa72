import { failing, SOUND, type Standing, UNKNOWN } from '../../records/standing.ts';
import type { Clock } from '../../time/clock.ts';
import { waitAtMost } from '../../time/system-clock.ts';
import { messageOf } from '../../words/errors.ts';
import type { Entry } from './entry.ts';
import type { Journal } from './journal.ts';
import type { Want } from './store.ts';

export interface DeliveryOptions<Item> extends Want {
  /** Resolves only when the entries are safely with the reader. After a rejection they are sent again. */
  send(entries: Entry<Item>[]): Promise<void>;
  /** How many of the waiting entries to send now, or how long to hold them unless more come. Without it, all go. */
  pace?(entries: Entry<Item>[]): { count: number } | { wait: number };
  clock: Clock;
}

const FIRST_RETRY = 250;
const LONGEST_RETRY = 5000;
/** A shorter outage is not worth an alarm. */
const PATIENCE = 5000;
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
  private failure?: { since: number; cause: string };
  private refusal?: { cause: string; at: number };
  private hasDelivered = false;
  private running?: Promise<void>;
  private cancelRetry?: () => void;
  private cancelHold?: () => void;
  private retryAfter = FIRST_RETRY;
  private stopped = false;

  constructor(
    private readonly journal: Journal<Item, unknown>,
    private readonly options: DeliveryOptions<Item>,
  ) {
    journal.on('appended', () => this.wake());
    this.wake();
  }

  get standing(): Standing {
    if (this.refusal && this.options.clock.now() - this.refusal.at < REFUSAL_LASTS) return failing(this.refusal.cause);
    if (!this.failure) return this.hasDelivered ? SOUND : UNKNOWN;
    return this.options.clock.now() - this.failure.since >= PATIENCE ? failing(this.failure.cause) : UNKNOWN;
  }

  /** The reader said no, which unlike an outage is worth an alarm at once. */
  noteRefusal(cause: string): void {
    this.refusal = { cause, at: this.options.clock.now() };
  }

  /** Resolves when everything has been delivered, or an attempt has failed. */
  async drain(): Promise<void> {
    this.cancelRetry?.();
    this.cancelRetry = undefined;
    this.wake();
    await this.running;
  }

  /** Leaves the journal alone from now on. */
  stop(): void {
    this.stopped = true;
    this.cancelHold?.();
    this.cancelRetry?.();
  }

  private wake(): void {
    if (!this.cancelRetry) this.running ??= this.deliverAll();
  }

  private async deliverAll(): Promise<void> {
    const { journal, options } = this;
    // Lets `running` be set, and the writer finish its own work first.
    await Promise.resolve();
    while (!this.stopped) {
      const entries = this.paced(journal.take(options));
      if (entries.length === 0) break;
      const startedAt = options.clock.now();
      try {
        await options.send(entries);
      } catch (error) {
        this.retryLater(error, startedAt);
        break;
      }
      if (!this.stopped) journal.confirm(options.reader, entries);
      this.failure = undefined;
      this.hasDelivered = true;
      this.retryAfter = FIRST_RETRY;
    }
    this.running = undefined;
  }

  private paced(entries: Entry<Item>[]): Entry<Item>[] {
    this.cancelHold?.();
    const pace = entries.length > 0 ? this.options.pace?.(entries) : undefined;
    if (!pace || 'count' in pace) return entries.slice(0, pace?.count);
    this.cancelHold = this.options.clock.after(pace.wait, () => this.wake());
    return [];
  }

  private retryLater(error: unknown, startedAt: number): void {
    this.failure = { since: this.failure?.since ?? startedAt, cause: messageOf(error) };
    if (this.stopped) return;
    this.cancelRetry = this.options.clock.after(this.retryAfter, () => void this.drain());
    this.retryAfter = Math.min(LONGEST_RETRY, 2 * this.retryAfter);
  }
}

import { BUILT_IN } from '../alarms/built-in.ts';
import type { Log } from '../platform/log.ts';
import { failing, type Standing } from '../records/standing.ts';
import { Delivery } from '../storage/journal/delivery.ts';
import type { Entry } from '../storage/journal/entry.ts';
import type { Journal } from '../storage/journal/journal.ts';
import { PATIENCE } from '../storage/journal/patience.ts';
import type { Clock } from '../time/clock.ts';
import { MINUTE } from '../time/duration.ts';
import { causeOf } from '../words/errors.ts';
import { inEnglish, type Phrase } from '../words/phrase.ts';
import { Digester, LONGEST_DIGEST } from './digest.ts';
import { FallbackQueue, type HandOver } from './fallback-queue.ts';
import { Retries } from './retries.ts';
import { type Notice, noticesIn, RefusedForGood, type Sender } from './sender.ts';
import type { RecipientConfig } from './settings.ts';

/** The journal's readers for one address: its own, and another if it has a fallback. */
export function readersOf(
  { id, fallback }: RecipientConfig,
  { address }: Sender,
): [own: string, ...fallback: string[]] {
  const name = address ? `${id}/${address}` : id;
  return fallback ? [`recipient/${name}`, `fallback/${name}`] : [`recipient/${name}`];
}

/** Carries the notices for one address from the journal to its sender, in order. */
export class RecipientQueue {
  readonly delivery: Delivery<Notice>;

  private readonly reader: string;
  private readonly digester?: Digester;
  private readonly fallback?: FallbackQueue;
  /** Set while the first message is failing. */
  private retries?: Retries;
  private refusal?: Phrase;
  private isStopped = false;
  /** The latest notice that was sent of each alarm. */
  private readonly latest = new Map<string, { run: string; recorded: number }>();

  constructor(
    private readonly journal: Journal<Notice, unknown>,
    private readonly recipient: RecipientConfig,
    private readonly sender: Sender,
    private readonly options: { clock: Clock; log: Log; handOver: HandOver },
  ) {
    const { clock, handOver } = options;
    const [reader, forFallback] = readersOf(recipient, sender);
    this.reader = reader;
    this.digester = sender.isPerson ? new Digester(recipient.digestEvery ?? MINUTE) : undefined;
    this.delivery = new Delivery(journal, {
      reader,
      kind: 'alarm',
      newestFirst: false,
      maxRecords: sender.isPerson ? LONGEST_DIGEST : 1,
      pace: (entries) => this.pace(entries),
      send: (entries) => this.send(entries),
      clock,
    });
    if (!forFallback) return;
    const failingSince = () => this.retries?.since;
    this.fallback = new FallbackQueue(journal, { reader: forFallback, failingSince, handOver, clock });
  }

  /** A refusal stands until something gets through. */
  get standing(): Standing {
    return this.refusal ? failing(this.refusal) : this.delivery.standing;
  }

  drain(): Promise<void> {
    return this.delivery.drain();
  }

  stop(): void {
    this.isStopped = true;
    this.delivery.stop();
    this.fallback?.stop();
  }

  private pace(entries: Entry<Notice>[]): { count: number } | { wait: number } {
    const now = this.options.clock.now();
    return this.retries?.pace(entries.length, now) ?? this.digester?.next(noticesIn(entries), now) ?? { count: 1 };
  }

  private async send(entries: Entry<Notice>[]): Promise<void> {
    const superseded = entries.filter((entry) => this.isSuperseded(entry));
    this.settle(superseded);
    await this.deliver(entries.filter((entry) => !superseded.includes(entry)));
  }

  /** Resolves once each has been taken or given up. */
  private async deliver(entries: Entry<Notice>[]): Promise<void> {
    const { clock } = this.options;
    const startedAt = clock.now();
    try {
      if (entries.length > 0) await this.attempt(entries);
    } catch (error) {
      if (!(error instanceof RefusedForGood)) {
        this.retries ??= new Retries(startedAt, clock);
        this.retries.failed(entries.length, error);
        const bypass = { waiting: () => this.waiting(), attempt: (entry: Entry<Notice>) => this.attempt([entry]) };
        if (!(await this.retries.isHopeless(bypass))) throw error;
      } else if (error.isAboutText && entries.length > 1) {
        // One line must not cost the whole digest.
        const half = Math.ceil(entries.length / 2);
        await this.deliver(entries.slice(0, half));
        return this.deliver(entries.slice(half));
      }
      await this.giveUp(entries, causeOf(error));
    }
    this.retries = undefined;
  }

  private async attempt(entries: Entry<Notice>[]): Promise<void> {
    if (this.isStopped) throw new Error('the queue has stopped');
    await this.sender.send(noticesIn(entries));
    this.refusal = undefined;
    this.noteSent(entries);
  }

  private waiting(): Promise<Entry<Notice>[]> {
    return this.journal.take({ reader: this.reader, newestFirst: false, maxRecords: LONGEST_DIGEST }, PATIENCE.alarm);
  }

  private noteSent(entries: Entry<Notice>[]): void {
    this.digester?.sent(noticesIn(entries), this.options.clock.now());
    for (const entry of entries)
      for (const { alarm, recorded } of noticesIn([entry])) this.latest.set(alarm, { run: entry.run, recorded });
    this.settle(entries);
  }

  /** They are not sent again, whatever becomes of those around them. */
  private settle(entries: Entry<Notice>[]): void {
    if (this.isStopped || entries.length === 0) return;
    this.journal.confirm(this.reader, entries);
    this.fallback?.discard(entries);
  }

  /** An all-clear that arrives after the alarm's next raising would be a false one. */
  private isSuperseded(entry: Entry<Notice>): boolean {
    const { run } = this.journal;
    const hasNewer = ({ alarm, recorded }: Notice) => {
      const sent = this.latest.get(alarm);
      // This run follows every other, whatever the clock says.
      return sent !== undefined && ((sent.run === run && entry.run !== run) || sent.recorded >= recorded);
    };
    return entry.late === true && noticesIn([entry]).every(hasNewer);
  }

  private async giveUp(entries: Entry<Notice>[], cause: Phrase): Promise<void> {
    const [{ id }, notices] = [this.recipient, noticesIn(entries)];
    for (const notice of notices)
      this.options.log.error(
        `recipient ${id} refused event ${notice.id} of alarm ${notice.alarm}: ${inEnglish(cause)}`,
      );
    await this.fallback?.handOverNow();
    this.noteSent(entries);
    // If refusing its own alarm raised that again, it would never end.
    if (notices.every(({ alarm }) => alarm === BUILT_IN.recipient(id))) return;
    this.refusal = cause;
    this.delivery.noteRefusal(cause);
  }
}

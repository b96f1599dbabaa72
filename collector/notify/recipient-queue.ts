import { BUILT_IN } from '../alarms/built-in.ts';
import type { Log } from '../platform/log.ts';
import { asChange } from '../records/alarm-changes.ts';
import { failing, type Standing } from '../records/standing.ts';
import { Delivery } from '../storage/journal/delivery.ts';
import type { Entry } from '../storage/journal/entry.ts';
import type { Journal } from '../storage/journal/journal.ts';
import type { Clock } from '../time/clock.ts';
import { MINUTE } from '../time/duration.ts';
import { causeOf } from '../words/errors.ts';
import { inEnglish, type Phrase } from '../words/phrase.ts';
import { Digester, LONGEST_DIGEST } from './digest.ts';
import { type Notice, RefusedForGood, RetryAfter, type Sender } from './sender.ts';
import type { RecipientConfig } from './settings.ts';

export const readerOf = (recipient: string, { address }: Sender) =>
  `recipient/${recipient}${address ? `/${address}` : ''}`;

const noticesIn = (entries: Entry<Notice>[]): Notice[] => entries.flatMap(({ records }) => records.map(asChange));

/** Carries the notices for one address from the journal to its sender, in order. */
export class RecipientQueue {
  readonly delivery: Delivery<Notice>;

  private readonly digester?: Digester;
  /** A message that has failed is tried again as it was, whatever has come since. */
  private retry?: { count: number; notBefore: number };
  private refusal?: Phrase;
  /** The latest notice that was sent of each alarm. */
  private readonly latest = new Map<string, { run: string; recorded: number }>();

  constructor(
    private readonly journal: Journal<Notice, unknown>,
    private readonly recipient: RecipientConfig,
    private readonly sender: Sender,
    private readonly options: { clock: Clock; log: Log },
  ) {
    this.digester = sender.isPerson ? new Digester(recipient.digestEvery ?? MINUTE) : undefined;
    this.delivery = new Delivery(journal, {
      reader: readerOf(recipient.id, sender),
      kind: 'alarm',
      newestFirst: false,
      maxRecords: sender.isPerson ? LONGEST_DIGEST : 1,
      pace: (entries) => this.pace(entries),
      send: (entries) => this.send(entries),
      clock: options.clock,
    });
  }

  /** A refusal stands until something gets through. */
  get standing(): Standing {
    return this.refusal ? failing(this.refusal) : this.delivery.standing;
  }

  private pace(entries: Entry<Notice>[]): { count: number } | { wait: number } {
    const now = this.options.clock.now();
    if (this.retry) return this.retry.notBefore > now ? { wait: this.retry.notBefore - now } : this.retry;
    return this.digester?.next(noticesIn(entries), now) ?? { count: 1 };
  }

  private async send(entries: Entry<Notice>[]): Promise<void> {
    const { clock } = this.options;
    const current = entries.filter((entry) => !this.isSuperseded(entry));
    const notices = noticesIn(current);
    if (notices.length === 0) return;
    try {
      await this.sender.send(notices);
      this.refusal = undefined;
    } catch (error) {
      if (!(error instanceof RefusedForGood)) {
        this.retry = { count: entries.length, notBefore: clock.now() + (error instanceof RetryAfter ? error.wait : 0) };
        throw error;
      }
      this.noteRefusal(notices, causeOf(error));
    }
    this.retry = undefined;
    this.digester?.sent(notices, clock.now());
    for (const entry of current)
      for (const { alarm, recorded } of noticesIn([entry])) this.latest.set(alarm, { run: entry.run, recorded });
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

  private noteRefusal(notices: Notice[], cause: Phrase): void {
    const { id } = this.recipient;
    for (const notice of notices)
      this.options.log.error(
        `recipient ${id} refused event ${notice.id} of alarm ${notice.alarm}: ${inEnglish(cause)}`,
      );
    // If refusing its own alarm raised that again, it would never end.
    if (notices.every(({ alarm }) => alarm === BUILT_IN.recipient(id))) return;
    this.refusal = cause;
    this.delivery.noteRefusal(cause);
  }
}

import { randomUUID } from 'node:crypto';
import type { RedisConfig } from '../../collector/config/schema.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { Mailbox } from './mailbox.ts';
import { type Answer, HUB_MAILBOX, mailboxOf, type Question, type Reply, type Request } from './protocol.ts';

/** Enough for the largest batch over 100 kbit/s. */
const REPLY_TIMEOUT = 6000;
/** Claims are small, and a hub that starts throws away the one that has been waiting for it. */
const CLAIM_TIMEOUT = 3000;
const LEAVE_WITHIN = 1000;

/** A remote worker's requests to the hub. */
export class Uplink {
  session?: string;

  private readonly process = randomUUID();
  private readonly mailbox: Mailbox<Reply, Request>;
  private readonly awaited = new Map<number, (answer: Answer) => void>();
  private lastId = 0;
  private outage = 'it does not answer';

  constructor(
    redis: RedisConfig,
    private readonly bus: string,
  ) {
    this.mailbox = new Mailbox({
      redis,
      name: mailboxOf(this.process),
      receive: (reply) => this.awaited.get(reply.id)?.(reply),
      lost: (cause) => {
        this.outage = inEnglish(cause);
        this.abandonSession(`Redis: ${this.outage}`);
      },
    });
  }

  get firstAttempt(): Promise<void> {
    return this.mailbox.firstAttempt;
  }

  /** Never rejects: whatever keeps the hub's answer away is a `failed` one. */
  ask(question: Question): Promise<Answer> {
    const { bus, process, session } = this;
    if (!this.mailbox.isConnected) return Promise.resolve({ type: 'failed', cause: `Redis: ${this.outage}` });
    if (!session && (question.type === 'store' || question.type === 'report'))
      return Promise.resolve({ type: 'expired' });
    const isClaim = question.type === 'claim';
    const id = ++this.lastId;
    return new Promise((resolve) => {
      const timer = setTimeout(
        () => this.abandonSession('the hub does not answer'),
        isClaim ? CLAIM_TIMEOUT : REPLY_TIMEOUT,
      );
      this.awaited.set(id, (answer) => {
        clearTimeout(timer);
        this.awaited.delete(id);
        if (answer.type === 'granted') this.session = answer.session;
        if (answer.type === 'expired' && this.session === session) this.session = undefined;
        resolve(answer);
      });
      // While the hub is down, claims must not pile up in Redis.
      this.mailbox.post(
        HUB_MAILBOX,
        { ...question, id, bus, process, session },
        isClaim ? `claim-${process}` : undefined,
      );
    });
  }

  async close(): Promise<void> {
    // Lets the next start have the bus at once.
    if (this.session) await waitAtMost(LEAVE_WITHIN, this.ask({ type: 'leave' }));
    this.abandonSession('the worker is stopping');
    await this.mailbox.close();
  }

  private abandonSession(cause: string): void {
    this.session = undefined;
    for (const settle of this.awaited.values()) settle({ type: 'failed', cause });
  }
}
